# An epidemic with ages and hospital beds. The towns are invented, and their ages and contacts are generated:
# for a study, put a census and a published matrix in their place.

model: hospital                     # "pendolo models hospital" shows its severity by age, and the source
erlang: {E: 2, Ev: 2, I: 2, Iv: 2}  # stays that vary less than exponential ones
nodes: nodes.csv
flows: flows.csv
start: 2025-01-06
days: 240
runs: 40
parameters: {r0: 1.8}
ages:
  table: generated-ages.csv
  commuting: {5-19: 0.3, 20-59: 1, 60-69: 0.3}
contacts:                           # from no survey; a row is the age of those who have the contacts
  home: {file: generated-contacts/home.csv, time: night}
  school: {file: generated-contacts/school.csv, time: day}
  work: {file: generated-contacts/work.csv, time: day}
  other: generated-contacts/other.csv
introduce:
  - {place: Harbour, ages: 20-59, compartment: E, count: 100}
outcomes:
  deaths: {sum: new_D}
  beds: {peak: [H, ICU]}
  days_full: {days: [H, ICU], above: beds}   # beds is a column of nodes.csv
