-- How does N1 develop over time: what are its mean and SD across runs?
-- Each event's changes to N1 and its square are summed by the first grid point that sees them, and then accumulated.
-- The 1e-9 keeps rounding from moving an event that lies exactly on a grid point.
with grids as (
    select scenario, until, coalesce(getvariable('step')::double, until / 2000) as step from scenarios
), starts as (
    select scenario, count(*) as runs, sum(n1_start) as total, sum(n1_start::bigint * n1_start) as squares
    from runs group by scenario
), changes as (
    select scenario, ceil(t / step - 1e-9)::int as point, sum(change) as total, sum(change * (2 * n1::bigint - change)) as squares
    from steps join grids using (scenario)
    group by scenario, point
), sums as (
    select scenario, round(point * step, 12) as t, starts.runs,
        starts.total + sum(coalesce(changes.total, 0)) over so_far as total,
        starts.squares + sum(coalesce(changes.squares, 0)) over so_far as squares
    from (select scenario, step, unnest(range(floor(until / step + 1e-9)::int + 1)) as point from grids)
    join starts using (scenario)
    left join changes using (scenario, point)
    window so_far as (partition by scenario order by point rows unbounded preceding)
)
select scenario, t, total / runs as mean_n1,
    sqrt((runs * squares - total * total) / nullif(runs * (runs - 1), 0)) as sd_n1
from sums
order by scenario, t
