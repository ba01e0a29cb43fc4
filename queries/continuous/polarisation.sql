-- How do the mean opinion, the variance among the nodes and the disagreement along the edges develop over time?
-- A running sum of squares would lose a small variance, so Zealot plays the moves itself, and fills played_moments with the result.
select scenario, t, mean, mean_stderr, variance, variance_stderr, disagreement, disagreement_stderr
from played_moments
