# Instants and spells in every order. producer/tables holds its rows to a digest.
runs: 2
graph: {file: "preset:office.csv"}
zealots: [{opinion: 1, count: 3}]
interventions: [{at: 1, count: 2, opinion: 0}]
sweep: {contacts.order: [observed, reversed, shuffled, aggregated]}
scenarios:
  - {name: instants, contacts: {unit: day, repeat: 2}}
  - {name: noisy, noise: 0.1, contacts: {unit: hour, chance: 0.3}, graph: {file: "preset:office.csv", direction: follows}}
  - {name: spells, rule: majority, noise: 0.01, contacts: {unit: hour, duration: hour}}
  - {name: formula, rule: rate, rate: "3 * share / (1 + age)", activity: 2, contacts: {unit: day, duration: 7200}}
