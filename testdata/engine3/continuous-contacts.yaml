# The same for continuous opinions.
opinions: continuous
runs: 2
graph: {file: "preset:office.csv"}
zealots: [{opinion: 1, count: 3}]
interventions: [{at: 1, count: 2, opinion: 0}]
sweep: {contacts.order: [observed, reversed, shuffled, aggregated]}
scenarios:
  - {name: instants, epsilon: 0.4, contacts: {unit: day, repeat: 2}}
  - {name: noisy, noise: 0.1, mu: 0.3, mutual: false, contacts: {unit: hour, chance: 0.3}}
  - {name: spells, noise: 0.01, contacts: {unit: hour, duration: hour}}
  - {name: steps, rule: friedkin_johnsen, update: synchronous, contacts: {unit: hour, duration: 7200}}
