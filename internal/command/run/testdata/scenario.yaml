# Invented places. format1 holds the results of this scenario.
model: seiiar
nodes: nodes.csv
flows: flows.csv
start: 2020-02-20
days: 14
runs: 4
parameters: {latent_period: 2, infectious_period: 3}
draw: {r0: {distribution: uniform, low: 2, high: 4}}
introduce:
  - {place: Alba, compartment: I, count: 2}
