-- How ordered is the group: what are its magnetisation, susceptibility and Binder cumulant?
-- With m = 2 N1 / n - 1 and <> the average over the window and the runs, they are <|m|>, n (<m^2> - <|m|>^2) and
-- 1 - <m^4> / (3 <m^2>^2). The last two are no means, so their standard errors come from leaving out one run at a time.
-- All are null unless m measures order. That takes two opinions, and the same n nodes throughout the window of every run.
with arrivals as (
    select scenario
    from (
        select *, unnest(from_json(parameters -> '$.about.interventions', '[{"at": "double", "mode": "text", "count": "int"}]')) as intervention
        from scenarios
    )
    where intervention.mode = 'add' and intervention.count > 0
        and intervention.at > if((parameters ->> '$.about.until_consensus') is null, window_start, -1)
), measurable as (
    select scenario, n from scenarios anti join arrivals using (scenario) where (parameters ->> '$.about.opinions')::int = 2
), moves as (
    select scenario, run, 2 * n1 / n - 1 as m, 2 * (n1 - change) / n - 1 as was,
        (steps.window_end - greatest(t, steps.window_start)) / (steps.window_end - steps.window_start) as rest
    from steps join scenarios using (scenario)
    where by_window_end
), entries as (
    select scenario, run, abs(m) as m1, m * m as m2, m2 * m2 as m4 from (select *, 2 * n1_start / n - 1 as m from runs join scenarios using (scenario))
    union all
    select scenario, run, sum(rest * (abs(m) - abs(was))), sum(rest * (m * m - was * was)), sum(rest * (m * m * m * m - was * was * was * was))
    from moves group by all
), dwelt as (
    select scenario, run, 2 * n1 / n - 1 as m, time / (window_end - window_start) as share
    from dwell join thinned using (scenario) join scenarios using (scenario)
), by_run as (
    select scenario, sum(m1) as m1, sum(m2) as m2, sum(m4) as m4 from entries anti join thinned using (scenario) group by scenario, run
    union all
    select scenario, sum(share * abs(m)), sum(share * m * m), sum(share * m * m * m * m) from dwelt group by scenario, run
), means as (
    select scenario, count(*) as runs, avg(m1) as mean1, avg(m2) as mean2, avg(m4) as mean4 from by_run group by scenario
), others as (
    select *, nullif(runs - 1, 0) as rest,
        (runs * mean1 - m1) / rest as other1, (runs * mean2 - m2) / rest as other2, (runs * mean4 - m4) / rest as other4
    from by_run join means using (scenario)
), measures as (
    select scenario, mean1 as abs_m, stddev_samp(m1) / sqrt(runs) as abs_m_stderr,
        n * greatest(mean2 - mean1 * mean1, 0) as susceptibility,
        n * sqrt(rest * var_pop(other2 - other1 * other1)) as susceptibility_stderr,
        if(mean2 > 1e-13, 1 - mean4 / (3 * mean2 * mean2), null) as binder, -- less than that is a 0 and its rounding
        if(min(other2) > 1e-13, sqrt(rest * var_pop(if(other2 > 1e-13, other4 / (3 * other2 * other2), 0))), null) as binder_stderr
    from others join measurable using (scenario)
    group by scenario, n, runs, rest, mean1, mean2, mean4
)
select scenario, abs_m, abs_m_stderr, susceptibility, susceptibility_stderr, binder, binder_stderr
from means left join measures using (scenario)
