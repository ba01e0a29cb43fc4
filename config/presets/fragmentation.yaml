# People drop those who disagree with them, with the chance p, and link to someone who agrees. Past a threshold
# the network splits before it can agree (Holme and Newman, 2006). See the queries fragments and active_links.
name: fragmentation
title: Echo chambers that form by themselves
runs: 40
until: 1500
window: [1400, 1500]
graph: {model: erdos_renyi, n: 400, p: 0.010025, connected: false, redraw: true}  # a mean degree of 4
rewiring: {p: 0, to: same}
scenarios:
  - {name: free}
  - {name: zealots, zealots: [{opinion: 0, count: 10}, {opinion: 1, count: 10}]}
sweep:
  rewiring.p: {from: 0, to: 0.9, step: 0.1}
