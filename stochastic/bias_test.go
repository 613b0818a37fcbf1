package stochastic_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

func sir(beta, gamma float64) *metapop.Scenario {
	return &metapop.Scenario{
		Model: builtin("sir"), Days: 60, Introductions: cases(0, 1),
		Parameters: []metapop.Setting{{Name: "beta", Value: beta}, {Name: "gamma", Value: gamma}},
	}
}

func biasOf(s *metapop.Scenario, steps int) *stochastic.StepBias {
	return testenv.Must(byPlace(network([]float64{1e6, 1e5}), stochastic.Options{StepsPerDay: steps}).StepBias(s))
}

func TestTheStepBiasOfSIRHasItsClosedForm(t *testing.T) {
	b := biasOf(sir(1, 1.0/3), 2)
	dies := 0.0
	for range 1000 {
		dies = math.Exp((dies-1)/2) * (1.0/6 + 5.0/6*dies)
	}
	testenv.Near(t, "continuous growth", b.ContinuousGrowth, 2.0/3, 1e-9)
	testenv.Near(t, "growth", b.Growth, 2*math.Log(4.0/3), 1e-9)
	testenv.Near(t, "its error", b.GrowthError, 3*math.Log(4.0/3)-1, 1e-9)
	testenv.Near(t, "the continuous chance of dying out", b.ContinuousDiesOut, 1.0/3, 1e-9)
	testenv.Near(t, "the chance of dying out", b.DiesOut, dies, 1e-9)
	if steps := testenv.Must(stochastic.FewestSteps(network([]float64{1e6}), sir(1, 1.0/3))); steps != 34 {
		t.Errorf("growth is within 1%% from 34 steps a day, but %d are chosen", steps)
	}
	if !b.Large() || biasOf(sir(1, 1.0/3), 8).Large() {
		t.Error("the bias must be large at 2 steps a day, and not at 8")
	}
}

func TestTheStepBiasIsWhatTheEngineDoes(t *testing.T) {
	t.Parallel()
	for name, m := range map[string]*metapop.Model{"seiiar": builtin("seiiar"), "tang": builtin("tang"), "water": model(waterModel)} {
		s := &metapop.Scenario{Model: m, Days: 30, Introductions: []metapop.Introduction{{Compartment: m.Infected[0], Count: 1e6}}}
		engine := byPlace(network([]float64{1e12}), stochastic.Options{})
		b := testenv.Must(engine.StepBias(s))
		eachRun(t, engine, s, 1, 1, func(r *stochastic.Realization) {
			i := slices.Index(m.Compartments, "I")
			testenv.Near(t, name+": growth", math.Log(float64(r.Row(0, 30)[i])/float64(r.Row(0, 20)[i]))/10, b.Growth, 0.002*b.Growth)
		})

		const runs = 12_000
		s = &metapop.Scenario{Model: m, Days: 300, Introductions: cases(0, 1)}
		b = testenv.Must(engine.StepBias(s))
		runner := engine.NewRunner()
		// A variable may outlast the cases, so a line has ended only after some days without any.
		lastCase := 0
		runner.Watch = func(day int, r *stochastic.Realization) bool {
			if day == 1 || r.Groups[0].Prevalence > 0 {
				lastCase = day
			}
			return day < lastCase+3 && r.Groups[0].Prevalence < 20
		}
		died := 0.0
		for run := range runs {
			if testenv.Must(runner.Run(t.Context(), s, 1, run)).Extinct {
				died++
			}
		}
		checkShare(t, name+": the chance of dying out", died, runs, b.DiesOut)
	}
}

