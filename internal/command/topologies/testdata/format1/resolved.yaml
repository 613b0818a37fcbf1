format: 1
model: sir
nodes: nodes.csv
flows: flows.csv
days: 20
runs: 3
seed: 1
steps_per_day: 2
stepper: fast
by: total
trajectories: false
introduce: {place: A, compartment: I, count: 20}
parameters: {beta: 0.5, gamma: 0.2}
topologies: {engine: deterministic, between: province}
