package deterministic_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// checkInvariants holds a solution by place to what is true of every model.
func checkInvariants(t *testing.T, s *deterministic.Solution, compartments int, population float64) {
	t.Helper()
	if len(s.Warnings) > 0 {
		t.Fatal(s.Warnings)
	}
	for day := range s.Days() + 1 {
		near(t, "the population", floats.Sum(s.Row(0, day)[:compartments]), population, 1e-10, 0)
		sums := make([]float64, len(s.Measures))
		for group := 1; group < len(s.Groups); group++ {
			floats.Add(sums, s.Row(group, day))
			if !(floats.Min(s.Row(group, day)[:2*compartments]) >= 0) {
				t.Fatalf("day %d has %v", day, s.Row(group, day))
			}
		}
		for i, sum := range sums {
			near(t, "the sum of "+s.Measures[i], sum, s.Row(0, day)[i], 1e-9, 1)
		}
	}
	if size := s.Groups[0].FinalSize; !(size <= population*(1+1e-9)) {
		t.Fatalf("the final size is %v", size)
	}
}

// couplings returns a scenario with commuting, with occasional travel too, and with migration.
func couplings(base *metapop.Scenario) map[string]*metapop.Scenario {
	travel := *base
	migration := *base
	travel.Travel = 0.05
	migration.Migration = map[string]float64{"S": 0.02, base.Model.Infected[0]: 0.02}
	return map[string]*metapop.Scenario{"commuting": base, "travel": &travel, "migration": &migration}
}

func TestBuiltinModelsConservePeopleAndStayNonNegative(t *testing.T) {
	for _, name := range metapop.BuiltinNames() {
		for coupling, scenario := range couplings(outbreak(builtin(name), 250, 100)) {
			t.Run(name+" "+coupling, func(t *testing.T) {
				s := solve(t, towns(10), scenario, deterministic.Options{Groups: eachTown})
				checkInvariants(t, s, len(scenario.Model.Compartments), 78_000)
				if s.Places[1].Arrival < 1 {
					t.Errorf("the epidemic did not spread: %+v", s.Places)
				}
			})
		}
	}
}

func TestBuiltinModelsRunStochasticallyUnlessDelayed(t *testing.T) {
	engine := testenv.Must(stochastic.NewEngine(towns(10), stochastic.Options{}))
	for _, name := range metapop.BuiltinNames() {
		for coupling, scenario := range couplings(outbreak(builtin(name), 60, 100)) {
			r, err := engine.NewRunner().Run(t.Context(), scenario, 1, 0)
			if name == "si2r2" {
				if err == nil || !strings.Contains(err.Error(), "solve") {
					t.Errorf("%s: got %v, want a refusal that points to solve", name, err)
				}
				continue
			}
			if err != nil {
				t.Fatalf("%s with %s: %v", name, coupling, err)
			}
			last := r.Row(0, 60)[:len(scenario.Model.Compartments)]
			people := int64(0)
			for _, count := range last {
				people += count
			}
			if people != 78_000 || slices.Min(last) < 0 || r.FinalSize <= 100 {
				t.Errorf("%s with %s ends at %v", name, coupling, last)
			}
		}
	}
}

func TestRandomScenariosKeepTheInvariants(t *testing.T) {
	names := metapop.BuiltinNames()
	draw := rapid.Custom(func(r *rapid.T) *metapop.Scenario {
		model := builtin(rapid.SampledFrom(names).Draw(r, "model"))
		scenario := outbreak(model, 60, rapid.Float64Range(0, 5000).Draw(r, "cases"))
		for range 3 {
			from := rapid.IntRange(0, 50).Draw(r, "from")
			v := cut(from, from+rapid.IntRange(1, 30).Draw(r, "lasts"), rapid.Float64Range(0, 1).Draw(r, "keep"))
			v.Scale = map[string]float64{model.Parameters[0].Name: rapid.Float64Range(0, 2).Draw(r, "scale")}
			v.Places = []int{rapid.IntRange(0, 3).Draw(r, "place")}
			scenario.Interventions = append(scenario.Interventions, v)
		}
		return couplings(scenario)[rapid.SampledFrom([]string{"commuting", "travel", "migration"}).Draw(r, "coupling")]
	})
	for seed := range 150 {
		scenario := draw.Example(seed)
		t.Run(fmt.Sprint(seed, scenario.Model.Name), func(t *testing.T) {
			checkInvariants(t, solve(t, towns(1), scenario, deterministic.Options{Groups: eachTown}), len(scenario.Model.Compartments), 7800)
		})
	}
}

