-- How soon does the group settle, and how often does it reach consensus?
-- settle_time is the first point of the trajectory at which the mean of N1 has come 95% of the way to its average over
-- the window, from its value at the start or just after the last intervention has begun or ended. It is null if that happens
-- within one step of the grid, which then cannot tell when. mean_consensus_time is null unless all runs reach one.
with disturbed as (
    select scenario, window_start, window_end, greatest(0,
        (parameters ->> '$.about.interventions[#-1].at')::double,
        list_max((parameters ->> '$.about.interventions[*].until')::double[])) as last_disturbed
    from scenarios
), curve as materialized (
    select scenario, t, mean_n1, window_start, t between window_start and window_end as in_window, t >= last_disturbed as settling
    from trajectory join disturbed using (scenario)
), ends as (
    select scenario, min(t) filter (settling) as start, arg_min(mean_n1, t) filter (settling) as origin,
        coalesce(avg(mean_n1) filter (in_window), if(bool_and(t < window_start and open), arg_max(mean_n1, t), null)) as goal
    from curve join grids using (scenario) group by scenario
), settled as (
    select scenario, if(min(t) = start or min(t) > start + 1.5 * step, min(t), null) as settle_time
    from curve join ends using (scenario) join grids using (scenario)
    where settling and (goal - mean_n1) * sign(goal - origin) <= 0.05 * abs(goal - origin) + 1e-9
    group by scenario, start, step
)
select scenario, settle_time, count(consensus_time) / count(*) as consensus_share,
    if(consensus_share = 1, avg(consensus_time), null) as mean_consensus_time
from runs left join settled using (scenario)
group by scenario, settle_time
