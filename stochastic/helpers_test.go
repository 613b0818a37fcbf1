package stochastic_test

import (
	"fmt"
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
	"github.com/pendolo/pendolo/stochastic"
)

// network builds places named by their index, and links given as home, work and commuters.
func network(populations []float64, links ...[3]int) *mobility.Network {
	var places []odmatrix.Place
	for i, people := range populations {
		places = append(places, odmatrix.Place{ID: strconv.Itoa(i), Name: fmt.Sprint("place ", i), Population: people})
	}
	var flows []odmatrix.Flow
	for _, l := range links {
		flows = append(flows, odmatrix.Flow{Origin: strconv.Itoa(l[0]), Destination: strconv.Itoa(l[1]), Count: float64(l[2])})
	}
	return testenv.Must(mobility.New(places, flows))
}

// towns has a link that the fast stepper keeps as counts, links of individuals, and a remote place.
func towns() *mobility.Network {
	return network([]float64{900, 500, 300, 60}, [3]int{0, 1, stochastic.LargeLink}, [3]int{0, 2, 110}, [3]int{1, 0, 70}, [3]int{1, 2, 1}, [3]int{2, 1, 120}, [3]int{3, 2, 3})
}

func model(text string) *metapop.Model {
	return testenv.Must(metapop.ParseModel("test.yaml", []byte(text)))
}

func builtin(name string) *metapop.Model { return testenv.Must(metapop.Builtin(name)) }

func cases(place int, count float64) []metapop.Introduction {
	return []metapop.Introduction{{Place: place, Compartment: "I", Count: count}}
}

func everyLink(n *mobility.Network) []int { return stochastic.FirstRuns(len(n.Links())) }

// byPlace reports each place as its own group.
func byPlace(n *mobility.Network, options stochastic.Options) *stochastic.Engine {
	options.Groups = stochastic.FirstRuns(len(n.Places()))
	return testenv.Must(stochastic.NewEngine(n, options))
}

func eachRun(t *testing.T, engine *stochastic.Engine, s *metapop.Scenario, seed uint64, runs int, visit func(*stochastic.Realization)) {
	t.Helper()
	runner := engine.NewRunner()
	for run := range runs {
		r, err := runner.Run(t.Context(), s, seed, run)
		testenv.NoError(t, err)
		visit(r)
	}
}

func bothSteppers(t *testing.T, test func(t *testing.T, options stochastic.Options)) {
	t.Run("fast", func(t *testing.T) { test(t, stochastic.Options{}) })
	t.Run("plain", func(t *testing.T) { test(t, stochastic.Options{Plain: true}) })
}

// sample holds the values of several statistics across realizations.
type sample [][]float64

func (s *sample) add(values []float64) {
	if *s == nil {
		*s = make(sample, len(values))
	}
	for i, value := range values {
		(*s)[i] = append((*s)[i], value)
	}
}

// distance returns the largest difference between two samples, in standard errors, over the means and
// the variances of all statistics, and names it. A NaN stays, and fails the checks below.
func distance(a, b sample) (largest float64, where string) {
	compare := func(x, y []float64, what string) {
		meanX, varianceX := stat.MeanVariance(x, nil)
		meanY, varianceY := stat.MeanVariance(y, nil)
		z := math.Abs(meanX-meanY) / math.Sqrt(varianceX/float64(len(x))+varianceY/float64(len(y))+1e-12)
		if z > largest || math.IsNaN(z) {
			largest = z
			where = fmt.Sprintf("%s: %.5g against %.5g", what, meanX, meanY)
		}
	}
	for i := range a {
		compare(a[i], b[i], fmt.Sprint("mean of statistic ", i))
		compare(squaredDeviations(a[i]), squaredDeviations(b[i]), fmt.Sprint("variance of statistic ", i))
	}
	return largest, where
}

func squaredDeviations(values []float64) []float64 {
	mean := stat.Mean(values, nil)
	squares := make([]float64, len(values))
	for i, value := range values {
		squares[i] = (value - mean) * (value - mean)
	}
	return squares
}

// tolerance, in standard errors, allows for the few hundred statistics that a comparison has.
const tolerance = 4.5

// checkAlike fails unless two samples may come from one distribution.
func checkAlike(t *testing.T, a, b sample) {
	t.Helper()
	z, where := distance(a, b)
	testenv.Near(t, "the distance in the "+where, z, 0, tolerance)
}

// checkErrorShows fails unless a sample with a 2% error in transmission is told from a right one.
func checkErrorShows(t *testing.T, wrong, right sample) {
	t.Helper()
	if z, _ := distance(wrong, right); !(z > tolerance) {
		t.Errorf("a 2%% error in transmission passes, at %.1f standard errors", z)
	}
}

// checkShare fails unless a count is a likely binomial draw.
func checkShare(t *testing.T, what string, count, trials, p float64) {
	t.Helper()
	testenv.Near(t, what, count/trials, p, 3.5*math.Sqrt(p*(1-p)/trials))
}
