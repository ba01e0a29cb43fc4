# Every table and column of format 2.
name: everything
authors: [The Zealot maintainers]
license: CC0-1.0
runs: 3
until: 8
graph: {file: edges.csv, nodes: people.csv, direction: undirected}
zealots: [{opinion: 0, nodes: [p0]}, {opinion: 1, count: 2, place: pagerank, stubbornness: 0.8}]
scenarios:
  - name: campaign
    interventions: [{at: 0.5, until: 0.7, count: 2, backfire: 0.5}, {at: 0.7, count: 1, mode: add, opinion: 0}]
  - {name: formula, rule: rate, rate: "share ^ a", parameters: {a: 1.5}, activity: {attribute: posts}}
  - {name: recorded, opinions: 3, noise: 0.1, record: {events: 1, every: 1, active_links: true}}
  - name: consensus
    until: consensus
    limit: 60
    zealots: []
    graph: {model: random_regular, n: 24, k: 3, redraw: true, nodes: camps.csv}
  - name: rewiring
    zealots: [{opinion: 0, count: 1}]
    graph: {model: erdos_renyi, n: 24, p: 0.2}
    rewiring: {p: 0.4, to: same}
