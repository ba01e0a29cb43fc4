# People meet in pairs, and go half of the way towards each other if their opinions are within epsilon (Deffuant, Neau, Amblard and
# Weisbuch, 2000). The less open they are, the more clusters are left. The report draws that as the bifurcation diagram.
name: bounded-confidence
title: Bounded confidence, from consensus to fragments
runs: 10
until: 200
plot_until: 80
graph: {model: complete, n: 1000}
opinions: continuous
rule: deffuant
record: {events: 1}
sweep:
  epsilon: {from: 0.05, to: 0.35, step: 0.01}
