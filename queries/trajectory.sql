-- How does N1 develop over time: what are its mean and SD across runs?
-- Each event's changes to N1 and its square are summed by the first grid point that sees them, and then accumulated.
-- The sums hold until the next point with a change, so the points between them cost little.
-- The 1e-9 keeps rounding from moving an event that lies exactly on a grid point.
with grids as (
    select scenario, coalesce(getvariable('step')::double, until / 2000) as step, floor(until / step + 1e-9)::int + 1 as points
    from scenarios
), changes as (
    select scenario, -1 as point, count(*) as runs, sum(n1_start) as total, sum(n1_start::bigint * n1_start) as squares
    from runs group by scenario
    union all
    select scenario, ceil(t / step - 1e-9)::int as point, 0, sum(change), sum(change * (2 * n1::bigint - change))
    from steps join grids using (scenario)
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
order by scenario, t
