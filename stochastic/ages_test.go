package stochastic_test

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// threeAges divides every place among children, adults and the old, in shares that differ. Place 3 has no children.
func threeAges(n *mobility.Network) *metapop.Ages {
	ages := &metapop.Ages{
		Labels:    []string{"0-19", "20-64", "65+"},
		Commuting: []float64{0.3, 1, 0.1},
		Contacts: []metapop.Contacts{
			{Name: "home", Time: metapop.ByNight, Matrix: [][]float64{{1, 2, 0.2}, {0.7, 1, 0.3}, {0.2, 0.6, 1}}},
			{Name: "school", Time: metapop.ByDay, Matrix: [][]float64{{5, 1, 0}, {0.3, 3, 0}, {0, 0, 0}}},
			{Name: "other", Matrix: [][]float64{{1, 1, 1}, {0.5, 2, 0.5}, {0.5, 3, 1}}},
		},
	}
	for i, place := range n.Places() {
		people := int64(place.Population)
		children := people * int64(3-i%4) / 12
		old := people / int64(5+i)
		ages.Residents = append(ages.Residents, []int64{children, people - children - old, old})
	}
	return ages
}

const vaccineModel = `
name: vaccine
compartments: [S, V, W, E, I, R]
infected: [E, I]
parameters: {beta: 1.3, gamma: 0.3}
transitions:
  - {from: S, to: E, rate: beta * I / N}
  - {from: V, to: E, rate: 0.5 * beta * I / N}
  - {from: W, to: E, rate: 0.2 * beta * I / N}
  - {from: E, to: I, rate: 0.6}
  - {from: I, to: R, rate: gamma}
`

// twoDoses gives a first dose, oldest first, and a second after three days.
func twoDoses(doses float64, moves map[string]string) []metapop.Campaign {
	order := []metapop.Priority{{Ages: metapop.SelectAges(2), Uptake: 1}, {Ages: metapop.SelectAges(0, 1), Uptake: 0.7}}
	return []metapop.Campaign{
		{Name: "first", Doses: doses, Order: order, Moves: moves},
		{Name: "second", After: 3, Order: []metapop.Priority{{Uptake: 0.8}}, Moves: map[string]string{"V": "W"}},
	}
}

// villages has so many places that most are not reached at first. They lie in a row, with links of all sizes.
func villages() *mobility.Network {
	var links [][3]int
	for place := range 7 {
		links = append(links, [3]int{place, place + 1, 12}, [3]int{place + 1, place, 30})
	}
	return network([]float64{400, 200, 200, 60, 200, 200, stochastic.LargeLink, 100}, append(links, [3]int{6, 1, 3 * stochastic.LargeLink / 4})...)
}

func agedScenarios() map[string]*metapop.Scenario {
	n := villages()
	weekend := metapop.Intervention{
		Every: []int{5, 6}, Contacts: map[string]float64{"school": 0},
		Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.3}},
	}
	triggered := metapop.Intervention{
		When: &metapop.Trigger{Measure: "new_I", Above: 6, Lasts: 2, Ages: metapop.SelectAges(1)},
		Ages: metapop.SelectAges(1), Places: []int{0, 1}, Contacts: map[string]float64{"other": 0.5},
		Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.6}},
	}
	waning := model(vaccineModel + "  - {from: R, to: S, rate: 0.2}\n  - {from: V, to: S, rate: 0.1}\n")
	scenarios := map[string]*metapop.Scenario{
		"two doses": {Model: model(vaccineModel), Campaigns: twoDoses(110, map[string]string{"S": "V"})},
		"waning":    {Model: waning, Campaigns: twoDoses(110, map[string]string{"S": "V", "R": "V"}), Travel: 0.1},
		"migration": {Model: model(vaccineModel), Migration: map[string]float64{"S": 0.2, "I": 0.5}},
		"awkward":   {Model: model(awkwardModel), Campaigns: twoDoses(60, map[string]string{"S": "V"})[:1]},
	}
	for name, s := range scenarios {
		s.Model.Erlang = map[string]int{"I": 2}
		s.Days = 16
		s.Ages = threeAges(n)
		s.Introductions = []metapop.Introduction{{Compartment: "I", Count: 25, Ages: metapop.SelectAges(0, 1)}}
		s.Parameters = []metapop.Setting{{Name: "gamma", Value: 0.2, Ages: metapop.SelectAges(2)}}
		s.Interventions = []metapop.Intervention{weekend}
		if name != "awkward" {
			s.Interventions = append(s.Interventions, triggered)
		}
	}
	return scenarios
}