func TestFinalSizeLeavesOutReinfections(t *testing.T) {
	// At the endemic level of sis the force is beta - gamma, so the never-infected decay at that rate.
	s := solve(t, single(1000), outbreak(builtin("sis"), 5, 750), deterministic.Options{})
	near(t, "the final size", s.Groups[0].FinalSize, 1000-250*math.Exp(-0.3*5), 1e-8, 0)
}

func TestFlowStopsWhenItsSourceIsEmpty(t *testing.T) {
	model := parse("compartments: [S, V]\ninfected: []\ntransitions: [{from: S, to: V, flow: 300}]")
	s := solve(t, single(1000), &metapop.Scenario{Model: model, Days: 5}, deterministic.Options{})
	near(t, "V on day 3", total(s, "V", 3), 900, 1e-9, 0)
	near(t, "V on day 5", total(s, "V", 5), 1000, 1e-9, 0)
	s = solve(t, towns(1), &metapop.Scenario{Model: model, Days: 30}, deterministic.Options{Groups: eachTown})
	checkInvariants(t, s, 2, 7800)
	near(t, "V among commuters", total(s, "V", 30), 7800, 1e-9, 0)
}

func TestSi2r2StaysNonNegativeOnANetworkWhenItsSwitchTrips(t *testing.T) {
	base := outbreak(builtin("si2r2"), 150, 100)
	base.Parameters = []metapop.Setting{{Name: "sigma", Value: 0.08}}
	for coupling, scenario := range couplings(base) {
		t.Run(coupling, func(t *testing.T) {
			s := solve(t, towns(10), scenario, deterministic.Options{Groups: eachTown})
			checkInvariants(t, s, 5, 78_000)
			if left := total(s, "I1", 150); !testenv.Within(left, 0, 4) || s.Steps > 20_000 {
				t.Errorf("%v undiagnosed are left after %d steps", left, s.Steps)
			}
		})
	}
}

func TestR0MatchesClosedForms(t *testing.T) {
	const r1, r2, r3, r4 = 0.171 + 0.125 + 0.034, 0.125 + 0.034, 0.371 + 0.017 + 0.017, 0.027 + 0.017
	want := map[string]float64{
		"sis": 4, "sir": 4, "sirs": 4, "seir": 4, "seirs": 4, "seiiar": 4, "sird": 0.4 / 0.101, "seilr": 2.7,
		"hospital": 2, "seiqrdp": 3, "siqrdp": 3, "sqrd": 0.12 / 0.041, "si2r2": 0.3 / 0.053, "seiru": 0.45 * (6 + 0.4*7),
		"seirndc":  0.6 * (1.0 / 3) / (1.0/3 + 0.001) / 0.201,
		"tang":     0.1 * 14 * 0.9 * (0.87/(0.13+0.33+0.002) + 0.5*0.13/0.14),
		"sepia":    3.5*0.75 + 0.25*0.12/(0.25+1.0/14+1.0/24) + 0.75*0.12*7,
		"sidarthe": (0.57 + 0.011*0.171/r2 + 0.456*0.125/r3 + 0.011*(0.125*0.171/r2+0.125*0.371/r3)/r4) / r1,
	}
	for _, name := range metapop.BuiltinNames() {
		got, defined, err := deterministic.R0(builtin(name), nil)
		if err != nil || !defined {
			t.Fatalf("%s: %v, %v", name, defined, err)
		}
		near(t, name, got, want[name], 1e-9, 0)
	}
}

