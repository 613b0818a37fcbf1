# Invented places, ages and contacts. Bra has nobody of 65 or more.
model:
  compartments: [S, V, I, H, R, D]
  infected: [I]
  erlang: {I: 2}
  transitions:
    - {from: S, to: I, rate: 0.5 * I / N}
    - {from: I, to: H, rate: 0.02}
    - {from: I, to: R, rate: 0.2}
    - {from: H, to: D, rate: 0.03}
    - {from: H, to: R, rate: 0.1}
nodes: hospitals.csv
flows: flows.csv
days: 40
runs: 12
trajectories: true
ages: {table: ages.csv}
contacts: {all: contacts.csv}
introduce: {place: Alba, compartment: I, count: 10}
interventions:
  - {from: 10, until: 15, commuting: 0.5}
  - {from: 15, lasts: 5, commuting: 0.2}
  - {from: 0, commuting: 0.9, when: {measure: H, above: 5}}
vaccination: {doses: 100, from: 5, order: [65+, 20-64], uptake: 50%, moves: {S: V}}
outcomes:
  deaths: {sum: new_D}
  beds: {peak: H}
  full: {days: H, above: beds}
  busy: {days: I + H, above: 50, per: 1000}
  old_north: {last: R, ages: 65+, places: {province: North}, per: 100}
