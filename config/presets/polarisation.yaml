# Two camps that rarely talk, each held by ten zealots. From t = 100 to 200, a campaign makes thirty people
# of camp 0 zealots of opinion 1. See the queries group_shares, with --attribute block, and active_links.
name: polarisation
title: Two camps, and a campaign in one of them
runs: 200
until: 300
window: [260, 300]
graph: {model: stochastic_block, sizes: [150, 150], p_in: 0.08, p_out: 0.002}
zealots:
  - {opinion: 0, count: 10, where: {block: 0}}
  - {opinion: 1, count: 10, where: {block: 1}}
initial: {attribute: block}
interventions:
  - {at: 100, until: 200, count: 30, where: {block: 0}}
record: {events: 10, every: 1, active_links: true, attribute: block}
