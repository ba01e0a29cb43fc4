# Ten zealots pull a mixed group to opinion 0. At t = 80 just enough members are converted
# to bring the group back to an even mix, although every fifth one radicalises another.
name: echo-chamber
title: An echo chamber and its recovery
runs: 200
until: 200
window: [130, 200]
graph: {model: erdos_renyi, n: 100, p: 0.08}
zealots:
  - {opinion: 0, count: 10}
interventions:
  - {at: 80, target: 0.5, backfire: 0.2}
