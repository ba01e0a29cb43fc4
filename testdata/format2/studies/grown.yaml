# It was run with `--set runs=2` first, and then extended.
name: grown
authors: [The Zealot maintainers]
arrow: true
runs: 4
until: 8
graph: {model: stochastic_block, sizes: [6, 6], p_in: 0.8, p_out: 0.2}
zealots: [{opinion: 0, count: 1}, {opinion: 1, count: 2}]
record: {events: 1, every: 1, active_links: true, attribute: block}
sweep: {noise: [0, 0.1]}
