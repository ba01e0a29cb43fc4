# Radicals at one end of the range, among people who average over all within 0.2 of their own opinion (Hegselmann and Krause, 2015).
# A few radicals draw the nearest people slowly, and those draw others after them. Many pull them away at once, and the bridge breaks.
# This counts the followers:
#   zealot query results/radicals "select scenario, count(*) filter (zealot = 0 and last > 0.99) from positions group by all"
name: radicals
title: More radicals win fewer followers
runs: 1
until: settled
graph: {model: complete, n: 50}
opinions: continuous
rule: hegselmann_krause
update: synchronous
epsilon: 0.2
initial: even
interventions:
  - {at: 0, mode: add, opinion: 1, count: 5}
sweep:
  interventions.0.count: [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50]
