-- How do the runs end: with what mean opinion, what variance among the nodes, and how many clusters?
-- The clusters are counted as 1 / sum(share^2), so that a few stragglers hardly count.
with spreads as (
    select scenario, run, favg(last) as mean, var_pop(last) as variance from positions group by all
), counts as (
    select scenario, run, sum(size)::double ^ 2 / sum(size::double * size) as effective from clusters group by all
)
select scenario, count(*) as runs,
    avg(mean) as mean, stddev_samp(mean) / sqrt(count(*)) as mean_stderr,
    avg(variance) as variance, stddev_samp(variance) / sqrt(count(*)) as variance_stderr,
    avg(effective) as clusters, stddev_samp(effective) / sqrt(count(*)) as clusters_stderr
from spreads join counts using (scenario, run)
group by scenario
