# What could trip a query: a run of several parts, runs without events, n = 2, added nodes, more opinions, an event
# exactly on a grid point, and windows that differ.
runs: 5
until: 10
graph: {model: complete, n: 12}
zealots: [{opinion: 0, count: 2}, {opinion: 1, count: 1}]
scenarios:
  - {name: long, runs: 2, until: 200000, graph: {model: complete, n: 24}, zealots: [{opinion: 0, count: 3}, {opinion: 1, count: 3}]}
  - {name: still, graph: {model: complete, n: 3}}
  - {name: pair, runs: 12, graph: {model: complete, n: 2}, zealots: [{opinion: 1, count: 1}], window: [0, 0.7]}
  - name: a&b
    graph: {model: barabasi_albert, n: 12, m: 2}
    window: [3.3, 7.1]
    zealots: [{opinion: 0, count: 1}]
    initial: {opinion: 0}
    interventions: [{at: 0, count: 1}, {at: 4.5, count: 2, mode: add, backfire: 0.5}, {at: 9, target: 0.7}, {at: 10, count: 1, mode: add}]
  - {name: campaign, window: [8, 10], interventions: [{at: 1, until: 6, count: 6}, {at: 2, count: 1, opinion: 0}]}
  - {name: "007", opinions: 4, noise: 0.1, rule: majority, runs: 1, zealots: [{opinion: 2, count: 2, stubbornness: 0.5}]}
