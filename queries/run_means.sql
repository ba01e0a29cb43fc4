-- What is each run's time average of N1 over the window?
-- An event's change to N1 lasts to the end of the window, so one grouped sum gives the area under N1(t).
-- The bracket is twice window_end - greatest(t, window_start), without the comparison, which is slow on doubles.
-- Where not all runs have kept their events, the table dwell has the same area.
with areas as (
    select scenario, run, sum(change * (2 * window_end - window_start - t - abs(t - window_start))) / 2 as area
    from steps
    where by_window_end
    group by scenario, run
), dwelt as (
    select scenario, run, sum(n1 * time) / sum(time) as mean from dwell join thinned using (scenario) group by all
)
select scenario, run, coalesce(mean, n1_start + coalesce(area, 0) / (window_end - window_start)) as mean_n1
from runs
join scenarios using (scenario)
left join areas using (scenario, run)
left join dwelt using (scenario, run)
