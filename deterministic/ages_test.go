package deterministic_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// youngAndOld makes a quarter of every place young, and the rest old. A third group is empty.
func youngAndOld(network *mobility.Network, contacts ...metapop.Contacts) *metapop.Ages {
	ages := &metapop.Ages{Labels: []string{"young", "none", "old"}, Contacts: contacts}
	for _, place := range network.Places() {
		ages.Residents = append(ages.Residents, []int64{int64(place.Population) / 4, 0, int64(place.Population) / 4 * 3})
	}
	return ages
}

var (
	young = metapop.SelectAges(0)
	old   = metapop.SelectAges(2)
	// proportionate has everyone meet each age as often as it occurs in [youngAndOld].
	proportionate = [][]float64{{1, 0, 3}, {1, 0, 3}, {1, 0, 3}}
	// school and home add up to a matrix of spectral radius 5.
	school = metapop.Contacts{Name: "school", Time: metapop.ByDay, Matrix: [][]float64{{3, 0, 0}, {0, 0, 0}, {1, 0, 0}}}
	home   = metapop.Contacts{Name: "home", Time: metapop.ByNight, Matrix: [][]float64{{0, 1, 2}, {0, 0, 0}, {2, 1, 2}}}
)

// padded adds empty places, so that a model with switches is integrated one place at a time.
func padded(network *mobility.Network) *mobility.Network {
	places := slices.Clone(network.Places())
	var flows []odmatrix.Flow
	for _, link := range network.Links() {
		flows = append(flows, odmatrix.Flow{Origin: places[link.Home].ID, Destination: places[link.Work].ID, Count: float64(link.Commuters)})
	}
	for i := range 30 {
		places = append(places, odmatrix.Place{ID: fmt.Sprint("empty ", i)})
	}
	return testenv.Must(mobility.New(places, flows))
}

func checkSameTotals(t *testing.T, got, want *deterministic.Solution, share float64) {
	t.Helper()
	for group := range want.Groups {
		for day := range want.Days() + 1 {
			for i, value := range want.Row(group, day) {
				near(t, fmt.Sprint(want.Measures[i], " of group ", group, " on day ", day), got.Row(group, day)[i], value, share, 1)
			}
		}
		near(t, "the final size", got.Groups[group].FinalSize, want.Groups[group].FinalSize, share, 1)
	}
	for i, peak := range want.Peaks {
		near(t, "the peak of "+peak.Measure, got.Peaks[i].Value, peak.Value, 1e-4, 1)
	}
}

func checkConservedByAge(t *testing.T, s *deterministic.Solution, scenario *metapop.Scenario) {
	t.Helper()
	compartments := len(scenario.Model.Compartments)
	for age := range s.Ages() {
		residents := 0.0
		for _, row := range scenario.Ages.Residents {
			residents += float64(row[age])
		}
		for day := range s.Days() + 1 {
			row := s.AgeRow(0, age, day)
			near(t, fmt.Sprint("age ", age, " on day ", day), floats.Sum(row[:compartments]), residents, 1e-11, 1)
			if floats.HasNaN(row) || floats.Min(row) < 0 {
				t.Fatalf("age %d has %v on day %d", age, row, day)
			}
		}
	}
}

const everyKindOfTerm = `compartments: [S, E, I, R]
infected: [E, I]
erlang: {E: 2}
parameters: {tau: 2}
equations: {W: "0.3 * I / max(N, 1) - W"}
history: {I: 2 * exp(t), W: 0.001}
transitions:
  - {from: S, to: E, rate: "(I > 0.05 * N ? 0.1 : 0.5) * lag(I, tau) / N + 0.1 * lag(W, 1)"}
  - {from: E, to: I, rate: 0.5}
  - {from: I, to: R, flow: 0.2 * I^2 / (I + 1)}
  - {from: R, to: S, rate: 0.02}`

func TestProportionateMixingLeavesTotalsAsWithoutAges(t *testing.T) {
	network := towns(4)
	when := &metapop.Trigger{Measure: "new_I", Above: 100, Lasts: 3}
	for name, change := range map[string]func(*metapop.Scenario){
		"commuting": func(s *metapop.Scenario) { s.Interventions = []metapop.Intervention{cut(5, 12, 0.3)} },
		"travel":    func(s *metapop.Scenario) { s.Travel = 0.05 },
		"migration": func(s *metapop.Scenario) { s.Migration = map[string]float64{"S": 0.1, "E": 0.2, "I": 0.05} },
		"delays by place": func(s *metapop.Scenario) {
			s.Parameters = []metapop.Setting{{Name: "tau", Value: 3.5, Places: []int{1}}}
		},
		"a trigger": func(s *metapop.Scenario) {
			s.Interventions = []metapop.Intervention{{When: when, Commuting: cut(0, 0, 0.5).Commuting}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario := outbreak(parse(everyKindOfTerm), 30, 400)
			scenario.Initial = []metapop.Initial{{Place: 3, Compartment: "I"}}
			change(scenario)
			options := deterministic.Options{Groups: eachTown, RelTol: 1e-8, AbsTol: 1e-8}
			want := solve(t, network, scenario, options)
			for _, contacts := range [][]metapop.Contacts{nil, {{Matrix: proportionate}}} {
				scenario.Ages = youngAndOld(network, contacts...)
				got := solve(t, network, scenario, options)
				checkSameTotals(t, got, want, 1e-4)
				checkConservedByAge(t, got, scenario)
			}
		})
	}
}

