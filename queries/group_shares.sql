-- What is each opinion's share over time, among the nodes with each value of --attribute?
-- Zealot plays the events itself, and fills played_groups with the result. value is null for the nodes that have none.
select scenario, t, nullif(value, '') as value, opinion, share, stderr
from played_groups
