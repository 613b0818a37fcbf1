population: 100000
days: 500
runs: 50
parameters: {r0: 3}
introduce: {compartment: I, count: 50}
