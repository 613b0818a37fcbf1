# Cases may need a hospital ward (H) or intensive care (ICU), and may die there (D). Those with one dose of a vaccine (V)
# or two (V2) are infected less often, and their cases (Ev, Iv) are milder. Vaccinate with moves: {S: V}, then {V: V2}.
# With ages, the four probabilities follow by_age. Without, they are its means for Lombardy's ages in 2011.
# Source: the probabilities and the stays in hospital are those of COVID-19 in 2020, from "Model Parameters" in the R package
# squire 0.5 (Imperial College London), after Salje et al. (2020) and Imperial's Report 34. The other values are assumed.
name: hospital
about: SEIR with hospital, intensive care, deaths and vaccination; severity by age.
compartments: [S, V, V2, E, Ev, I, Iv, H, ICU, R, D]
infected: [E, Ev, I, Iv]
parameters:
  r0: 2
  latent_period: 3            # days
  infectious_period: 5        # days
  ward_stay: 9                # days
  icu_stay: 13.3              # days
  hospital_prob: 0.040        # of cases
  icu_prob: 0.183             # of those admitted
  ward_death_prob: 0.191      # of those on a ward
  icu_death_prob: 0.564       # of those in intensive care
  severity: 1                 # a factor on hospital_prob at every age: draw or fit this one
  efficacy_1: 0.6             # against infection, after one dose
  efficacy_2: 0.85            # and after two
  efficacy_severe: 0.7        # against admission, once infected
  beta: r0 / infectious_period
  admitted: min(severity * hospital_prob, 1)
  admitted_v: admitted * (1 - efficacy_severe)
transitions:
  - {from: S, to: E, rate: beta * (I + Iv) / N}
  - {from: V, to: Ev, rate: (1 - efficacy_1) * beta * (I + Iv) / N}
  - {from: V2, to: Ev, rate: (1 - efficacy_2) * beta * (I + Iv) / N}
  - {from: E, to: I, rate: 1 / latent_period}
  - {from: Ev, to: Iv, rate: 1 / latent_period}
  - {from: I, to: H, rate: admitted * (1 - icu_prob) / infectious_period}
  - {from: I, to: ICU, rate: admitted * icu_prob / infectious_period}
  - {from: I, to: R, rate: (1 - admitted) / infectious_period}
  - {from: Iv, to: H, rate: admitted_v * (1 - icu_prob) / infectious_period}
  - {from: Iv, to: ICU, rate: admitted_v * icu_prob / infectious_period}
  - {from: Iv, to: R, rate: (1 - admitted_v) / infectious_period}
  - {from: H, to: D, rate: ward_death_prob / ward_stay}
  - {from: H, to: R, rate: (1 - ward_death_prob) / ward_stay}
  - {from: ICU, to: D, rate: icu_death_prob / icu_stay}
  - {from: ICU, to: R, rate: (1 - icu_death_prob) / icu_stay}
by_age:
  hospital_prob:
    values: {0-4: 0.001, 5-9: 0.001, 10-14: 0.002, 15-19: 0.002, 20-24: 0.003, 25-29: 0.005, 30-34: 0.007, 35-39: 0.009, 40-44: 0.013,
      45-49: 0.018, 50-54: 0.025, 55-59: 0.036, 60-64: 0.05, 65-69: 0.071, 70-74: 0.1, 75-79: 0.14, 80+: 0.233}
  icu_prob:
    among: hospital_prob
    values: {0-4: 0.181, 5-9: 0.181, 10-14: 0.181, 15-19: 0.137, 20-24: 0.122, 25-29: 0.123, 30-34: 0.136, 35-39: 0.161, 40-44: 0.197,
      45-49: 0.242, 50-54: 0.289, 55-59: 0.327, 60-64: 0.337, 65-69: 0.309, 70-74: 0.244, 75-79: 0.16, 80+: 0.057}
  ward_death_prob:
    among: hospital_prob * (1 - icu_prob)
    values: {0-4: 0.013, 5-9: 0.014, 10-14: 0.016, 15-19: 0.016, 20-24: 0.018, 25-29: 0.02, 30-34: 0.023, 35-39: 0.026, 40-44: 0.03,
      45-49: 0.036, 50-54: 0.042, 55-59: 0.05, 60-64: 0.056, 65-69: 0.06, 70-74: 0.123, 75-79: 0.184, 80+: 0.341}
  icu_death_prob:
    among: hospital_prob * icu_prob
    values: {0-4: 0.227, 5-9: 0.252, 10-14: 0.281, 15-19: 0.413, 20-24: 0.518, 25-29: 0.573, 30-34: 0.576, 35-39: 0.543, 40-44: 0.494,
      45-49: 0.447, 50-54: 0.417, 55-59: 0.411, 60-64: 0.443, 65-69: 0.539, 70-74: 0.57, 75-79: 0.643, 80+: 0.993}
