runs: 3
graph: {file: ../../forms/gephi-type-mixed.csv}
zealots: [{opinion: 0, nodes: [11]}, {opinion: 1, nodes: [16]}]
noise: 0.1
sweep: {until: [0.01, 30]}
