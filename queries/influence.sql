-- How many changes of opinion did each node cause, in all runs together?
-- It is null where each run has a graph of its own, as a node's number then stands for unrelated nodes.
with caused as (
    select scenario, source as node, count(*) as changes from events where source is not null group by all
)
select scenario, node, name, if(redrawn, null, coalesce(changes, 0)) as changes_caused
from scenario_nodes
left join caused using (scenario, node)
