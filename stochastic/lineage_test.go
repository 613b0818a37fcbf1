package stochastic_test

import (
	"flag"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// restlessModel is awkwardModel without its variable: spontaneous and competing exits from S, two targets, rates that
// depend on the place and on time, a flow, and infection from outside.
const restlessModel = `
name: restless
compartments: [S, V, I, R]
infected: [I]
parameters: {beta: 1.0, gamma: 0.25}
transitions:
  - {from: S, to: V, rate: 0.02 + 0.001 * t}
  - {from: S, to: I, flow: beta * S * I / N / (1 + I / N)}
  - {from: V, to: S, rate: 0.1 * S / N}
  - {from: V, to: I, rate: 0.4 * beta * I / N + 0.002}
  - {from: I, to: R, rate: gamma * (1 - I / N)}
`

// lineageScenarios are those on which the other steppers are compared, as far as they have lineages, and some more.
func lineageScenarios() map[string]*metapop.Scenario {
	scenarios := comparedScenarios()
	scenarios["awkward"].Model = model(restlessModel)
	more := map[string]*metapop.Scenario{
		"restless travel": {Model: model(restlessModel), Travel: 0.3},
		"sis travel":      {Model: builtin("sis"), Parameters: []metapop.Setting{{Name: "beta", Value: 2}, {Name: "gamma", Value: 1.5}}, Travel: 0.5},
	}
	for _, s := range more {
		s.Days = 14
		s.Introductions = cases(0, 20)
	}
	maps.Copy(scenarios, more)
	return scenarios
}

func withScaledBeta(s *metapop.Scenario, factor float64) *metapop.Scenario {
	scaled := *s
	scaled.Interventions = append([]metapop.Intervention{{Scale: map[string]float64{"beta": factor}}}, s.Interventions...)
	return &scaled
}

var lineageRuns = flag.Int("lineage-runs", 300, "the realizations of each scenario in which the lineage stepper is compared with the plain one")

// comparison is one scenario, run by the lineage stepper and by the plain one.
type comparison struct {
	network    *mobility.Network
	scenario   *metapop.Scenario
	steps      int
	statistics func(*stochastic.Realization) []float64
	// powerful asks for enough realizations to tell a 2% error, and checks that they do.
	powerful bool
}

// check compares the steppers. A third of the lineage stepper's realizations never hand over, and the others do so early
// or late.
func (c comparison) check(t *testing.T) {
	t.Parallel()
	runs := *lineageRuns
	if c.powerful {
		runs = max(runs, 1500)
	}
	collect := func(values *sample, engine *stochastic.Engine, s *metapop.Scenario, seed uint64, runs int) {
		eachRun(t, engine, s, seed, runs, func(r *stochastic.Realization) { values.add(c.statistics(r)) })
	}
	withLineages := func(s *metapop.Scenario) (values sample) {
		for i, infected := range []int64{stochastic.HandOver, 60, 180} {
			collect(&values, byPlace(c.network, stochastic.Options{Lineage: true, StepsPerDay: c.steps}).HandOverAt(infected), s, uint64(2+i), runs/3)
		}
		return values
	}
	var plain sample
	collect(&plain, byPlace(c.network, stochastic.Options{Plain: true, StepsPerDay: c.steps}), c.scenario, 1, runs)
	checkAlike(t, withLineages(c.scenario), plain)
	if c.powerful {
		checkErrorShows(t, withLineages(withScaledBeta(c.scenario, 1.02)), plain)
	}
}

func TestTheLineageStepperAgreesWithThePlainOne(t *testing.T) {
	for name, s := range lineageScenarios() {
		c := comparison{network: towns(), scenario: s, statistics: statistics, powerful: name == "seir"}
		if name == "sir" || name == "sis travel" {
			c.steps = 4
		}
		t.Run(name, c.check)
	}
}

// agedLineageScenarios are those with ages that have lineages.
func agedLineageScenarios() map[string]*metapop.Scenario {
	scenarios := agedScenarios()
	delete(scenarios, "migration")
	scenarios["awkward"].Model = model(restlessModel)
	scenarios["awkward"].Model.Erlang = map[string]int{"I": 2}
	return scenarios
}

func TestTheLineageStepperAgreesWithAgesWeekendsStagesAndCampaigns(t *testing.T) {
	for name, s := range agedLineageScenarios() {
		byAge := func(r *stochastic.Realization) []float64 { return statisticsByAge(r, s) }
		t.Run(name, comparison{network: villages(), scenario: s, statistics: byAge, powerful: name == "two doses"}.check)
	}
}

// frozenLineages holds a digest of each engine version's lineages. Add a line with a new version, and change none.
var frozenLineages = map[int]uint64{2: 0xf7e4651d904dd35d}

func TestTheLineagesOfASeedChangeOnlyWithTheVersion(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	digest := fnv.New64a()
	scenarios := lineageScenarios()
	for _, name := range slices.Sorted(maps.Keys(scenarios)) {
		if scenarios[name].Migration == nil {
			eachRun(t, byPlace(towns(), stochastic.Options{Lineage: true}), scenarios[name], 1, 3, func(r *stochastic.Realization) {
				fmt.Fprintln(digest, statistics(r))
			})
		}
	}
	if got := digest.Sum64(); got != frozenLineages[stochastic.Version] {
		t.Errorf("the draws have changed, to the digest %#x: raise Version, so that no ensemble mixes them with the old ones", got)
	}
}

// In hamletModel, 3 cases of I and 2 of A among 12 people give each of the other 7 the chance beta / 6 of a contact in a step.
const hamletModel = `
name: hamlet
compartments: [S, E, F, V, I, A]
infected: [E, F, I, A]
parameters: {beta: 1, nu: 0}
transitions:
  - {from: S, to: E, rate: 0.75 * beta * (I + 0.5 * A) / N}
  - {from: S, to: F, rate: 0.25 * beta * (I + 0.5 * A) / N}
  - {from: S, to: V, rate: nu}
`

func TestALargeChanceInASmallPlaceIsBinomial(t *testing.T) {
	const runs, susceptible = 6000, 7
	engine := byPlace(network([]float64{12}), stochastic.Options{Trees: true})
	for _, c := range []struct{ beta, nu, p, q float64 }{{3.6, 0.6, 0.6, 0.3}, {5.7, 0, 0.95, 0}, {6, 0, 1, 0}, {18, 2, 0.75, 0.25}} {
		s := &metapop.Scenario{
			Model: model(hamletModel), Days: 1, Parameters: []metapop.Setting{{Name: "beta", Value: c.beta}, {Name: "nu", Value: c.nu}},
			Initial: []metapop.Initial{{Compartment: "I", Count: 3}, {Compartment: "A", Count: 2}},
		}
		var inFirstStep [susceptible + 1]float64
		var infected, intoF, byA, vaccinated float64
		eachRun(t, engine, s, 1, runs, func(r *stochastic.Realization) {
			first := 0
			for _, in := range r.Tree[5:] {
				infected++
				first += 1 - in.Step
				intoF += float64(in.Compartment - 1)
				byA += float64(r.Tree[in.Infector].Compartment - 4)
			}
			inFirstStep[first]++
			vaccinated += float64(r.Row(0, 1)[3])
			if r.Capped != (c.beta == 18) {
				t.Fatalf("with beta %v, Capped is %v", c.beta, r.Capped)
			}
		})
		for k, count := range inFirstStep {
			p := float64(combin.Binomial(susceptible, k)) * math.Pow(c.p, float64(k)) * math.Pow(1-c.p, float64(susceptible-k))
			checkShare(t, fmt.Sprintf("with p = %v, the share of steps with %d cases", c.p, k), count, runs, p)
		}
		twoSteps := 1 + (1 - c.p - c.q)
		checkShare(t, "the share infected", infected, runs*susceptible, c.p*twoSteps)
		checkShare(t, "the share who take the other exit", vaccinated, runs*susceptible, c.q*twoSteps)
		checkShare(t, "the share of cases in F", intoF, infected, 0.25)
		checkShare(t, "the share of cases due to A", byA, infected, 0.25)
	}
}

func TestPairsDifferOnlyWhereAnInterventionActs(t *testing.T) {
	const runs = 100
	n := network([]float64{60000, 40000, 50000}, [3]int{0, 1, 9000}, [3]int{1, 0, 3000}, [3]int{1, 2, 40})
	open := &metapop.Scenario{Model: builtin("seiiar"), Days: 25, Introductions: cases(0, 10)}
	closed := *open
	closed.Interventions = []metapop.Intervention{{Commuting: []metapop.LinkShare{{Links: []int{2}}}}}
	spread := func(options stochastic.Options, changed *metapop.Scenario) float64 {
		averted := make([]float64, runs)
		engine := byPlace(n, options)
		eachRun(t, engine, open, 1, runs, func(r *stochastic.Realization) { averted[r.Run] = float64(r.FinalSize) })
		eachRun(t, engine, changed, 1, runs, func(r *stochastic.Realization) { averted[r.Run] -= float64(r.FinalSize) })
		return stat.StdDev(averted, nil)
	}
	if paired, apart := spread(stochastic.Options{Lineage: true}, &closed), spread(stochastic.Options{}, &closed); !(paired < apart/20) {
		t.Errorf("closing a small link gives pairs a standard deviation of %.3g, and %.3g under the fast stepper", paired, apart)
	}
	if paired := spread(stochastic.Options{Lineage: true}, withScaledBeta(open, 1)); paired != 0 {
		t.Errorf("a change of nothing gives pairs a standard deviation of %v", paired)
	}
}

// Workers, shards and resuming only change which realizations a runner has run before.
func TestALineageDoesNotDependOnWhatRanBefore(t *testing.T) {
	scenarios := agedLineageScenarios()
	for _, engine := range []*stochastic.Engine{
		byPlace(villages(), stochastic.Options{Trees: true}),
		byPlace(villages(), stochastic.Options{Lineage: true}).HandOverAt(90),
	} {
		used := engine.NewRunner()
		for name, s := range scenarios {
			for run := range 5 {
				testenv.Must(used.Run(t.Context(), withScaledBeta(s, 2), 7, run))
				again := testenv.Must(used.Run(t.Context(), s, 1, run))
				if fresh := testenv.Must(engine.NewRunner().Run(t.Context(), s, 1, run)); !reflect.DeepEqual(again.Clone(), fresh.Clone()) {
					t.Fatalf("%s: realization %d depends on those before it", name, run)
				}
			}
		}
	}
}

func TestTheLineageStepperSaysWhatItCannotRun(t *testing.T) {
	withRate := func(rate string) *metapop.Scenario {
		return &metapop.Scenario{Days: 1, Model: model("name: m\ncompartments: [S, I]\ninfected: [I]\ntransitions: [{from: S, to: I, rate: '" + rate + "'}]")}
	}
	for reason, s := range map[string]*metapop.Scenario{
		"migration":       {Model: builtin("sir"), Days: 1, Migration: map[string]float64{"S": 0.1}},
		"uses alarm":      {Model: model(awkwardModel), Days: 1},
		"is not a sum":    withRate("1 - exp(-I / N)"),
		"by anyone else":  withRate("0.1"),
		"no one infector": withRate("I^0.9 / N"),
	} {
		_, refusal := byPlace(towns(), stochastic.Options{Lineage: true}).NewRunner().Run(t.Context(), s, 1, 0)
		for _, err := range []error{byPlace(towns(), stochastic.Options{}).CheckLineage(s), refusal} {
			if !fault.Is(err) || !strings.Contains(err.Error(), reason) {
				t.Errorf("got %v, want a refusal with %q", err, reason)
			}
		}
	}
	s := withRate("(0.5 - t) * I / N")
	s.Introductions = cases(0, 5)
	if _, err := byPlace(towns(), stochastic.Options{Lineage: true}).NewRunner().Run(t.Context(), s, 1, 0); !fault.Is(err) || !strings.Contains(err.Error(), "at day 0.5") {
		t.Errorf("a negative rate gives %v", err)
	}
}