// agesByHand is sir with the contacts of [school] and [home], whose ages are written as compartments.
const agesByHand = `compartments: [S0, I0, R0, S2, I2, R2]
infected: [I0, I2]
parameters: {beta: 0.6, gamma: 0.2, school: 1}
transitions:
  - {from: S0, to: I0, rate: "beta * 2/5 * (t - floor(t) < 0.5 ? 3 * school * I0 / (S0 + I0 + R0) : 2 * I2 / (S2 + I2 + R2))"}
  - {from: S2, to: I2, rate: "beta * 2/5 * ((t - floor(t) < 0.5 ? school : 2) * I0 / (S0 + I0 + R0) + (t - floor(t) < 0.5 ? 0 : 2 * I2 / (S2 + I2 + R2)))"}
  - {from: I0, to: R0, rate: gamma}
  - {from: I2, to: R2, rate: gamma / 2}`

func TestAgesEqualCompartmentsWrittenByHand(t *testing.T) {
	weekend := []int{5, 6}
	for name, network := range map[string]*mobility.Network{"one place": single(40_000), "commuting": towns(4)} {
		t.Run(name, func(t *testing.T) {
			byHand := &metapop.Scenario{Model: parse(agesByHand), Days: 30,
				Introductions: []metapop.Introduction{{Compartment: "I0", Count: 40, Day: 2}},
				Interventions: []metapop.Intervention{{Every: weekend, Scale: map[string]float64{"school": 0.1}, Places: []int{0}}},
			}
			for i, place := range network.Places() {
				byHand.Initial = append(byHand.Initial, metapop.Initial{Place: i, Compartment: "S2", Count: 0.75 * place.Population})
			}
			scenario := &metapop.Scenario{Model: builtin("sir"), Days: 30, Ages: youngAndOld(network, school, home),
				Parameters:    []metapop.Setting{{Name: "beta", Value: 0.6}, {Name: "gamma", Value: 0.2}, {Name: "gamma", Value: 0.1, Ages: old}},
				Introductions: []metapop.Introduction{{Compartment: "I", Count: 40, Day: 2, Ages: young}},
				Interventions: []metapop.Intervention{{Every: weekend, Contacts: map[string]float64{"school": 0.1}, Places: []int{0}}},
			}
			want := solve(t, network, byHand, deterministic.Options{})
			got := solve(t, network, scenario, deterministic.Options{})
			for _, age := range []int{0, 2} {
				for i, name := range got.Measures {
					near(t, fmt.Sprint(name, age), got.AgeRow(0, age, 30)[i], total(want, fmt.Sprint(name, age), 30), 1e-6, 1)
				}
			}
		})
	}
}

const vaccinated = `compartments: [S, V, V2, I, R]
infected: [I]
parameters: {beta: 0.4}
transitions:
  - {from: S, to: I, rate: "(I > 500 ? 0.9 : 1) * beta * I / N"}
  - {from: V, to: I, rate: 0.3 * beta * I / N}
  - {from: I, to: R, rate: 0.2}`

func twoDoses(uptake float64) []metapop.Campaign {
	return []metapop.Campaign{
		{Name: "first", From: 2, Doses: 2000, Moves: map[string]string{"S": "V"},
			Order: []metapop.Priority{{Ages: old, Uptake: uptake}, {Ages: young, Uptake: uptake}}},
		{Name: "second", After: 4, Moves: map[string]string{"V": "V2"}},
	}
}

func TestDosesReachEveryoneOnceAndAreWastedOnTheImmune(t *testing.T) {
	for name, network := range map[string]*mobility.Network{"one place": single(31_200), "commuting": towns(4)} {
		t.Run(name, func(t *testing.T) {
			scenario := &metapop.Scenario{Model: parse(vaccinated), Days: 25, Ages: youngAndOld(network), Campaigns: twoDoses(1)}
			for i, place := range network.Places() {
				scenario.Initial = append(scenario.Initial, metapop.Initial{Place: i, Compartment: "R", Count: place.Population / 10})
			}
			s := solve(t, network, scenario, deterministic.Options{})
			checkConservedByAge(t, s, scenario)
			near(t, "V after three days of doses", total(s, "V", 5), 0.9*6000, 1e-8, 0)
			near(t, "V2 at the end", total(s, "V2", 25), 0.9*31_200, 1e-6, 0)
			near(t, "the young in V while the old wait", s.AgeRow(0, 0, 10)[1], 0, 0, 0)
			for k, leftOver := range []float64{23*2000 - 31_200, 0} {
				var given, wasted, left float64
				for day := range s.Days() + 1 {
					given += floats.Sum(s.Doses(k, day).Given)
					wasted += floats.Sum(s.Doses(k, day).Wasted)
					left += s.Doses(k, day).LeftOver
				}
				near(t, "the doses given", given, 31_200, 0, 0)
				near(t, "the doses wasted", wasted, 3120, 1e-5, 0)
				near(t, "the doses left over", left, leftOver, 0, 0)
			}
			fixed := solve(t, network, scenario, deterministic.Options{Method: deterministic.RK4, Step: 0.05})
			near(t, "V2 by a fixed step", total(fixed, "V2", 25), 0.9*31_200, 0.005, 0)
		})
	}
}

