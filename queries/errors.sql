-- How far from the theorem's phi is a run's time average of N1?
-- This is the paper's Table 1. The errors are null where phi is 0 or the theorem does not hold.
with summary as (
    select scenario, count(*) as runs, avg(mean_n1) as mean_n1, stddev_samp(mean_n1) / sqrt(count(*)) as stderr,
        avg(100 * abs(mean_n1 - phi) / nullif(phi, 0)) as error_pct,
        stddev_samp(100 * abs(mean_n1 - phi) / nullif(phi, 0)) as sd_pct
    from run_means join scenarios using (scenario)
    group by scenario
)
select scenario, summary.runs, phi, mean_n1, stderr, error_pct, sd_pct,
    (parameters ->> '$.about.published.error_pct')::double as published_error_pct,
    (parameters ->> '$.about.published.sd_pct')::double as published_sd_pct
from summary join scenarios using (scenario)
