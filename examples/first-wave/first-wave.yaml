# Fit Lombardy's first wave on its 1,544 communes, and ask what a lockdown a week earlier would have done.
#
# Download the cases (Dipartimento della Protezione Civile, CC BY 4.0), then fit:
#
#   curl -LO https://raw.githubusercontent.com/pcm-dpc/COVID-19/master/dati-province/dpc-covid19-ita-province.csv
#   pendolo fit first-wave.yaml --out fitted    # about 1,800 realizations
#   pendolo experiment earlier.yaml             # the counterfactual
#
# Without a download, fit a generated epidemic, whose true values are in twin-truth.yaml:
#
#   pendolo fit twin.yaml --out fitted

method: ensemble
model: seiiar
network: lombardy    # modelled flows; --nodes and --flows put a census in their place
start: 2020-02-01
by: province

parameters:          # a mean generation time of 3 + 3.6 days, as traced in Lombardy
  latent_period: 3
  infectious_period: 3.6

interventions:       # assumed shares of commuting, in the lockdown and after it
  - {from: 2020-03-09, until: 2020-05-04, commuting: 0.35}
  - {from: 2020-05-04, commuting: 0.6}

# The first week of reports shows testing being set up, more than it shows the epidemic.
data: {file: dpc-covid19-ita-province.csv, from: 2020-03-02, to: 2020-05-31}
observe:
  # Both are assumed. Testing grew during the wave, and a fixed share takes that for transmission.
  new_E: {column: totale_casi, reporting: 0.1, delay: {distribution: gamma, mean: 12, sd: 5}}

estimate:
  # One value until 23 February, then a weekly random walk of its logarithm. Each province strays from it by `local`.
  r0: {distribution: lognormal, mean: 2.7, sd: 0.7, walk: {from: 2020-02-23, every: 7, sd: 0.3, local: 0.2}}
  E(0):
    - {distribution: lognormal, mean: 150, sd: 270}    # in each province, shared among its communes by population
    - {place: Codogno, distribution: lognormal, mean: 200, sd: 360}
    - {place: Alzano Lombardo, distribution: lognormal, mean: 200, sd: 360}

forecast: 28
