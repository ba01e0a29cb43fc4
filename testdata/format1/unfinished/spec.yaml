name: unfinished
engine: 1
seed: 1
runs: 3
until: 200
graph: {file: inputs/gephi-type-mixed.csv}
noise: 0.1
zealots:
  - {opinion: 0, nodes: [11]}
  - {opinion: 1, nodes: [16]}
initial: random
sweep:
  until: [0.01, 30]
# sha256 4e12563ddd4371e97d1a53755dac94133e0680b2b8b2ab9b17d783fd1937e8eb inputs/gephi-type-mixed.csv
