# The fit of first-wave.yaml, on weekly cases that are generated from twin-truth.yaml. They are no real data.

base: first-wave.yaml
data: {file: twin-cases.csv, to: 2020-05-31}
observe:
  new_E: {column: cases, reporting: 0.1, delay: {distribution: gamma, mean: 12, sd: 5}}
