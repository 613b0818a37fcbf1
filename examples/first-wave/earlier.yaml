# What if the lockdown of 9 March, and all that followed it, had come a week earlier or later?
# Fit first: the base is the scenario that "pendolo fit first-wave.yaml --out fitted" writes.

base: fitted/scenario.yaml
days: 120
runs: 60

scenarios:
  a-week-earlier: {shift: {from: 2020-03-09, days: -7}}
  a-week-later: {shift: {from: 2020-03-09, days: 7}}
