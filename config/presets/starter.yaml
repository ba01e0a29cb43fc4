# A Zealot spec. Save it as study.yaml, change it, and run: zealot run study.yaml
seed: 1                 # the same seed gives the same events
runs: 100               # of each scenario
until: 200              # each node rings once per unit of time, on average
# window: [20, 100]     # where the equilibrium is measured; by default from until/10 to until

# Or complete, watts_strogatz, barabasi_albert, lattice, stochastic_block,
# or your own network: {file: edges.csv}
graph: {model: erdos_renyi, n: 100, p: 0.1}

zealots:                # by count, share or nodes; place: random, highest_degree, lowest_degree or optimal
  - {opinion: 0, count: 20}
  - {opinion: 1, count: 40}

initial: random         # or {opinion: 0}, {n1: 50}, {attribute: leaning}

# interventions:        # make zealots of opinion 1 during the run
#   - {at: 10, target: 0.75, backfire: 0.1}

# scenarios:            # each replaces whole top-level keys
#   - {name: sparse}
#   - {name: dense, graph: {model: erdos_renyi, n: 100, p: 0.5}}

# sweep:                # every combination, for every scenario
#   zealots.1.count: [10, 20, 40]