// Two like places that exchange like commuters are one well-mixed place, where doses are given continuously.
func TestDosesAmongCommutersAgreeWithDosesInOnePlace(t *testing.T) {
	twins := testenv.Must(mobility.New([]odmatrix.Place{{ID: "a", Population: 20_000}, {ID: "b", Population: 20_000}},
		[]odmatrix.Flow{{Origin: "a", Destination: "b", Count: 4000}, {Origin: "b", Destination: "a", Count: 4000}}))
	model := parse(strings.Replace(vaccinated, "(I > 500 ? 0.9 : 1) * ", "", 1) + "\n  - {from: R, to: S, rate: 0.01}")
	var sizes []float64
	for _, network := range []*mobility.Network{single(40_000), twins} {
		scenario := &metapop.Scenario{Model: model, Days: 60, Ages: youngAndOld(network, school, home), Campaigns: twoDoses(0.5)}
		for i, place := range network.Places() {
			scenario.Initial = append(scenario.Initial, metapop.Initial{Place: i, Compartment: "I", Count: place.Population / 100})
		}
		sizes = append(sizes, solve(t, network, scenario, deterministic.Options{}).Groups[0].FinalSize)
	}
	t.Log(sizes)
	near(t, "the final size", sizes[1], sizes[0], 1e-4, 0)
}

func TestAgesAndDosesAgreeWherePlacesAreIntegratedApart(t *testing.T) {
	scenario := outbreak(parse(vaccinated), 20, 300)
	scenario.Campaigns = twoDoses(0.6)
	scenario.Interventions = []metapop.Intervention{cut(3, 9, 0.25)}
	scenario.Interventions[0].Ages = young
	var solutions []*deterministic.Solution
	for _, network := range []*mobility.Network{towns(4), padded(towns(4))} {
		scenario.Ages = youngAndOld(network, school, home)
		solutions = append(solutions, solve(t, network, scenario, deterministic.Options{}))
	}
	solutions[0].Peaks = nil // apart, they are located to the half day
	checkSameTotals(t, solutions[1], solutions[0], 1e-6)
	near(t, "the commuter-days lost", solutions[1].CommuterDaysLost, 6*0.75*7000/4, 1e-12, 0)
}

func TestSplittingKeepsContactsToTheirHalfOfTheDay(t *testing.T) {
	scenario := outbreak(parse(vaccinated), 20, 300)
	scenario.Ages = youngAndOld(towns(10), school, home)
	scenario.Migration = map[string]float64{"S": 0.1, "I": 0.1}
	if worst := splittingError(t, scenario, 0); !(worst < 1e-3) {
		t.Fatalf("the error is %g of a peak", worst)
	}
}

// Early growth r solves the Euler-Lotka equation 1 = R0 (1 + 3r/3)^-3 (1 - (1 + 5r/4)^-4) / (5r), for R0 = 2.
func TestStagesGiveTheGrowthOfErlangStays(t *testing.T) {
	model := *builtin("seir")
	model.Erlang = map[string]int{"E": 3, "I": 4}
	scenario := outbreak(&model, 80, 0.001)
	scenario.Parameters = []metapop.Setting{{Name: "beta", Value: 0.4}, {Name: "sigma", Value: 1.0 / 3}, {Name: "gamma", Value: 0.2}}
	s := solve(t, single(1e9), scenario, deterministic.Options{})
	near(t, "the growth", math.Log(total(s, "new_I", 80)/total(s, "new_I", 79)), 0.1230654, 1e-6, 0)
}

func TestASolverGoesFromAgesToNoneAndBack(t *testing.T) {
	network := towns(4)
	plain := outbreak(parse(vaccinated), 12, 50)
	aged := *plain
	aged.Ages = youngAndOld(network, school, home)
	dosed := aged
	dosed.Campaigns = twoDoses(0.5)
	solver := testenv.Must(deterministic.NewSolver(network, deterministic.Options{}))
	for _, scenario := range []*metapop.Scenario{&dosed, plain, &aged, &dosed, &dosed} {
		checkSameTotals(t, testenv.Must(solver.Solve(t.Context(), scenario)), solve(t, network, scenario, deterministic.Options{}), 0)
	}
}
