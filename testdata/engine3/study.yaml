# What engine 3 adds. A test holds its rows to a digest, on every kind of processor.
runs: 3
until: 60
graph:
  model: erdos_renyi
  n: 120
  mean_degree: 6
  attributes:
    camp: {shares: {left: 0.4, right: 0.6}}
    a: {uniform: [0.2, 0.6]}
    b: {normal: [0, 1]}
    c: {lognormal: [0, 0.5]}
    d: {beta: [0.5, 3]}
    e: {pareto: 3}
zealots: [{opinion: 0, count: 5, where: {camp: left}}, {opinion: 1, count: 5, stubbornness: 0.8}]
interventions: [{at: 5, count: 2, until: 20, backfire: 0.5}, {at: 9, count: 2, mode: add}]
scenarios:
  - {name: voter, noise: 0.05, activity: {attribute: e}}
  - {name: invasion, update: invasion}
  - {name: majority, rule: majority, opinions: 3, noise: 0.1}
  - {name: rewiring, rewiring: {p: 0.3, to: same}, interventions: []}
  - {name: ageing, rule: rate, rate: "share / (1 + node.c * age) ^ 2", until: 2000}
  - {name: waves, rule: rate, rate: "node.d * (2 + sin(t) + cos(node.b * t)) + tanh(shares[1] * degree) * overall[to] + floor(node.a * 4)"}
