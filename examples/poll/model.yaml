# A model for poll.csv, whose counts of zealots `zealot calibrate` finds.
graph: {model: complete, n: 100}
zealots: [{opinion: 0, count: 20}, {opinion: 1, count: 10}]
initial: {share: 0.36}
