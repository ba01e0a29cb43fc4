-- Into how many parts has the network fallen by the end of each run, and what share of the nodes is in the largest?
-- An edge joins its ends whatever its direction, and an isolated node is a part. Zealot plays the rewirings itself, and fills
-- played_fragments with the result.
select scenario, run, components, largest_share
from played_fragments
