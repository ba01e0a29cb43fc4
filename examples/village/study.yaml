# A made-up village of 60 in two camps. What if the three best-connected people
# of the left camp never changed their minds, and one of the right camp did not?
name: village
title: A polarised village
runs: 200
until: 500
window: [250, 500]
graph: {file: edges.csv, nodes: people.csv}
zealots:
  - {opinion: 0, count: 3, place: highest_degree, where: {camp: left}}
  - {opinion: 1, nodes: [v45]}
initial: {attribute: camp, values: {left: 0, right: 1}}