func TestR0IsUndefinedWhereItHasNoMeaning(t *testing.T) {
	for name, text := range map[string]string{
		"no infection": "equations: {y: -y}",
		"no recovery":  "compartments: [S, I]\ninfected: [I]\ntransitions: [{from: S, to: I, rate: I / N}]",
		"mass action":  "compartments: [S, I]\ninfected: [I]\ntransitions: [{from: S, to: I, rate: I / 1000}, {from: I, to: S, rate: 1}]",
	} {
		if r0, defined, err := deterministic.R0(parse(text), nil); defined || err != nil {
			t.Errorf("%s: %v, %v", name, r0, err)
		}
	}
}

// A step of tau-leaping has a bias of first order, so four times the steps leave a quarter of the error. The people are
// so many that chance adds far less.
func TestEnsembleMeanApproachesTheSolutionAsStepsGrow(t *testing.T) {
	const runs, days = 8, 25
	network := towns(1e4)
	base := outbreak(builtin("seiiar"), days, 2e6)
	base.Initial = []metapop.Initial{{Place: 1, Compartment: "Ia", Count: 1e5}, {Place: 2, Compartment: "E", Count: 1e5}}
	base.Interventions = []metapop.Intervention{cut(10, 20, 0.3)}
	for coupling, scenario := range couplings(base) {
		scenario.Travel /= 100 // the engine follows each infected traveller
		s := solve(t, network, scenario, deterministic.Options{Groups: eachTown})
		previous := 0.0
		for _, steps := range []int{2, 8, 32} {
			runner := testenv.Must(stochastic.NewEngine(network, stochastic.Options{StepsPerDay: steps, Plain: true})).NewRunner()
			sizes := make([]float64, 3)
			for run := range runs {
				for place, outcome := range testenv.Must(runner.Run(t.Context(), scenario, 1, run)).Places[:3] {
					sizes[place] += float64(outcome.FinalSize) / runs / s.Places[place].FinalSize
				}
			}
			floats.AddConst(-1, sizes)
			worst := floats.Norm(sizes, math.Inf(1))
			if steps > 2 && !testenv.Within(worst, 0, previous/3) || steps == 32 && !testenv.Within(worst, 0, 0.01) {
				t.Errorf("%s: at %d steps a day the error is %.4f, after %.4f", coupling, steps, worst, previous)
			}
			previous = worst
		}
	}
}

func TestR0FollowsTheInfectionOutsideTheInfectedCompartments(t *testing.T) {
	for name, text := range map[string]string{
		"a latent stage": `compartments: [S, E, I, R]
infected: [I]
transitions: [{from: S, to: E, rate: 0.4 * I / N}, {from: E, to: I, rate: 0.3}, {from: I, to: R, rate: 0.2}]`,
		"water": `compartments: [S, I, R]
infected: [I]
transitions: [{from: S, to: I, rate: "0.2 * max(0, W) / N"}, {from: I, to: R, rate: 0.2}]
equations: {W: 10 * I - 5 * W, sick_days: I}`,
	} {
		r0, _, err := deterministic.R0(parse(text), nil)
		testenv.NoError(t, err)
		testenv.Near(t, name, r0, 2, 1e-9)
	}
}

func TestOutcomesGoByWholeDays(t *testing.T) {
	// Without recovery, half a case grows as exp(t / 10) / 2 and passes one person on day 6.93.
	growing := outbreak(builtin("sir"), 20, 0.5)
	growing.Parameters = []metapop.Setting{{Name: "beta", Value: 0.1}, {Name: "gamma"}}
	if o := solve(t, single(1e9), growing, deterministic.Options{}).Groups[0]; o.Arrival != 7 || o.PeakDay != 20 {
		t.Errorf("the outcome is %+v", o)
	}
}

func TestTheNeverInfectedMigrateWithTheOtherSusceptibles(t *testing.T) {
	// Everyone is infected in the end, also in the place that starts empty, and counts once.
	scenario := outbreak(builtin("sis"), 300, 100)
	scenario.Migration = map[string]float64{"S": 0.5, "I": 0.5}
	s := solve(t, towns(1), scenario, deterministic.Options{})
	near(t, "the final size", s.Groups[0].FinalSize, 7800, 1e-6, 0)
	if !(s.Places[3].FinalSize > 100) {
		t.Errorf("%v are first infected in the place that starts empty", s.Places[3].FinalSize)
	}
}
