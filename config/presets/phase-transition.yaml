# The q-voter with noise (Nyczka, Sznajd-Weron and Cisło, 2012). For q = 2 on a complete graph, order is
# lost at a noise of 1/3, and the Binder cumulants of the three sizes cross near that. See the query magnetisation.
name: phase-transition
title: The q-voter's loss of order
runs: 20
until: 1000
window: [200, 1000]
graph: {model: complete, n: 100}
rule: q_voter
q: 2
initial: {opinion: 1}
record: {events: 0}
sweep:
  graph.n: [100, 400, 1600]
  noise: {from: 0.2, to: 0.44, step: 0.02}
