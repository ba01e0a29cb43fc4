name: format1
title: Every feature of format 1
authors: [The Zealot maintainers]
license: CC0-1.0
engine: 1
arrow: true
seed: 1
runs: 2
until: 8
graph: {file: inputs/edges.csv, nodes: inputs/people.csv}
zealots:
  - {opinion: 0, nodes: [v01]}
  - {opinion: 1, count: 3}
initial: random
scenarios:
  - {name: plain}
  - {name: added, interventions: [{at: 0.5, count: 2, place: optimal}, {at: 0.7, backfire: 0.4, max: 3, mode: add, target: 0.9}]}
  - {name: noisy, graph: {model: stochastic_block, p_in: 0.7, p_out: 0.2, sizes: [6, 6]}, opinions: 3, rule: majority, noise: 0.2, zealots: [{opinion: 2, share: 0.2, stubbornness: 0.5}], initial: {attribute: block}}
  - {name: panel, graph: {model: erdos_renyi, directed: true, n: 12, p: 0.4}, rule: q_voter, zealots: [{opinion: 1, count: 2, place: highest_degree}], initial: {n1: 6}}
# sha256 3732bbea11bac7ac394bfa5cc01bca8b70142529de08fd56e58cb4911a16c43a inputs/edges.csv
# sha256 864f37eab133233ec98d1dae7632963c2d286c552431bc5d9e9ef4e331920488 inputs/people.csv
