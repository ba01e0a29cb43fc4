-- What share of the window does each node spend at opinion 1?
-- An added node counts as not holding 1 before it arrives, so the means add up to the mean of N1.
-- It is null where each run has a graph of its own, as a node's number then stands for unrelated nodes.
with entries as (
    select scenario, node, count(*) filter (opinion = 1) as windows from initial group by all
    union all
    select scenario, node,
        sum(change * greatest(window_end - greatest(t, window_start), 0))
            / any_value(window_end - window_start)
    from steps
    group by scenario, node
), totals as (
    select scenario, node, sum(windows) as windows from entries group by all
), counts as (
    select scenario, count(*) filter (kept is null or run < kept) as runs from runs left join thinned using (scenario) group by scenario
)
select scenario, node, name, if(redrawn, null, windows / counts.runs) as mean
from totals
join counts using (scenario)
join scenario_nodes using (scenario, node)
