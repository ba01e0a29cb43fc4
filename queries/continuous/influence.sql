-- How many moves did each node cause by meeting others, in all runs together?
-- It is null under the rules that average, whose moves have no one source, and where each run has a graph of its own.
with caused as (
    select scenario, source as node, count(*) as changes from moves where source is not null group by all
)
select scenario, node, name, if(redrawn or rule not in ('deffuant', 'move'), null, coalesce(changes, 0)) as changes_caused
from scenario_nodes
join ranges using (scenario)
left join caused using (scenario, node)
