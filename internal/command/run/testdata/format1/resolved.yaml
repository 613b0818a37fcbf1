format: 1
model: seiiar
nodes: /tmp/study/nodes.csv
flows: /tmp/study/flows.csv
start: 2020-02-20
days: 14
runs: 4
seed: 1
steps_per_day: 2
stepper: fast
by: province
trajectories: false
introduce:
  - {place: Alba, compartment: I, count: 2}
parameters: {latent_period: 2, infectious_period: 3}
draw: {r0: {distribution: uniform, low: 2, high: 4}}
