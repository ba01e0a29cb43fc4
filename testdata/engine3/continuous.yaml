# Every rule for continuous opinions, with each way of finding a source. producer/tables holds its rows to a digest.
runs: 2
until: 12
opinions: continuous
range: [-1, 2]
graph:
  model: barabasi_albert
  n: 80
  m: 2
  attributes: {pace: {lognormal: [0, 0.5]}, grip: {beta: [2, 3]}}
zealots: [{opinion: 1.7, count: 3}]
record: {every: 1, active_links: true}
scenarios:
  - {name: plain, epsilon: 0.9}
  - {name: slow, mu: 0.3, mutual: false, epsilon: {attribute: grip}, activity: {attribute: pace}, noise: 0.1}
  - {name: formula, rule: move, move: "own + node.grip * tanh(other - own) + sin(t) * first / (9 + degree)"}
  - {name: bounded, rule: hegselmann_krause, epsilon: 0.8}
  - {name: all-bounded, rule: hegselmann_krause, epsilon: 0.4, update: synchronous, graph: {model: complete, n: 300}, until: settled}
  - {name: all-anchored, rule: friedkin_johnsen, anchor: 0.3, graph: {model: complete, n: 50}}
  - {name: anchored, rule: friedkin_johnsen, update: synchronous, noise: 0.05}
  - name: campaigns
    rule: degroot
    interventions:
      - {at: 1, until: 5, count: 4, opinion: -0.4, backfire: 0.5, place: optimal}
      - {at: 6, until: 9, count: 3, mode: add}
