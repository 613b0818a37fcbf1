# Whom to vaccinate first, and what closing schools adds, in six invented towns with generated ages and contacts.
#
#   pendolo experiment vaccination.yaml   # compares deaths and hospital beds under four plans
#   pendolo run epidemic.yaml             # the epidemic without any of them, by age and province

base: epidemic.yaml
scenarios:
  oldest-first:
    vaccination:
      - {doses: 1500, from: 2025-01-13, order: [80+, 70-79, 60-69, 40-59, 20-39], uptake: 80%, moves: {S: V}}
      - {after: 21, shared_supply: true, moves: {V: V2}}
  workers-first:
    vaccination:
      - {doses: 1500, from: 2025-01-13, order: [20-59, 60+], uptake: 80%, moves: {S: V}}
      - {after: 21, shared_supply: true, moves: {V: V2}}
  one-dose-each:
    vaccination: {doses: 1500, from: 2025-01-13, order: [80+, 70-79, 60-69, 40-59, 20-39], uptake: 80%, moves: {S: V}}
  schools-closed:
    interventions:
      - {from: 2025-02-10, lasts: 42, contacts: {school: 0}}
