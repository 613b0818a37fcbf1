package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/testenv"
)

func forecastProblem(counts ...[]float64) ForecastProblem {
	generation := testenv.Must(NewGenerationTime("gamma", 4.7, 2.9))
	return ForecastProblem{
		Generation: generation.Weights()[1:], Persistence: 0.65, Step: 0.25, Pull: 0.05,
		Counts: [][][]float64{counts}, Places: []int{0}, Weeks: 4, Levels: []float64{0.05, 0.5, 0.95},
	}
}

// growing returns weekly counts that change by a constant factor.
func growing(first, factor float64, weeks int) (counts []float64) {
	for week := range weeks {
		counts = append(counts, math.Round(first*math.Pow(factor, float64(week))))
	}
	return counts
}

func TestTheWeightedIntervalScoreIsThatOfItsIntervals(t *testing.T) {
	// One 80% interval from 4 to 10 with the median 6, and 13 observed: (|13 - 6| / 2 + 0.1 (6 + 10 × 3)) / 1.5.
	testenv.Near(t, "score", WeightedIntervalScore([]float64{0.1, 0.5, 0.9}, []float64{4, 6, 10}, 13), 7.1/1.5, 1e-12)
}

func TestTheFlatForecastSpreadsAsARandomWalk(t *testing.T) {
	// Steps of 10 leave 0, 20 or 40 after four weeks, with the chances 6, 8 and 2 in 16.
	got := FlatForecast([]float64{30, 40, 30, 40, 30}, 4, []float64{0.01, 0.25, 0.5, 0.6, 0.99})
	if !slices.Equal(got[0], []float64{20, 20, 30, 40, 40}) || !slices.Equal(got[3], []float64{0, 10, 30, 30, 70}) {
		t.Errorf("got %v", got)
	}
}

func TestTheForecastsRIsThatOfEulerAndLotka(t *testing.T) {
	for _, factor := range []float64{0.75, 1, 1.4} {
		problem := forecastProblem(growing(1e5, factor, 16))
		problem.Persistence = 1
		problem.Pull = 0
		got := testenv.Must(Forecast(problem))[0][0]
		want := testenv.Must(GenerationTimeFromWeights(problem.Generation)).Reproduction(math.Log(factor) / 7)
		testenv.Near(t, "R over the closed form", got.R.Estimate/want, 1, 0.01)
		testenv.Near(t, "next week over the trend", got.Quantiles[0][1]/(1e5*math.Pow(factor, 16)), 1, 0.015)
	}
}

func TestFaultyWeeksHardlyMoveAForecast(t *testing.T) {
	clean := testenv.Must(Forecast(forecastProblem(growing(5000, 1.05, 16))))[0][0]
	for _, factor := range []float64{8, 0, -1, math.NaN()} {
		for _, week := range []int{12, 14} {
			counts := growing(5000, 1.05, 16)
			counts[week] *= factor
			got := testenv.Must(Forecast(forecastProblem(counts)))[0][0]
			testenv.Near(t, "median over that of clean counts", got.Quantiles[0][1]/clean.Quantiles[0][1], 1, 0.15)
			if named := slices.Concat(got.Skipped, got.HighOutliers); !math.IsNaN(factor) && !slices.Equal(named, []int{week}) {
				t.Errorf("week %d times %g: named %v", week, factor, named)
			}
		}
	}
}

func TestDeathsRiseAfterCasesDid(t *testing.T) {
	problem := forecastProblem(append(growing(1e4, 1, 13), 16000, 26000, 40000))
	problem.Counts = append(problem.Counts, [][]float64{append(growing(200, 1, 14), 215, 250)})
	alone := testenv.Must(Forecast(problem))[1][0].Quantiles[2][1]
	problem.Delays = []float64{0, 20}
	if following := testenv.Must(Forecast(problem))[1][0].Quantiles[2][1]; !(following > 1.3*alone) {
		t.Errorf("%g deaths after cases, and %g alone", following, alone)
	}
}

func TestASmallPlaceBorrowsTheGrowthOfTheOthers(t *testing.T) {
	small := append(growing(6, 1, 14), 8, 7)
	large := append(growing(3000, 1, 12), growing(4200, 1.4, 4)...)
	alone := testenv.Must(Forecast(forecastProblem(small)))[0][0].Quantiles[1][1]
	if sharing := testenv.Must(Forecast(forecastProblem(small, large, large)))[0][0].Quantiles[1][1]; !(sharing > alone) {
		t.Errorf("%g beside growing places, and %g alone", sharing, alone)
	}
}

func TestAForecastRunsOutOfSusceptibles(t *testing.T) {
	problem := forecastProblem(growing(100, 1.6, 10))
	free := testenv.Must(Forecast(problem))[0][0].Quantiles[3]
	problem.Susceptible = 20000
	if bound := testenv.Must(Forecast(problem))[0][0].Quantiles[3]; !(bound[1] < free[1]/3 && bound[2] <= 20000) {
		t.Errorf("%v with few susceptibles, and %v without a limit", bound, free)
	}
}

func TestAnyCountsGiveOrderedFiniteQuantiles(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 0))
	for range 100 {
		counts := make([]float64, 1+random.IntN(20))
		size := math.Pow(10, 9*random.Float64()-2)
		for week := range counts {
			count := distuv.Poisson{Lambda: size * math.Exp(random.NormFloat64()), Src: random}.Rand()
			counts[week] = count * []float64{1, 1, 1, 1, 1, 0, -1, 100, 0.013, math.NaN()}[random.IntN(10)]
		}
		counts[len(counts)-1] = math.Floor(size)
		problem := forecastProblem(counts, counts, counts)
		problem.Levels = ForecastLevels()
		problem.Weeks = 26
		for _, quantiles := range testenv.Must(Forecast(problem))[0][0].Quantiles {
			if !slices.IsSorted(quantiles) || !(quantiles[0] >= 0 && quantiles[22] < math.Inf(1)) {
				t.Fatalf("%v gives %v", counts, quantiles)
			}
		}
	}
}

func TestABandOfCountsIsSkewedAndItsQuantilesAgree(t *testing.T) {
	var c Curve
	c.Band = []Interval{{99, c.bound(99, -120), c.bound(99, 120)}}
	band := c.Band[0]
	testenv.Near(t, "width", band.High-band.Low, 240, 1e-9)
	testenv.Near(t, "geometric mean of the ends", math.Sqrt((1+band.Low)*(1+band.High)), 100, 1e-9)
	for i, got := range c.Quantiles([]int{0}, []float64{0.025, 0.5, 0.975}) {
		testenv.Near(t, "quantile", got, []float64{band.Low, 99, band.High}[i], 1e-9)
	}
}
