# The case noisy, with ageing.
runs: 40
until: 100
graph: {model: barabasi_albert, n: 10000, m: 3}
noise: 0.05
rule: rate
rate: "share / (1 + age)"
