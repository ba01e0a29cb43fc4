title: Every note of format 1
runs: 2
until: 4
window: [2, 4]
graph: {model: barabasi_albert, n: 10, m: 2}
zealots: [{opinion: 0, count: 1}, {opinion: 1, count: 2}]
scenarios:
  - {name: theorem, published: {error_pct: 1.5, sd_pct: 0.5}, plot_until: 3}
  - {name: q-voter, rule: q_voter, q: 3}
  - {name: majority, rule: majority}
  - {name: partial, zealots: [{opinion: 0, count: 2, stubbornness: 0.5}]}
  - {name: noise, noise: 0.1}
  - {name: no-zealots, zealots: []}
  - {name: not-strongly-connected, graph: {model: erdos_renyi, n: 10, p: 0.1, directed: true, connected: false}}
  - {name: not-connected, graph: {model: erdos_renyi, n: 10, p: 0.1, connected: false}}
  - {name: chosen, zealots: [{opinion: 0, count: 1, place: highest_degree}, {opinion: 1, count: 2}]}
  - {name: outsiders, interventions: [{at: 1, count: 2, mode: add}]}
  - {name: limited-by-none, interventions: [{at: 1, target: 0.8}]}
  - {name: limited-by-group, interventions: [{at: 1, target: 0.99}]}
  - {name: limited-by-budget, interventions: [{at: 1, target: 0.9, max: 1}]}
  - {name: limited-by-backfire, interventions: [{at: 1, target: 0.9, backfire: 0.4}]}