// statisticsByAge adds to the usual statistics the compartments of each age, and the wasted doses.
func statisticsByAge(r *stochastic.Realization, s *metapop.Scenario) []float64 {
	var values []float64
	for group, outcome := range r.Groups {
		values = append(values, float64(outcome.FinalSize), float64(outcome.Arrival))
		for age := range r.Ages() {
			for _, people := range r.AgeRow(group, age, s.Days)[:len(s.Model.Compartments)] {
				values = append(values, float64(people))
			}
		}
	}
	for day := 1; day <= s.Days; day += 3 {
		values = append(values, float64(r.Row(0, day)[1]))
		for k := range s.Campaigns {
			values = append(values, float64(r.Doses(k, day).Wasted[1]))
		}
	}
	return values
}

func TestTheSteppersAgreeWithAgesWeekendsStagesAndCampaigns(t *testing.T) {
	const runs = 1500
	for name, s := range agedScenarios() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			draw := func(s *metapop.Scenario, plain bool, seed uint64) (values sample) {
				eachRun(t, byPlace(villages(), stochastic.Options{Plain: plain}), s, seed, runs, func(r *stochastic.Realization) {
					values.add(statisticsByAge(r, s))
				})
				return values
			}
			plain := draw(s, true, 1)
			checkAlike(t, draw(s, false, 2), plain)
			if name == "two doses" {
				wrong := *s
				wrong.Parameters = append([]metapop.Setting{{Name: "beta", Value: 1.02 * 1.3}}, s.Parameters...)
				checkErrorShows(t, draw(&wrong, false, 2), plain)
			}
		})
	}
}

func TestEvenAgesAndProportionateMixingGiveTheTotalsOfNoAges(t *testing.T) {
	t.Parallel()
	const runs = 3000
	n := network([]float64{2000, 800, 400}, [3]int{0, 1, 1200}, [3]int{0, 2, 120}, [3]int{1, 0, 80}, [3]int{2, 1, 200})
	ages := &metapop.Ages{Labels: []string{"young", "old"}, Contacts: []metapop.Contacts{{Name: "all", Matrix: [][]float64{{2, 6}, {2, 6}}}}}
	for _, place := range n.Places() {
		ages.Residents = append(ages.Residents, []int64{int64(place.Population) / 4, int64(place.Population) * 3 / 4})
	}
	draw := func(ages *metapop.Ages, beta float64, seed uint64) (values sample) {
		s := &metapop.Scenario{
			Model: builtin("seir"), Days: 20, Introductions: cases(0, 20), Ages: ages,
			Parameters: []metapop.Setting{{Name: "beta", Value: beta}, {Name: "gamma", Value: 0.3}},
		}
		eachRun(t, byPlace(n, stochastic.Options{}), s, seed, runs, func(r *stochastic.Realization) { values.add(statistics(r)) })
		return values
	}
	without := draw(nil, 0.9, 1)
	checkAlike(t, draw(ages, 0.9, 2), without)
	checkErrorShows(t, draw(ages, 1.02*0.9, 2), without)
}

func TestNobodyHasADoseTwice(t *testing.T) {
	// People lose the vaccine's protection within days, and return to S among those who still wait for it. Each may
	// enter V once, so the whole supply must move exactly everyone.
	s := &metapop.Scenario{
		Model: model("name: brief\ncompartments: [S, V]\ninfected: []\ntransitions: [{from: V, to: S, rate: 1}]"), Days: 25, Ages: threeAges(towns()),
		Campaigns: []metapop.Campaign{{Doses: 100, Moves: map[string]string{"S": "V"}}},
	}
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		eachRun(t, byPlace(towns(), options), s, 1, 20, func(r *stochastic.Realization) {
			for place, residents := range s.Ages.Residents {
				entered := make([]int64, len(residents))
				for day := range s.Days + 1 {
					for age := range entered {
						entered[age] += r.AgeRow(1+place, age, day)[3]
					}
				}
				if !slices.Equal(entered, residents) {
					t.Fatalf("in place %d, %v of %v people entered V", place, entered, residents)
				}
			}
			if last := r.Doses(0, s.Days); last.LeftOver != 100 || slices.Max(last.Given) != 0 {
				t.Fatalf("once all have had their dose, a day has %+v", last)
			}
		})
	})
}
