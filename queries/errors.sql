-- How far from the theorem's phi is a run's time average of N1?
-- This is the paper's Table 1. The errors are null where phi is 0 or the theorem does not hold.
-- The runs are added up in their order, so that even the last digits are the same each time.
with by_run as (
    select scenario, run, mean_n1, 100 * abs(mean_n1 - phi) / nullif(phi, 0) as error_pct
    from run_means join scenarios using (scenario)
), summary as (
    select scenario, count(*) as runs,
        avg(mean_n1 order by run) as mean_n1, stddev_samp(mean_n1 order by run) / sqrt(count(*)) as stderr,
        avg(error_pct order by run) as error_pct, stddev_samp(error_pct order by run) as sd_pct
    from by_run
    group by scenario
)
select scenario, summary.runs, phi, mean_n1, stderr, error_pct, sd_pct,
    (parameters ->> '$.about.published.error_pct')::double as published_error_pct,
    (parameters ->> '$.about.published.sd_pct')::double as published_sd_pct
from summary join scenarios using (scenario)
