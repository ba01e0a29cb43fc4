-- What difference does a scenario make: how far does its mean opinion lie above that of the same run in another?
-- Name the other with --against. Zealot plays both runs itself, and fills played_effect with the result.
select scenario, t, difference, stderr
from played_effect
