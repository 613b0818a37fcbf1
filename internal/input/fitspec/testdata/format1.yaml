# Every later release must read this file to the same values.
format: 1
model: seir
nodes: nodes.csv
flows: flows.csv
migration: {S: 1}
seed: 7
data: {file: cases.csv, to: 2021-03-06}
observe:
  I: active
  new_I: {column: total_cases, weight: 1/2}
report: [E + I]
periods: [2021-03-04]
estimate:
  beta: [0, 1]
  gamma: {bounds: [0.1, 1/2], start: 0.2, shared: true, periods: []}
  E(0): {bounds: [0, 2%], place: Coast}
  migration: [0, 2]
stages:
  - {estimate: [beta, gamma, E(0)], observe: {I + R: total_cases}}
  - {estimate: [migration]}
forecast: 4
method: gauss-newton
weights: equal
tikhonov: 0.5
starts: 3
iterations: 50
what_if:
  masks: {parameters: {beta: {value: 0.1, from: 2021-03-03}}, initial: {place: Alba, S: rest, R: 5}}
