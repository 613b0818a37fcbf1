package stochastic_test

import (
	"flag"
	"fmt"
	"hash/fnv"
	"os"
	"reflect"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil { // the command line may still choose another
		panic(err)
	}
	os.Exit(m.Run())
}

func anyNetwork(t *rapid.T) *mobility.Network {
	populations := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 10, 64, 700, 2000}), 1, 6).Draw(t, "populations")
	populations[0] += 10
	var links [][3]int
	for home, left := range populations {
		for work := range populations {
			people := min(int(left), rapid.SampledFrom([]int{0, 1, 10, 64, stochastic.LargeLink}).Draw(t, "commuters"))
			links = append(links, [3]int{home, work, people})
			left -= float64(people)
		}
	}
	return network(populations, links...)
}

func anyScenario(t *rapid.T, n *mobility.Network, models []*metapop.Model) *metapop.Scenario {
	s := &metapop.Scenario{Model: rapid.SampledFrom(models).Draw(t, "model"), Days: 25}
	s.Initial = []metapop.Initial{{Place: 0, Compartment: "I", Count: 4}}
	s.Introductions = []metapop.Introduction{{Place: 0, Compartment: "I", Count: 6, Day: rapid.IntRange(0, 25).Draw(t, "day")}}
	switch rapid.IntRange(0, 3).Draw(t, "coupling") {
	case 0:
		s.Travel = 0.3
	case 1:
		s.Migration = map[string]float64{"S": 0.3, "I": 0.5}
	}
	if rapid.Bool().Draw(t, "ages") {
		s.Ages = threeAges(n)
	}
	if s.Migration == nil && slices.Contains(s.Model.Compartments, "R") && rapid.Bool().Draw(t, "campaign") {
		s.Campaigns = []metapop.Campaign{{Doses: 70, Moves: map[string]string{"S": "R"}}}
	}
	for range rapid.IntRange(0, 3).Draw(t, "interventions") {
		from := rapid.IntRange(0, 20).Draw(t, "from")
		s.Interventions = append(s.Interventions, metapop.Intervention{
			From: from, Until: from + 6, Scale: map[string]float64{"gamma": 1.3}, Places: []int{0},
			Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: rapid.SampledFrom([]float64{0, 0.3, 0.8}).Draw(t, "keep")}},
		})
	}
	return s
}

func checkAccounts(t *rapid.T, n *mobility.Network, s *metapop.Scenario, r *stochastic.Realization) {
	compartments := len(s.Model.Compartments)
	for day := range s.Days + 1 {
		sums := make([]int64, 2*compartments)
		surplus := int64(0)
		for p, place := range n.Places() {
			row := r.Row(1+p, day)
			surplus -= int64(place.Population)
			for i, people := range row {
				sums[i] += people
				if i < compartments {
					surplus += people
				}
			}
			if slices.Min(row) < 0 || surplus != 0 && s.Migration == nil {
				t.Fatalf("day %d: place %d of %g people has %v", day, p, place.Population, row)
			}
		}
		if surplus != 0 || !slices.Equal(sums, r.Row(0, day)) {
			t.Fatalf("day %d: the places add up to %v, the total is %v, with %d people too many", day, sums, r.Row(0, day), surplus)
		}
	}
	checkAgesAndDoses(t, s, r)
	if !slices.Equal(r.Places, r.Groups[1:]) {
		t.Fatalf("outcomes by place are %v, but by group %v", r.Places, r.Groups[1:])
	}
}

func checkAgesAndDoses(t *rapid.T, s *metapop.Scenario, r *stochastic.Realization) {
	for day := range s.Days + 1 {
		for age := range r.Ages() {
			surplus := int64(0)
			for p, residents := range s.Ages.Residents {
				row := r.AgeRow(1+p, age, day)
				surplus -= residents[age]
				for _, people := range row[:len(row)/2] {
					surplus += people
				}
				if slices.Min(row) < 0 || surplus != 0 && (s.Migration == nil || p == len(r.Places)-1) {
					t.Fatalf("day %d: the %d people of age %d in place %d are %v", day, residents[age], age, p, row)
				}
			}
		}
		for k := range s.Campaigns {
			doses := r.Doses(k, day)
			supply := doses.LeftOver
			for age, given := range doses.Given {
				supply += given
				if doses.Wasted[age] < 0 || doses.Wasted[age] > given {
					t.Fatalf("day %d has the doses %+v", day, doses)
				}
			}
			if day > 0 && float64(supply) != s.Campaigns[k].Doses {
				t.Fatalf("day %d has the doses %+v", day, doses)
			}
		}
	}
}

// fingerprint hashes a realization up to a day.
func fingerprint(r *stochastic.Realization, days int) uint64 {
	hash := fnv.New64a()
	for day := range days + 1 {
		for group := range r.Groups {
			fmt.Fprint(hash, r.Row(group, day))
		}
	}
	return hash.Sum64()
}

