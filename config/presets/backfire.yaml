# Figures 3 and 4 of Vendeville, Guedj and Zhou (2022): how many members to convert for a target
# share under backfire, and how close that comes. Each scenario is one simulated point.
name: backfire
title: Control of opinion diversity under backfire
runs: 40
until: 300
window: [100, 300]
graph: {model: complete, n: 100}
zealots:
  - {opinion: 0, count: 10}
initial: {opinion: 0}
interventions:
  - {at: 0, target: 0.5, backfire: 0.1}
sweep:
  interventions.0.target: [0.1, 0.5, 0.9]
  interventions.0.backfire: [0.01, 0.1, 0.5]
  zealots.0.count: [5, 10, 20, 30, 40, 50, 60, 70, 80, 90]
