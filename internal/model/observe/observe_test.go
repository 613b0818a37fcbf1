package observe

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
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

func TestDrawnCountsHaveTheirMeanAndVariance(t *testing.T) {
	source := rand.NewPCG(3, 4)
	for _, noise := range []Noise{{0}, {0.2}} {
		counts := make([]float64, 100_000)
		for i := range counts {
			counts[i] = noise.Draw(30, source)
		}
		mean, variance := stat.MeanVariance(counts, nil)
		testenv.Near(t, "the mean", mean, 30, 0.15)
		testenv.Near(t, "the variance", variance, noise.Variance(30), 0.02*variance)
	}
}

func TestAReportIsTheDelayedShareOfItsDays(t *testing.T) {
	quantity := []float64{0, 10, 20, 40, 80, 160, 320, 640, 1280}
	delay := []float64{0, 0.75, 0.25}
	for _, c := range []struct {
		Reporting
		day  int
		want float64
	}{
		{Reporting{Share: 1, Period: 1}, 3, 40},
		{Reporting{Share: 0.5, Period: 1, Delay: FixedDelay(2)}, 3, 5},
		{Reporting{Share: 1, Period: 1, Delay: delay}, 4, 0.75*40 + 0.25*20},
		{Reporting{Share: 1, Period: 2, Delay: delay}, 4, 35 + 17.5},
		{Reporting{Share: 1, Period: 1, Backlog: 3}, 3, 70},
		{Reporting{Share: 1, Period: 2, Weekdays: []float64{0, 2, 1, 1, 1, 1, 1}}, 8, 2 * 1280},
	} {
		testenv.Near(t, fmt.Sprintf("%+v", c), c.Expected(quantity, c.day), c.want, 1e-12)
	}
}

func TestTheEffectsOfWeekdaysAreFoundDespiteGrowthAndGaps(t *testing.T) {
	want := []float64{1.4, 1.2, 1.1, 1.1, 1, 0.7, 0.5}
	values := make([]float64, 50)
	for day := range values {
		values[day] = 1000 * math.Exp(0.15*float64(day)) * want[day%Week]
	}
	values[20] = math.NaN()
	for day, got := range WeekdayFactors(values) {
		testenv.Near(t, fmt.Sprint("the factor of day ", day), got, want[day], 1e-3)
	}
	if WeekdayFactors(values) == nil || WeekdayFactors(values[:10]) != nil {
		t.Error("50 days must give factors, and 10 none")
	}
}
