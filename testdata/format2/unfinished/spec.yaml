name: everything
authors: [The Zealot maintainers]
license: CC0-1.0
format_version: 2
engine: 2
seed: 1
runs: 3
until: 8
graph: {file: inputs/edges.csv, direction: undirected, nodes: inputs/people.csv}
zealots:
  - {opinion: 0, nodes: [p0]}
  - {opinion: 1, count: 2, place: pagerank, stubbornness: 0.8}
initial: random
scenarios:
  - {name: campaign, interventions: [{at: 0.5, until: 0.7, backfire: 0.5, count: 2}, {opinion: 0, at: 0.7, count: 1, mode: add}]}
  - {name: formula, rule: rate, activity: {attribute: posts}, parameters: {a: 1.5}, rate: share ^ a}
  - {name: recorded, opinions: 3, noise: 0.1, record: {active_links: true, events: 1, every: 1}}
  - {name: consensus, until: consensus, graph: {model: random_regular, k: 3, n: 24, nodes: inputs/camps.csv, redraw: true}, zealots: [], limit: 60}
  - {name: rewiring, graph: {model: erdos_renyi, n: 24, p: 0.2}, zealots: [{opinion: 0, count: 1}], rewiring: {p: 0.4, to: same}}
readings:
  file-09b6455513c9: {edges: {names: [source, target, weight], separator: ',', skip: 1, source: 1, target: 2, weight: 3, width: 3}, format: edge list, nodes: {id: 1, names: [id, posts, theta, camp], separator: ',', skip: 1}}
  random_regular-4cdacb688b4c: {format: edge list, nodes: {id: 1, names: [id, camp], separator: ',', skip: 1}, whole_numbers: true}
# sha256 3a1ed6cf676b8334b6de7657c3f550352b78e956d98a101423e32b83df928b90 inputs/camps.csv
# sha256 2185fcafc4a2311c799ba5f5e10feeb0deaecb82534a526a6dfd9c20f9485f97 inputs/edges.csv
# sha256 a890c6ed28b55072fe997c7d9dc8a46010e2f4d23f6e34a0907b66548389a3bb inputs/people.csv
# identity 230b29714f47f40107504d9d20ef5228b8dd660e91fa2b9016daaa519dd971ad
