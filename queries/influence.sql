-- How many changes of opinion did each node cause, in all runs together?
with caused as (
    select scenario, source as node, count(*) as changes from events where source is not null group by all
), everyone as (
    select scenario, graph, unnest(range(n))::int as node from scenarios
)
select scenario, node, coalesce(name, node::varchar) as name, coalesce(changes, 0) as changes_caused
from everyone
left join (select distinct graph, node, name from nodes) using (graph, node)
left join caused using (scenario, node)
order by scenario, changes_caused desc, node
