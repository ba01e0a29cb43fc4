-- How does N1 develop over time: what are its mean and SD across runs?
-- Each event's changes to N1 and its square are summed by the first grid point that sees them, and then accumulated.
-- The sums hold until the next point with a change, so the points between them cost little.
-- The 1e-9 keeps rounding from moving an event that lies exactly on a grid point.
-- Where not all runs have kept their events, the table samples has N1. A run to consensus has no samples after its end, so
-- each sample counts as a difference from the run's last value, which lasts for one point.
with from_events as (
    select scenario, -1 as point, count(*) as runs, sum(n1_start) as total, sum(n1_start::bigint * n1_start) as squares
    from runs group by scenario
    union all
    select scenario, ceil(t / step - 1e-9)::int as point, 0, sum(change), sum(change * (2 * n1::bigint - change))
    from steps join grids using (scenario)
    group by scenario, point
), sampled as (
    select scenario, round(t / step)::int as point, sum(n1 - n1_end) as total, sum(n1::bigint * n1 - n1_end::bigint * n1_end) as squares
    from samples join thinned using (scenario) join grids using (scenario) join runs using (scenario, run)
    where round(t / every) % round(step / every) = 0
    group by scenario, point
), changes as (
    select scenario, point, sum(runs) as runs, sum(total) as total, sum(squares) as squares
    from (
        from from_events anti join thinned using (scenario)
        union all
        select scenario, -1, count(*), sum(n1_end), sum(n1_end::bigint * n1_end) from runs join thinned using (scenario) group by scenario
        union all
        select scenario, point, 0, total, squares from sampled
        union all
        select scenario, point + 1, 0, -total, -squares from sampled
    )
    group by scenario, point
), sums as (
    select scenario, step, greatest(point, 0) as first_point, least(lead(point) over so_far, points) as next_point,
        sum(runs) over so_far as runs, sum(total) over so_far as total, sum(squares) over so_far as squares
    from changes join grids using (scenario)
    window so_far as (partition by scenario order by point rows unbounded preceding)
), stretches as (
    select scenario, step, first_point, next_point, total / runs as mean_n1,
        sqrt((runs * squares - total * total) / nullif(runs * (runs - 1), 0)) as sd_n1
    from sums
)
select scenario, round(unnest(range(first_point, next_point)) * step, 12) as t, mean_n1, sd_n1
from stretches
