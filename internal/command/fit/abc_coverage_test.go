package fit

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

var (
	epidemics = flag.Int("epidemics", 16, "generate so many epidemics for the test of coverage")
	particles = flag.Int("particles", 60, "fit each with so many particles")
)

const generatedFit = towns + `parameters: {gamma: 0.2}
data: cases.csv
observe: {new_I: cases}
delay: 2
window: 5
estimate: {beta: [0.35, 0.75], introduction: [0, 14], reporting: [0.1, 0.9]}
workers: 1
`

// generate simulates reported cases with the plain stepper and gonum's binomials, so that it shares no
// sampler with the fit.
func generate(t *testing.T, like *fitspec.Fit, truth []float64, seed uint64) string {
	t.Helper()
	engine, err := stochastic.NewEngine(like.Scenario.Network, stochastic.Options{Plain: true, Groups: like.Scenario.Groups})
	if err != nil {
		t.Fatal(err)
	}
	r, err := engine.NewRunner().Run(t.Context(), &metapop.Scenario{
		Model: like.Scenario.Model, Days: 39, Parameters: []metapop.Setting{{Name: "gamma", Value: 0.2}, {Name: "beta", Value: truth[0]}},
		Introductions: []metapop.Introduction{{Compartment: "I", Count: 10, Day: int(truth[1])}},
	}, seed, 7)
	if err != nil {
		t.Fatal(err)
	}
	const newI = 4
	source := rand.NewPCG(seed, 1)
	return byProvince("cases", 15, 39, func(province, day int) float64 {
		return distuv.Binomial{N: float64(r.Row(1+province, day-2)[newI]), P: truth[2], Src: source}.Rand()
	})
}

// The true values are drawn from the priors, so exact 95% intervals would cover them 95% of the time.
func TestGeneratedEpidemicsAreRecoveredAndCovered(t *testing.T) {
	like := mustLoad(t, generatedFit, byProvince("cases", 15, 39, rising))
	source := rand.New(rand.NewPCG(1, 2))
	var covered, misses, widths [3][]float64
	for seed := range uint64(*epidemics) {
		truth := []float64{0.35 + 0.4*source.Float64(), float64(source.IntN(15)), 0.1 + 0.8*source.Float64()}
		file := fmt.Sprintf("%sseed: %d\nparticles: %d", generatedFit, seed, *particles)
		for i, p := range mustRun(t, file, generate(t, like, truth, 1000+seed)).summarizeABC().Parameters {
			hit := 0.0
			if p.Low <= truth[i] && truth[i] <= p.High {
				hit = 1
			}
			covered[i] = append(covered[i], hit)
			misses[i] = append(misses[i], math.Abs(p.Estimate-truth[i]))
			widths[i] = append(widths[i], p.High-p.Low)
		}
	}
	for i, priorWidth := range []float64{0.4, 14, 0.8} {
		coverage := stat.Mean(covered[i], nil)
		miss := stat.Mean(misses[i], nil)
		width := stat.Mean(widths[i], nil)
		t.Logf("%s: coverage %.3f, mean error %.3g, mean width %.3g", like.Unknowns[i].Name, coverage, miss, width)
		// The prior's median would miss by a quarter of its width.
		if coverage < 0.95-3*math.Sqrt(0.95*0.05/float64(*epidemics)) || !(miss <= priorWidth/8 && width <= priorWidth*0.55) {
			t.Errorf("%s is not recovered", like.Unknowns[i].Name)
		}
	}
}
