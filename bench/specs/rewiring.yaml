# The benchmark sets the graph's size, the runs and the rewiring.
until: 50
graph: {model: erdos_renyi, n: 1000, p: 0.004, connected: false}
