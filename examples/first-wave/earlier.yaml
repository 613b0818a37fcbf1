# What if the lockdown decreed on 8 March, and all that followed it, had come a week earlier or later?
# Fit first: the base is the scenario that "pendolo fit first-wave.yaml --out fitted" writes.

base: fitted/scenario.yaml
days: 120
runs: 60

# The day is one on which the walk takes a step. A later one would leave the fall of that step where it is.
scenarios:
  a-week-earlier: {shift: {from: 2020-03-08, days: -7}}
  a-week-later: {shift: {from: 2020-03-08, days: 7}}
