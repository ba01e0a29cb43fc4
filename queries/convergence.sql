-- How soon does the group settle, and how often does it reach consensus?
-- settle_time is the first point of the trajectory at which the mean of N1 has come 95% of the way to its average over
-- the window, from its value at the start or just after the last intervention has begun or ended.
with disturbed as (
    select scenario, window_start, window_end, greatest(0,
        (parameters ->> '$.about.interventions[#-1].at')::double,
        list_max((parameters ->> '$.about.interventions[*].until')::double[])) as last_disturbed
    from scenarios
), curve as materialized (
    select scenario, t, mean_n1, t between window_start and window_end as in_window, t >= last_disturbed as settling
    from trajectory join disturbed using (scenario)
), ends as (
    select scenario, arg_min(mean_n1, t) filter (settling) as origin, avg(mean_n1) filter (in_window) as goal
    from curve group by scenario
), settled as (
    select scenario, min(t) as settle_time
    from curve join ends using (scenario)
    where settling and (goal - mean_n1) * sign(goal - origin) <= 0.05 * abs(goal - origin) + 1e-9
    group by scenario
)
select scenario, settle_time, count(consensus_time) / count(*) as consensus_share, avg(consensus_time) as mean_consensus_time
from runs left join settled using (scenario)
group by scenario, settle_time
order by scenario
