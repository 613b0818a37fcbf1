# Ten cases in Milano spread through Lombardy's real communes, along modelled commuting flows.
#
#   pendolo run lombardy.yaml      # the stochastic ensemble
#   pendolo solve lombardy.yaml    # the same scenario as differential equations

model: seiiar        # "pendolo models" lists the built-in ones; a model file's path works too
network: lombardy    # for your own tables, put in its place:
# nodes: nodes.csv   #   id,name,population
# flows: flows.csv   #   origin,destination,count

start: 2020-01-20    # the date of day 0
days: 200
runs: 100
seed: 1

parameters:          # "pendolo models seiiar" shows the others
  r0: 4

introduce:
  - {place: Milano, compartment: I, count: 10, day: 0}

# Remove the # signs below for a lockdown.
# interventions:
#   - {from: 2020-03-09, until: 2020-05-04, commuting: 0.4, scale: {beta: 0.25}}
