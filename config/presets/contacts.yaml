# Does the order of the contacts matter? The list is made up: sixty people in four teams talk
# in bursts, on ten working days. A burst repeats what its first contact has done, so an opinion
# spreads more slowly than when the same contacts come at shuffled times.
# For a list of your own, give its path as graph.file.
name: contacts
title: Does the order of the contacts matter?
runs: 400
graph: {file: "preset:office.csv"}
contacts: {unit: day}
initial: {opinion: 0}
zealots:
  - {opinion: 1, count: 4, place: highest_degree}
sweep:
  contacts.order: [observed, reversed, shuffled, aggregated]
