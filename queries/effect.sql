-- What difference does a scenario make: how far does its N1 lie above that of the same run in another?
-- Name the other with --against, or in DuckDB with: set variable against = 'NAME'.
-- Each run's changes to N1 are summed by the first grid point that sees them, and those of the other scenario are taken off.
-- The changes to that difference and to its square are then summed across the runs, and accumulated as in trajectory.
-- Where not all runs have kept their events, a sample counts as a difference from the run's last value, which lasts for one point.
with sides as (
    select scenario as pair, unnest([scenario, against]) as scenario, unnest([1, -1]) as sign, step
    from effect_pairs
    where effect_pairs.scenario <> against
), shared_runs as (
    select pair, run from runs join sides using (scenario) group by all having count(*) = 2
), from_samples as (
    select pair, run, round(t / step)::int as point, sign * (n1 - n1_end) as change
    from samples join thinned using (scenario) join sides using (scenario) join runs using (scenario, run)
    where round(t / every) % round(step / every) = 0
), changes as (
    select pair, run, point, sum(change) as change
    from (
        select pair, run, -1 as point, sign * if(every is null, n1_start, n1_end) as change
        from runs join sides using (scenario) left join thinned using (scenario)
        union all
        select pair, run, ceil(least(t / step - 1e-9, 2e9))::int, sign * change
        from steps join (from sides anti join thinned using (scenario)) using (scenario)
        union all
        from from_samples
        union all
        select pair, run, point + 1, -change from from_samples
    )
    group by all
), differences as (
    select pair, point, change, sum(change) over (partition by pair, run order by point rows unbounded preceding) as difference
    from changes semi join shared_runs using (pair, run)
), moments as (
    select pair as scenario, point, sum(change) as total, sum(change * (2 * difference - change)) as squares from differences group by all
    union all
    select scenario, -1, 0, 0 from effect_pairs where scenario = against and runs > 0
), sums as (
    select scenario, step, runs, greatest(point, 0) as first_point, least(lead(point) over so_far, points) as next_point,
        sum(total) over so_far as total, sum(squares) over so_far as squares
    from moments join effect_pairs using (scenario)
    window so_far as (partition by scenario order by point rows unbounded preceding)
)
select scenario, round(unnest(range(first_point, next_point)) * step, 12) as t, total / runs as difference,
    sqrt((runs * squares - total * total) / nullif(runs::hugeint * runs * (runs - 1), 0)) as stderr
from sums
