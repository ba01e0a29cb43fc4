-- What is each node's mean opinion over the window?
-- That of an added node is over the part of the window in which it is there, and null if it comes too late.
-- It is null where each run has a graph of its own, as a node's number then stands for unrelated nodes.
with starts as (
    select scenario, node, count(*) as runs, favg(first) as first
    from positions left join thinned using (scenario)
    where kept is null or run < kept
    group by all
), shifts as (
    select scenario, node, max(t) filter (previous is null) as arrival,
        fsum((opinion - previous) * greatest(window_end - greatest(t, window_start), 0)) as area
    from moves join scenarios using (scenario)
    group by scenario, node
), means as (
    select scenario, node, window_end - greatest(arrival, window_start) as span, first + coalesce(area, 0) / starts.runs / span as mean
    from starts left join shifts using (scenario, node) join scenarios using (scenario)
)
select scenario, node, name, if(redrawn or span <= 0, null, mean) as mean
from means
join scenario_nodes using (scenario, node)
