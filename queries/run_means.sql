-- What is each run's time average of N1 over the window?
-- An event adds a step to N1 that lasts to the end of the window, so one grouped sum gives the area under N1(t).
with areas as (
    select scenario, run,
        sum(((opinion = 1)::int - (previous is not distinct from 1)::int) * (window_end - greatest(t, window_start))) as area
    from events_with_window
    where t < window_end
    group by scenario, run
)
select scenario, run, n1_start + coalesce(area, 0) / (window_end - window_start) as mean_n1
from runs
join scenarios using (scenario)
left join areas using (scenario, run)
order by scenario, run
