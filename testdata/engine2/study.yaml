# Every stepper of engine 2, and every key that needs it. Its rows have a golden digest.
name: engine2
runs: 4
until: 40
graph: {file: edges.csv, nodes: people.csv, direction: undirected}
zealots: [{opinion: 0, count: 1, place: pagerank}, {opinion: 1, count: 2, place: {highest: theta}, stubbornness: 0.8}]
scenarios:
  - name: campaigns
    initial: {share: 0.25}
    zealots: [{opinion: 0, nodes: [p0]}]
    interventions:
      - {at: 2, until: 9, nodes: [p3, p4], stubbornness: 0.9, backfire: 0.5}
      - {at: 9, until: 20, nodes: [p3], opinion: 0}
      - {at: 12, until: 30, count: 2, mode: add, opinion: 0}
      - {at: 30, count: 5, stubbornness: 0, backfire: 0.6}
  - {name: activity, activity: {attribute: posts}, noise: 0.05, rule: q_voter, q: 3}
  - {name: link, update: link, noise: 0.1}
  - {name: invasion, update: invasion, graph: {file: edges.csv, nodes: people.csv, direction: follows}}
  - {name: ties, rule: majority, ties: random, noise: 0.1, opinions: 3}
  - {name: threshold, rule: rate, rate: "share >= node.theta ? 1 : 0.01"}
  - name: unbounded
    rule: rate
    opinions: 3
    rate: "r[own][to] * log(1 + share) / (share - share / 2 + 0.1) ^ 0.3"
    parameters: {r: [[0, 1.5, 0.2], [0.7, 0, 1], [2, 0.4, 0]]}
  - name: glauber
    graph: {model: lattice, rows: 8, columns: 8, periodic: true}
    zealots: []
    rule: rate
    rate: "1 / (1 + exp(-4 * (share - own_share)))"
    until: 600
  - {name: hubs, graph: {model: barabasi_albert, n: 300, m: 3}, zealots: [], rule: majority, noise: 0.001, until: 300}
  - {name: ring, graph: {model: watts_strogatz, n: 200, k: 2, rewire: 0}, zealots: [], until: 3000}
  - name: complete
    graph: {model: complete, n: 40}
    zealots: []
    noise: 0.0003
    until: 9000
    interventions: [{at: 5, until: 50, count: 2, mode: add, stubbornness: 0.5}]
  - {name: panels, rule: q_voter, noise: 0.001, zealots: [], until: 3000}
  - name: crowd
    graph: {model: complete, n: 40, nodes: crowd.csv}
    activity: {attribute: posts}
    zealots: []
    rule: rate
    rate: "share ^ (1 + node.posts)"
    noise: 0.002
    until: 2000
