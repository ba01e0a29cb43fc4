-- What share of the window does N1 spend at each value?
-- An event gives the rest of the window to the new value, and takes it from the old one. Events before the window are
-- counted, not timed, so that a value that the window never sees comes to exactly 0.
with moves as (
    select scenario, n1, (opinion = 1)::int - (previous is not distinct from 1)::int as change,
        count(*) filter (t <= window_start(scenario)) as early,
        sum(if(t > window_start(scenario), window_end(scenario) - t, 0)) as rest
    from events
    where t < window_end(scenario)
    group by all
), entries as (
    select scenario, n1, early, rest from moves where change <> 0
    union all
    select scenario, n1 - change, -early, -rest from moves where change <> 0
    union all
    select scenario, n1_start, count(*), 0 from runs group by all
), counts as (
    select scenario, count(*) as runs from runs group by scenario
)
select scenario, n1, (sum(early) + sum(rest) / (window_end(scenario) - window_start(scenario))) / counts.runs as probability
from entries join counts using (scenario)
group by scenario, n1, counts.runs
having probability > 1e-15
order by scenario, n1
