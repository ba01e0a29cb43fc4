-- What share of the nodes holds each opinion, over time?
-- The range is cut into even bins, each named by its middle. Set their number with --bins, or in DuckDB with: set variable bins = 20.
-- A move takes a node out of one bin and into another, at the first grid point that sees it. Those changes are then accumulated.
with layout as (
    select scenario, low, high, step, points, coalesce(getvariable('bins')::int, 50) as bins from ranges join grids using (scenario)
), members as (
    select scenario, first
    from positions left join thinned using (scenario)
    anti join (from interventions where cause = 'add') using (scenario, run, node)
    where kept is null or run < kept
), entries as (
    select scenario, 0.0 as t, first as opinion, 1 as change from members
    union all
    select scenario, t, opinion, 1 from moves
    union all
    select scenario, t, previous, -1 from moves where previous is not null
), changes as (
    select scenario, ceil(least(t / step - 1e-9, 2e9))::int as point,
        least(floor((opinion - low) / (high - low) * bins), bins - 1)::int as bin, sum(change) as change
    from entries join layout using (scenario)
    group by all
), cells as (
    select *, unnest(range(bins))::int as bin from (select *, unnest(range(points))::int as point from layout)
), counts as (
    select scenario, point, step, low + (bin + 0.5) * (high - low) / bins as opinion,
        sum(coalesce(change, 0)) over (partition by scenario, bin order by point rows unbounded preceding) as nodes
    from cells left join changes using (scenario, point, bin)
)
select scenario, round(point * step, 12) as t, round(opinion, 12) as opinion,
    nodes / nullif(sum(nodes) over (partition by scenario, point), 0) as share
from counts
