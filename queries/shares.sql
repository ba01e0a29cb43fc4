-- How many nodes hold each opinion, on average over the window?
-- The moves to and from an opinion nearly cancel, so they need fsum, which makes up for rounding.
with moves as (
    select scenario, previous, opinion, fsum(window_end - greatest(t, window_start)) / any_value(window_end - window_start) as windows
    from steps
    where by_window_end
    group by scenario, previous, opinion
), entries as (
    select scenario, opinion, windows from moves
    union all
    select scenario, previous, -windows from moves where previous is not null
    union all
    select scenario, opinion, count(*) from initial group by all
    union all -- an opinion that nobody holds still gets its row
    select scenario, unnest(range((parameters ->> '$.about.opinions')::int))::int, 0 from scenarios
), counts as (
    select scenario, count(*) filter (kept is null or run < kept) as runs from runs left join thinned using (scenario) group by scenario
)
select scenario, opinion, sum(windows) / counts.runs as mean_count
from entries join counts using (scenario)
group by scenario, opinion, counts.runs
