-- Into which clusters of opinion has each run fallen at its end?
-- A cluster ends wherever the next opinion is more than a gap away. Set that with --gap, or in DuckDB with: set variable gap = 0.05.
-- Its opinion is the mean of its nodes', and zealots count like any others.
with gaps as (
    select scenario, coalesce(getvariable('gap')::double, (high - low) / 100) as gap, greatest(-low, high) as furthest from ranges
), bins as ( -- so narrow that none holds a gap, which leaves few rows to sort
    select scenario, run, gap, min(last) as lowest, max(last) as highest, count(*) as nodes, fsum(last) as total
    from positions join gaps using (scenario)
    group by scenario, run, gap, if(gap > 1e-12 * furthest, floor(2 * last / gap), last)
), marked as (
    select *, lowest - lag(highest) over (partition by scenario, run order by lowest) > gap as is_first from bins
), numbered as (
    select *, sum(is_first::int) over (partition by scenario, run order by lowest rows unbounded preceding) as cluster from marked
)
select scenario, run, least(greatest(fsum(total) / sum(nodes), min(lowest)), max(highest)) as opinion, sum(nodes)::int as size
from numbered
group by scenario, run, coalesce(cluster, 0)
