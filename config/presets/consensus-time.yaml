# How long does the voter model take to agree? On a complete graph, about n ln 2. On a regular
# graph it is slower by a constant factor, and hubs make it faster (Sood and Redner, 2005).
name: consensus-time
title: The time to consensus
runs: 400
until: consensus
record: {events: 1, every: 10}
scenarios:
  - {name: complete, graph: {model: complete, n: 100}}
  - {name: regular, graph: {model: random_regular, n: 100, k: 4, redraw: true}}
  - {name: scale-free, graph: {model: power_law, n: 100, exponent: 2.5, min_degree: 3, redraw: true}}
sweep:
  graph.n: [50, 100, 200, 400, 800]
