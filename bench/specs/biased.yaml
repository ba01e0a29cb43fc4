# The case noisy, with a bias.
runs: 40
until: 100
graph: {model: barabasi_albert, n: 10000, m: 3}
noise: 0.05
rule: rate
rate: "share * (to == 1 ? 1 + bias : 1)"
parameters: {bias: 0.1}
