-- What is each run's time average of N1 over the window?
-- An event adds a step to N1 that lasts to the end of the window, so one grouped sum gives the area under N1(t).
-- window_start() and window_end() give a scenario's window at half the cost of a join with scenarios.
with areas as (
    select scenario, run,
        sum(((opinion = 1)::int - (previous is not distinct from 1)::int) * (window_end(scenario) - greatest(t, window_start(scenario)))) as area
    from events
    where t < window_end(scenario)
    group by scenario, run
)
select scenario, run, n1_start + coalesce(area, 0) / (window_end(scenario) - window_start(scenario)) as mean_n1
from runs left join areas using (scenario, run)
order by scenario, run
