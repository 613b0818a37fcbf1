# An invented epidemic. twin-cases.csv is generated from one realization of it: a tenth of the infections, after the
# delay that twin.yaml gives, with negative binomial noise of dispersion 0.015.

model: seiiar
network: lombardy
start: 2020-02-01
days: 148
by: province

parameters:
  latent_period: 3
  infectious_period: 3.6
  r0:
    - 2.5
    - {from: 2020-03-01, value: 1.8}
    - {from: 2020-03-08, value: 1.2}
    - {from: 2020-03-15, value: 0.8}
    - {from: 2020-03-22, value: 0.65}
    - {from: 2020-04-19, value: 0.75}
    - {from: 2020-05-03, value: 0.9}

initial:
  - {E: 500}
  - {places: {province: Cremona}, E: 200}
  - {place: Codogno, E: 200}
  - {place: Alzano Lombardo, E: 200}

interventions:
  - {from: 2020-03-09, until: 2020-05-04, commuting: 0.35}
  - {from: 2020-05-04, commuting: 0.6}
  # The factors multiply to 1, so r0 above stays the geometric mean over the provinces.
  - {from: 2020-03-01, places: {province: [Milano, Varese, Como]}, scale: {r0: 1.2}}
  - {from: 2020-03-01, places: {province: [Lodi, Bergamo, Cremona]}, scale: {r0: 1/1.2}}
