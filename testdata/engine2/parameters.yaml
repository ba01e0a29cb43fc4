# Its parameters have names that later became variables and functions.
runs: 5
until: 30
graph: {model: barabasi_albert, n: 50, m: 2}
rule: rate
rate: "share * age + t * degree[to] + shares * overall + sin"
parameters: {age: 0.5, t: 0.1, degree: [1, 2], shares: 0.1, overall: 0.2, sin: 0.01}
