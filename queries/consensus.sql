-- How long does a consensus take, and how often does opinion 1 win?
-- The mean of only those runs that have reached one would be too low, so it is null unless all have. The median counts the
-- others as later than any, and needs more than half. won_by_1 is a share of those that have reached one.
with summary as (
    select scenario, count(*) as runs, count(consensus_time) as reached, avg(consensus_time) as mean, stddev_samp(consensus_time) as sd,
        median(coalesce(consensus_time, 1e300)) as middle, avg(won::int) as won_by_1, stddev_samp(won::int) as won_sd
    from endings
    group by scenario
)
select scenario, runs, reached, if(reached = runs, mean, null) as mean_time, if(reached = runs, sd / sqrt(runs), null) as stderr,
    if(2 * reached > runs, middle, null) as median_time, won_by_1, won_sd / sqrt(reached) as won_by_1_stderr
from summary
