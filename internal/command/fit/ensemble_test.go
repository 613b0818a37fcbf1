package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

const walkingFit = `method: ensemble
model: sir
nodes: nodes.csv
flows: flows.csv
start: 2020-01-01
parameters: {gamma: 0.2}
data: cases.csv
observe: {new_I: {column: cases, reporting: 0.5, delay: 2}}
likelihood: poisson
members: 60
workers: 1
estimate:
  beta: {distribution: lognormal, mean: 0.4, sd: 0.1, walk: {every: 14, sd: 0.4, local: 0.1}}
  I(0): {distribution: lognormal, mean: 60, sd: 40}
`

func runEnsemble(t *testing.T, spec *fitspec.Fit) (*posterior, PosteriorSummary) {
	t.Helper()
	result, err := calibrate.Ensemble(t.Context(), ensembleProblem(spec, func() {}), spec.Ensemble)
	testenv.NoError(t, err)
	p, err := replay(t.Context(), spec, &result.Posterior, &observe.Noise{Dispersion: result.Dispersion}, func() {})
	testenv.NoError(t, err)
	return p, p.summarizeEnsemble(result)
}

// The data come from the plain stepper and gonum's samplers, with beta 0.4 and, from day 14, 0.2.
func TestAnEnsembleFollowsAFallInTransmission(t *testing.T) {
	like := mustLoad(t, walkingFit, byProvince("cases", 3, 42, rising))
	truth := &metapop.Scenario{Model: like.Scenario.Model, Days: 42, Parameters: []metapop.Setting{
		{Name: "gamma", Value: 0.2}, {Name: "beta", Value: 0.4}, {Name: "beta", Value: 0.2, From: 14},
	}}
	for place, count := range []float64{90, 60, 30} {
		truth.Initial = append(truth.Initial, metapop.Initial{Place: place, Compartment: "I", Count: count})
	}
	engine := testenv.Must(stochastic.NewEngine(like.Scenario.Network, stochastic.Options{Plain: true, Groups: like.Scenario.Groups}))
	r := testenv.Must(engine.NewRunner().Run(t.Context(), truth, 5, 0))
	const newI = 4
	source := rand.NewPCG(1, 1)
	p, summary := runEnsemble(t, mustLoad(t, walkingFit, byProvince("cases", 3, 42, func(province, day int) float64 {
		return distuv.Poisson{Lambda: 1e-9 + 0.5*float64(r.Row(1+province, day-2)[newI]), Src: source}.Rand()
	})))
	want := map[string]float64{"beta": 0.4, "beta from 2020-01-15": 0.2, "beta from 2020-01-29": 0.2, "I(0) in East": 90, "I(0) in West": 30}
	for _, m := range summary.Parameters {
		if value, ok := want[m.Column]; ok {
			delete(want, m.Column)
			if !(m.Low < value && value < m.High) || !m.Determined {
				t.Errorf("%s is %s, want %g", m.Column, m.Range, value)
			}
		}
	}
	if len(want) > 0 || !summary.Converged || !(summary.RelativeError < 0.12) {
		t.Errorf("%v are missing; converged: %v; the errors sum to %v", want, summary.Converged, summary.RelativeError)
	}
	testenv.Near(t, "the infections", summary.Infections.Estimate/float64(r.FinalSize), 1, 0.05)

	// In sir, R0 is beta / gamma, and R that times the susceptible share.
	h := p.histories[0]
	testenv.Near(t, "R0 at first", h.course.basic[0][0], h.values[0]/0.2, 1e-9)
	testenv.Near(t, "R0 in the North from day 14", h.course.basic[2][14], h.values[2]/0.2, 1e-9)
	testenv.Near(t, "R there at the end", h.course.effective[2][42], h.values[5]/0.2*(1-h.course.infections[2]/4000), 1e-9)
}

func TestMembersThatDieOutAreSimulatedAgainWithAWarning(t *testing.T) {
	const file = "method: ensemble\nmodel: sir\npopulation: 20000\nstart: 2020-01-01\nparameters: {gamma: 0.2}\ninitial: {I: 1}\n" +
		"data: cases.csv\nobserve: {new_I: cases}\nestimate: {beta: [0.25, 0.8]}\n"
	counts := "date,cases\n"
	for day := 10; day < 30; day++ {
		counts += fmt.Sprintf("2020-01-%d,%.0f\n", day+1, 0.8*math.Exp(0.2*float64(day)))
	}
	_, summary := runEnsemble(t, mustLoad(t, file, counts))
	testenv.Near(t, "beta", summary.Parameters[0].Estimate, 0.42, 0.03)
	if !strings.Contains(strings.Join(summary.Warnings, "\n"), "died out by chance") {
		t.Errorf("warnings: %q", summary.Warnings)
	}
}

// growing is a fit of counts that double each week in a population too large to run out. Its walk has no steps of its own.
const growing = `method: ensemble
model: sir
population: 100000000
start: 2020-01-01
parameters: {gamma: 0.2}
initial: {I: 100}
data: cases.csv
observe: {new_I: cases}
members: 40
forecast: 21
estimate:
`

func doublingWeekly() string {
	counts := "date,cases\n"
	for day := 1; day <= 28; day++ {
		counts += fmt.Sprintf("2020-01-%02d,%.0f\n", day+1, 30*math.Exp(0.1*float64(day)))
	}
	return counts
}

func TestAForecastKeepsSevenTenthsOfLogREachWeek(t *testing.T) {
	p, _ := runEnsemble(t, mustLoad(t, growing+"  beta: {low: 0.2, high: 0.5, walk: {from: 28, sd: 1e-9}}", doublingWeekly()))
	for _, h := range p.histories {
		logR := math.Log(h.values[0] / 0.2)
		testenv.Near(t, "log R at the end of the data", logR, math.Log(1.5), 0.15)
		for _, beta := range h.values[1:] {
			logR *= 0.7
			testenv.Near(t, "log R of the next week", math.Log(beta/0.2), logR, 1e-3)
		}
	}
	if steps := len(p.histories[0].values) - 1; steps != 3 {
		t.Errorf("the walk has %d steps", steps)
	}
}

func TestAForecastLeavesAWalkAloneIfRIsNotProportionalToIt(t *testing.T) {
	file := strings.Replace(growing, "{gamma: 0.2}", "{beta: 0.3}", 1) + "  gamma: {low: 0.1, high: 0.3, walk: {from: 28, sd: 1e-9}}"
	p, _ := runEnsemble(t, mustLoad(t, file, doublingWeekly()))
	values := p.histories[0].values
	testenv.Near(t, "the last gamma", values[len(values)-1], values[0], 1e-6)
}
