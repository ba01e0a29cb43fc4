# The same runs with and without an intervention. Under `paired`, run r has the same rings in
# every scenario, so what differs is the intervention's work, and few runs measure it well.
# After the run, try: zealot query DIR effect --against nothing
name: what-if
title: What would one more zealot change?
paired: true
runs: 200
until: 100
window: [60, 100]
graph: {model: barabasi_albert, n: 200, m: 3}
zealots:
  - {opinion: 0, count: 10}
  - {opinion: 1, count: 10}
scenarios:
  - name: nothing
  - name: anyone
    interventions: [{at: 20, count: 1}]
  - name: the-hub
    interventions: [{at: 20, count: 1, place: highest_degree}]
  - name: the-hub-for-a-while
    interventions: [{at: 20, until: 40, count: 1, place: highest_degree}]