func TestPeopleAreConservedAndRunnersKeepNothingBetweenRuns(t *testing.T) {
	models := []*metapop.Model{builtin("sir"), model(waningModel), model(awkwardModel)}
	rapid.Check(t, func(t *rapid.T) {
		n := anyNetwork(t)
		engine := byPlace(n, stochastic.Options{Plain: rapid.Bool().Draw(t, "plain"), StepsPerDay: 2 * rapid.IntRange(1, 2).Draw(t, "steps")})
		used := engine.NewRunner()
		for run := range 6 {
			s := anyScenario(t, n, models)
			r := testenv.Must(used.Run(t.Context(), s, 1, run))
			checkAccounts(t, n, s, r)
			if fingerprint(r, s.Days) != fingerprint(testenv.Must(engine.NewRunner().Run(t.Context(), s, 1, run)), s.Days) {
				t.Fatal("a used runner and a new one differ")
			}
		}
	})
}

func TestARealizationEqualsItsBaselineUntilAnInterventionActs(t *testing.T) {
	models := []*metapop.Model{builtin("sir"), model(waningModel), model(awkwardModel)}
	rapid.Check(t, func(t *rapid.T) {
		n := anyNetwork(t)
		runner := byPlace(n, stochastic.Options{Plain: rapid.Bool().Draw(t, "plain")}).NewRunner()
		s := anyScenario(t, n, models)
		baseline := *s
		idle := *s
		first := s.Days
		baseline.Interventions = nil
		idle.Interventions = []metapop.Intervention{{
			From: 3, Scale: map[string]float64{"gamma": 1}, Places: []int{0},
			Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 1}},
		}}
		for _, v := range s.Interventions {
			first = min(first, v.From)
		}
		until := func(s *metapop.Scenario, day int) uint64 {
			return fingerprint(testenv.Must(runner.Run(t.Context(), s, 1, 0)), day)
		}
		if until(s, first) != until(&baseline, first) || until(&idle, s.Days) != until(&baseline, s.Days) {
			t.Fatalf("the realizations part before day %d, or under an intervention that changes nothing", first)
		}
	})
}

func TestAnEnsembleDoesNotDependOnItsWorkers(t *testing.T) {
	ensemble := stochastic.Ensemble{Scenario: comparedScenarios()["restrictions"], Seed: 5, Runs: stochastic.FirstRuns(60)}
	var results [2][60]uint64
	for i, workers := range []int{1, 7} {
		var lock sync.Mutex
		ensemble.Workers = workers
		err := byPlace(towns(), stochastic.Options{}).Run(t.Context(), ensemble, func(r *stochastic.Realization) error {
			lock.Lock()
			defer lock.Unlock()
			results[i][r.Run] = fingerprint(r, r.Days())
			return nil
		})
		testenv.NoError(t, err)
	}
	if results[0] != results[1] || results[0][0] == results[0][1] {
		t.Errorf("one worker gives %v, and seven %v", results[0], results[1])
	}
}

func TestAFullCordonLetsNothingOut(t *testing.T) {
	n := towns()
	s := comparedScenarios()["travel"]
	s.Interventions = []metapop.Intervention{{
		Commuting: []metapop.LinkShare{{Links: n.LinksAt(mobility.Inbound|mobility.Outbound, []int{0})[0]}},
		Travel:    []metapop.TripShare{{Origins: []int{0}, Destinations: []int{1, 2, 3}}, {Origins: []int{1, 2, 3}, Destinations: []int{0}}},
	}}
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		eachRun(t, byPlace(n, options), s, 1, 200, func(r *stochastic.Realization) {
			if r.FinalSize != r.Places[0].FinalSize || r.CommuterDaysLost != (stochastic.LargeLink+180)*20 {
				t.Fatalf("%d of %d cases are inside, for %d commuter-days", r.Places[0].FinalSize, r.FinalSize, r.CommuterDaysLost)
			}
		})
	})
}

func TestACloneOutlivesTheNextRealization(t *testing.T) {
	runner := byPlace(towns(), stochastic.Options{}).NewRunner()
	s := comparedScenarios()["sir"]
	clone := testenv.Must(runner.Run(t.Context(), s, 1, 0)).Clone()
	testenv.Must(runner.Run(t.Context(), s, 1, 1))
	again := testenv.Must(byPlace(towns(), stochastic.Options{}).NewRunner().Run(t.Context(), s, 1, 0))
	if !reflect.DeepEqual(clone, again) {
		t.Error("the next realization has changed the clone")
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	runner := byPlace(towns(), stochastic.Options{}).NewRunner()
	s := comparedScenarios()["waning"]
	s.Days = 300
	if n := testing.AllocsPerRun(5, func() { testenv.Must(runner.Run(t.Context(), s, 1, 0)) }); n > 5 {
		t.Errorf("a realization of 600 steps allocates %g times", n)
	}
}
