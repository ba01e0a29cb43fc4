-- What share of the edges' weight joins nodes that disagree, over time?
-- As a join this would take minutes, so Zealot plays the events itself, and fills played_links with the result.
select scenario, t, share, stderr
from played_links
