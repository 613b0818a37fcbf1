# Every later release must read this file to the same values.
format: 1
about: Each kind of value in a scenario.
model: seir
nodes: nodes.csv
flows: flows.csv
start: 2020-02-01
days: 60
runs: 7
seed: 18446744073709551615
steps_per_day: 4
stepper: plain
by: node
trajectories: true
parameters:
  gamma: 1/4
  sigma: 2 * gamma
  beta:
    - 0.3
    - {column: beta, places: [{province: North}, 1e3]}
    - {value: 0.1, from: 2020-03-01, until: 40, place: 098019}
initial:
  - {R: 10%}
  - {place: Alba, E: 2.5, R: 0}
introduce:
  - {place: 015146, compartment: I, count: 10}
  - {places: [1e3, NO], compartment: E, count: 1, day: 2020-02-03}
travel: {probability: 0.01}
