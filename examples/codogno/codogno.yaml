# After an outbreak in Codogno, find the links between Lombardy's provinces that are most worth closing.
#
#   pendolo topologies codogno.yaml
#   pendolo experiment cordon.yaml     # how early and how tight a cordon round Lodi has to be

model: seiiar
network: lombardy    # modelled flows; for a census matrix, pass --nodes and --flows
start: 2020-02-01
days: 45
introduce:
  - {place: Codogno, compartment: I, count: 10}

topologies:
  between: province  # a candidate is all the links between two provinces,
  directed: false    # in both directions,
  min_trips: 500     # if they carry at least so many commuters
  from: 2020-02-08
  budget: 5%         # of the trips on those links
  outcome: {measure: infections, except: {province: Lodi}}
  strategy: screen   # value all candidates by transmission trees, then try the best
  fresh_runs: 400    # realizations that score the finalists again
