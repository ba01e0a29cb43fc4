-- What share of the window does N1 spend at each value?
-- An event gives the rest of the window to the new value, and takes it from the old one. Events before the window are
-- counted, not timed, so that a value that the window never sees comes to exactly 0. Where not all runs have kept their
-- events, the table dwell has the times.
with moves as (
    select scenario, n1, change,
        count(*) filter (t <= window_start) as early,
        sum(if(t > window_start, window_end - t, 0)) as rest
    from steps
    where by_window_end
    group by all
), from_events as (
    select scenario, n1, early, rest from moves where change <> 0
    union all
    select scenario, n1 - change, -early, -rest from moves where change <> 0
    union all
    select scenario, n1_start, count(*), 0 from runs group by all
), entries as (
    from from_events anti join thinned using (scenario)
    union all
    select scenario, n1, 0, sum(time) from dwell join thinned using (scenario) group by scenario, n1
), counts as (
    select scenario, count(*) as runs from runs group by scenario
)
select scenario, n1, (sum(early) + sum(rest) / (window_end - window_start)) / counts.runs as probability
from entries
join scenarios using (scenario)
join counts using (scenario)
group by scenario, n1, window_start, window_end, counts.runs
having probability > 1e-15
