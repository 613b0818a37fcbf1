package observe

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestOnlySumsOfPeopleHaveAUnit(t *testing.T) {
	for expression, want := range map[string]string{"N - S": "People", "0.4 * new_I": "People a day", "I / N": "", "beta * I": "", "2": ""} {
		if got := testenv.Must(ParseQuantity(expression, []string{"S", "I"})).Unit; got != want {
			t.Errorf("%s has the unit %q, want %q", expression, got, want)
		}
	}
}

func TestSquaredDevianceResidualsAreTheLikelihoodRatio(t *testing.T) {
	for _, noise := range []Noise{{0}, {0.3}} {
		for _, pair := range [][2]float64{{3.5, 0}, {3.5, 7}, {900, 850}} {
			mean, count := pair[0], pair[1]
			where := fmt.Sprintf(" of %v at %v", noise, pair)
			r, slope := noise.Residual(mean, count)
			testenv.Near(t, "the deviance"+where, r*r, 2*(noise.LogLikelihood(count, count)-noise.LogLikelihood(mean, count)), 1e-5)
			moved, _ := noise.Residual(mean+1e-5, count)
			testenv.Near(t, "the slope"+where, slope, (moved-r)/1e-5, 1e-5)
		}
	}
	testenv.Near(t, "Poisson", Noise{}.LogLikelihood(3.5, 7), distuv.Poisson{Lambda: 3.5}.LogProb(7), 1e-5)
	// Size 1 is the geometric distribution.
	testenv.Near(t, "geometric", Noise{1}.LogLikelihood(3, 2), math.Log(0.25*0.75*0.75), 1e-5)
	testenv.Near(t, "the variance", Noise{0.25}.Variance(8), 24, 1e-4)
}

func TestTheDispersionOfGeneratedCountsIsRecovered(t *testing.T) {
	const n = 20_000
	source := rand.NewPCG(1, 2)
	counts := make([]float64, n)
	for i := range counts {
		counts[i] = distuv.Poisson{Lambda: 50 * distuv.Gamma{Alpha: 5, Beta: 5, Src: source}.Rand(), Src: source}.Rand()
	}
	got := LikeliestNoise(slices.Repeat([]float64{50}, n), counts, slices.Repeat([]float64{1}, n))
	testenv.Near(t, "the dispersion", got.Dispersion, 0.2, 0.006)
}
