# What could trip the key record: added nodes, weights, more opinions, runs without events, runs to consensus, own graphs.
runs: 7
until: 12
window: [3.3, 11]
graph: {file: edges.csv, nodes: people.csv, direction: follows}
scenarios:
  - name: added
    zealots: [{opinion: 0, nodes: [p0]}]
    interventions: [{at: 0, count: 1}, {at: 4.5, until: 9, count: 3, mode: add, backfire: 0.5}, {at: 12, count: 1, mode: add}]
  - {name: three, opinions: 3, noise: 0.1, graph: {file: edges.csv, nodes: people.csv, direction: undirected}}
  - {name: still, initial: {opinion: 1}}
  - {name: crowd, graph: {model: complete, n: 24, nodes: camps.csv}, interventions: [{at: 2, count: 2, mode: add, opinion: 0}]}
  - name: agreeing
    until: consensus
    limit: 60
    noise: 0.001
    graph: {model: random_regular, n: 24, k: 3, redraw: true, nodes: camps.csv}
    interventions: [{at: 20, until: 25, count: 2}]
  - {name: long, runs: 3, until: 30000, window: [100, 20000], noise: 0.3}
