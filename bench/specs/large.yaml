runs: 20
until: 20
graph: {model: barabasi_albert, n: 100000, m: 3}
zealots: [{opinion: 0, count: 1000}, {opinion: 1, count: 2000}]