func TestTheStepBiasFollowsTheScenario(t *testing.T) {
	for name, c := range map[string]struct {
		change func(s *metapop.Scenario)
		growth float64
	}{
		"immunity": {func(s *metapop.Scenario) { s.Initial = []metapop.Initial{{Compartment: "R", Count: 5e5}} }, 0.25},
		"decline":  {func(s *metapop.Scenario) { s.Parameters[0].Value = 0.1 }, -0.15},
		"a variable that scales transmission": {func(s *metapop.Scenario) {
			s.Model.Equations = []metapop.Formula{{Name: "care", Expression: "0"}}
			s.Model.Transitions[0].Rate = "care * beta * I / N"
			s.Initial = []metapop.Initial{{Compartment: "care", Count: 0.5}}
		}, 0.25},
		"a pathogen in the water at the start": {func(s *metapop.Scenario) {
			s.Model = model(waterModel)
			s.Parameters = nil
			s.Initial = []metapop.Initial{{Compartment: "W", Count: 50}}
		}, (math.Sqrt(4.8*4.8+8) - 5.2) / 2}, // (r + 0.2)(r + 5) = 2
		"a faster place": {func(s *metapop.Scenario) {
			s.Parameters = append(s.Parameters, metapop.Setting{Name: "beta", Value: 1.5, Places: []int{1}})
		}, 1.25},
		"a late start of growth": {func(s *metapop.Scenario) {
			s.Parameters = append(s.Parameters, metapop.Setting{Name: "beta", Until: 5})
		}, 0.75},
		"late cases": {func(s *metapop.Scenario) {
			s.Introductions[0].Day = 20
			s.Parameters = append(s.Parameters, metapop.Setting{Name: "beta", Value: 0.5, From: 10})
		}, 0.25},
	} {
		s := sir(1, 0.25)
		c.change(s)
		testenv.Near(t, "growth with "+name, biasOf(s, 2).ContinuousGrowth, c.growth, 1e-9)
	}
	s := &metapop.Scenario{Model: flowModel("1e-6", ""), Days: 5}
	if b := biasOf(s, 2); b != nil {
		t.Errorf("where nobody can be infected, the bias is %v", b)
	}
}

func TestFewestStepsAreTheFewestThatWillDo(t *testing.T) {
	n := network([]float64{1e6, 1e5})
	for _, name := range []string{"seiiar", "seir", "seirndc", "sepia", "sidarthe", "sir", "sis", "tang"} {
		s := &metapop.Scenario{Model: builtin(name), Days: 30}
		steps := testenv.Must(stochastic.FewestSteps(n, s))
		testenv.Near(t, name+": the error in growth", biasOf(s, steps).GrowthError, 0, 0.01)
		if steps > 2 && testenv.Within(biasOf(s, steps-2).GrowthError, 0, 0.01) {
			t.Errorf("%s needs fewer than %d steps", name, steps)
		}
	}
	// Nothing grows at R0 = 1, but a step must still hold the rate of recovery.
	if steps := testenv.Must(stochastic.FewestSteps(n, sir(9, 9))); steps != 10 {
		t.Errorf("a rate of 9 a day gets %d steps", steps)
	}
}

func TestTheStepBiasFollowsTheContacts(t *testing.T) {
	// Two ages that never meet, of which the young have twice the contacts. The old, who are seeded, have R0 = 2.
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 10, Introductions: []metapop.Introduction{{Compartment: "I", Count: 1, Ages: metapop.SelectAges(1)}},
		Parameters: []metapop.Setting{{Name: "beta", Value: 0.8}, {Name: "gamma", Value: 0.2}},
		Ages: &metapop.Ages{
			Labels: []string{"young", "old", "nobody"}, Residents: [][]int64{{300, 700, 0}},
			Contacts: []metapop.Contacts{{Name: "day", Time: metapop.ByDay, Matrix: [][]float64{{4, 0, 0}, {0, 2, 0}, {0, 0, 1}}}},
		},
	}
	bias := testenv.Must(byPlace(network([]float64{1000}), stochastic.Options{}).StepBias(s))
	testenv.Near(t, "growth", bias.ContinuousGrowth, 0.6, 1e-9)
	testenv.Near(t, "the chance of dying out", bias.ContinuousDiesOut, 0.5, 1e-9)
	if got := bias.String(); !strings.Contains(got, "one case in I of the age group old dies out") {
		t.Errorf("the age is not named: %s", got)
	}

	// A case of any age is young, with R0 = 4, three times in ten. So is the case imagined where none is introduced.
	for _, introductions := range [][]metapop.Introduction{cases(0, 1), nil} {
		s.Introductions = introductions
		bias = testenv.Must(byPlace(network([]float64{1000}), stochastic.Options{}).StepBias(s))
		testenv.Near(t, "the mean chance of dying out", bias.ContinuousDiesOut, 0.3/4+0.7/2, 1e-9)
		if got := bias.String(); !strings.Contains(got, "on average over the ages of the first cases") {
			t.Errorf("the mean is not named: %s", got)
		}
	}
}
