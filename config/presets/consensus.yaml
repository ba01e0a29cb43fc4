# Figure 1 of Vendeville, Guedj and Zhou (2022): single runs on a complete graph. Zealots on
# one side bring consensus; zealots on both keep the group fluctuating.
name: consensus
title: Consensus and lasting fluctuation
runs: 1
until: 200
graph: {model: complete, n: 50}
initial: {n1: 10}
scenarios:
  - name: one-side
    zealots: [{opinion: 0, count: 5}]
  - name: both-sides
    zealots: [{opinion: 0, count: 5}, {opinion: 1, count: 2}]
