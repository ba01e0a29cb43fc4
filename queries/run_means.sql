-- What is each run's time average of N1 over the window?
-- An event's change to N1 lasts to the end of the window, so one grouped sum gives the area under N1(t).
with areas as (
    select scenario, run, sum(change * (window_end - if(t > window_start, t, window_start))) as area
    from steps
    where t < window_end
    group by scenario, run
)
select scenario, run, n1_start + coalesce(area, 0) / (window_end - window_start) as mean_n1
from runs
join scenarios using (scenario)
left join areas using (scenario, run)
order by scenario, run
