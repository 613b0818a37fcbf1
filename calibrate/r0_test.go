package calibrate_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

// italyDaily are Italy's new cases from 21 February to 6 March 2020 (Johns Hopkins CSSE, CC BY 4.0).
var italyDaily = []float64{17, 42, 93, 74, 93, 131, 202, 233, 240, 566, 342, 466, 587, 769, 778}

func generationTime(t *testing.T, family string, mean, sd float64) calibrate.GenerationTime {
	t.Helper()
	g, err := calibrate.NewGenerationTime(family, mean, sd)
	testenv.NoError(t, err)
	return g
}

// referenceRow is a row of a table of results from other programs.
type referenceRow map[string]string

// number is NaN for R's NA.
func (r referenceRow) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func referenceRows(t *testing.T, path string) []referenceRow {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, path))
	testenv.NoError(t, err)
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	testenv.NoError(t, err)
	rows := make([]referenceRow, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = referenceRow{}
		for column, name := range records[0] {
			rows[i][name] = record[column]
		}
	}
	return rows
}

func TestGenerationTimesKeepTheirMoments(t *testing.T) {
	// Rounding to days adds 1/12 to the variance, and sharing between two days adds 1/6.
	for family, added := range map[string]float64{"lognormal": 1. / 12, "gamma": 1. / 12, "weibull": 1. / 12, "shifted-gamma": 1. / 6} {
		weights := generationTime(t, family, 12, 3).Weights()
		testenv.Near(t, family+" total", floats.Sum(weights[1:]), 1, 1e-12)
		discrete, err := calibrate.GenerationTimeFromWeights(weights[1:])
		testenv.NoError(t, err)
		mean, sd := discrete.Moments()
		testenv.Near(t, family+" mean", mean, 12, 0.003)
		testenv.Near(t, family+" sd", sd, math.Sqrt(9+added), 0.006)
	}
}

func TestImpossibleGenerationTimesAreRefused(t *testing.T) {
	for _, bad := range []struct {
		family   string
		mean, sd float64
	}{{"gama", 5, 2}, {"gamma", 0, 2}, {"gamma", 5, 0}, {"weibull", math.NaN(), 1}, {"lognormal", 1e9, 1}, {"lognormal", 0.01, 0.001}, {"shifted-gamma", 1, 1}} {
		if _, err := calibrate.NewGenerationTime(bad.family, bad.mean, bad.sd); !fault.Is(err) {
			t.Errorf("%v: got %v", bad, err)
		}
	}
	for _, bad := range [][]float64{nil, {0, 0}, {2, -1}, {math.NaN()}, {math.Inf(1)}} {
		if _, err := calibrate.GenerationTimeFromWeights(bad); !fault.Is(err) {
			t.Errorf("%v: got %v", bad, err)
		}
	}
}

func TestExactDoublingGivesTheClosedForm(t *testing.T) {
	threeDays, _ := calibrate.GenerationTimeFromWeights([]float64{0, 0, 1})
	e, err := calibrate.R0FromGrowth([]float64{5, 10, 20, 40, 80, 160}, threeDays, calibrate.R0Options{})
	testenv.NoError(t, err)
	testenv.Near(t, "rate", e.Rate.Estimate, math.Ln2, 1e-12)
	testenv.Near(t, "R0", e.R0.Estimate, 8, 1e-10)
	if e.Quasi != e.R0 {
		t.Errorf("with no scatter, the quasi-Poisson interval %v should be Poisson's %v", e.Quasi, e.R0)
	}
}

func TestItalyGivesTheFiguresOfR(t *testing.T) {
	g := generationTime(t, "lognormal", 4.7, 2.9)
	growth, _ := calibrate.R0FromGrowth(italyDaily, g, calibrate.R0Options{})
	testenv.Near(t, "rate", growth.Rate.Estimate, 0.204092, 1e-6)
	testenv.Near(t, "growth R0", growth.R0.Estimate, 2.290643, 1e-6)
	testenv.Near(t, "dispersion", growth.Dispersion, 19.97855, 1e-4)
	ml, _ := calibrate.R0FromLikelihood(italyDaily, g, calibrate.R0Options{})
	testenv.Near(t, "ML R0", ml.R0.Estimate, 2.361945, 1e-6)
	testenv.Near(t, "ML low", ml.R0.Low, 2.294462, 2e-5)
	testenv.Near(t, "ML high", ml.R0.High, 2.430740, 2e-5)
}

// Baldanza (2020) gives 3.60 [3.53, 3.67] and 3.10 [3.04, 3.17].
func TestCumulativeCountsAndTheConventionsOfPackageR0GiveThePublishedFigures(t *testing.T) {
	cumulative := []float64{3, 20, 62, 155, 229, 322, 453, 655, 888, 1128, 1694, 2036, 2502, 3089, 3858}
	g := generationTime(t, "lognormal", 4.7, 2.6)
	options := calibrate.R0Options{PackageR0: true}
	growth, _ := calibrate.R0FromGrowth(cumulative, g, options)
	ml, _ := calibrate.R0FromLikelihood(cumulative, g, options)
	got := []float64{growth.R0.Estimate, growth.R0.Low, growth.R0.High, ml.R0.Estimate, ml.R0.Low, ml.R0.High}
	for i, want := range []float64{3.60, 3.53, 3.67, 3.10, 3.04, 3.17} {
		testenv.Near(t, "figure "+strconv.Itoa(i), got[i], want, 0.005)
	}
}

func TestR0MatchesTheReference(t *testing.T) {
	for _, row := range referenceRows(t, "reference/r0.csv") {
		var cases []float64
		for field := range strings.FieldsSeq(row["input"]) {
			count, _ := strconv.ParseFloat(field, 64)
			cases = append(cases, count)
		}
		g := generationTime(t, "lognormal", 4.7, row.number("gt_sd"))
		growth, _ := calibrate.R0FromGrowth(cases, g, calibrate.R0Options{})
		ml, _ := calibrate.R0FromLikelihood(cases, g, calibrate.R0Options{})
		growthR, _ := calibrate.R0FromGrowth(cases, g, calibrate.R0Options{PackageR0: true})
		mlR, _ := calibrate.R0FromLikelihood(cases, g, calibrate.R0Options{PackageR0: true})
		for column, got := range map[string]float64{
			"r": growth.Rate.Estimate, "r_lo": growth.Rate.Low, "r_hi": growth.Rate.High,
			"EG_point_mass": growth.R0.Estimate, "pearson_dispersion": growth.Dispersion,
			"EG": growthR.R0.Estimate, "EG_lo": growthR.R0.Low, "EG_hi": growthR.R0.High,
			"WP_eq2_15": ml.R0.Estimate, "WP_95_lo": ml.R0.Low, "WP_95_hi": ml.R0.High,
			"WP_drop3_84_lo": mlR.R0.Low, "WP_drop3_84_hi": mlR.R0.High,
		} {
			want := row.number(column)
			testenv.Near(t, row["place"]+" "+row["reading"]+" "+column, got, want, 2e-5*want)
		}
	}
}

func TestGenerationWeightsMatchTheReference(t *testing.T) {
	for _, row := range referenceRows(t, "reference/generation-time-weights.csv") {
		weights := generationTime(t, "lognormal", row.number("gt_mean"), row.number("gt_sd")).Weights()
		testenv.Near(t, "lag "+row["lag"], weights[int(row.number("lag"))], row.number("weight"), 1e-12)
	}
}

func TestLikelihoodIntervalsCoverABranchingProcess(t *testing.T) {
	const truth, trials = 1.8, 1000
	g := generationTime(t, "gamma", 4, 2)
	source := rand.NewPCG(1, 1)
	covered, sum := 0.0, 0.0
	for range trials {
		cases := []float64{50}
		for day := 1; day < 20; day++ {
			cases = append(cases, 0)
			mean := 0.0
			for lag, w := range g.Weights()[:min(day+1, len(g.Weights()))] {
				mean += truth * w * cases[day-lag]
			}
			cases[day] = distuv.Poisson{Lambda: mean, Src: source}.Rand()
		}
		e, _ := calibrate.R0FromLikelihood(cases, g, calibrate.R0Options{})
		sum += e.R0.Estimate
		if e.R0.Low <= truth && truth <= e.R0.High {
			covered++
		}
	}
	testenv.Near(t, "mean estimate", sum/trials, truth, 0.005*truth)
	testenv.Near(t, "coverage", covered/trials, 0.95, 0.02)
}

func TestOnlyQuasiPoissonIntervalsCoverOverdispersedCounts(t *testing.T) {
	const rate, dispersion, trials = 0.2, 10, 500
	g := generationTime(t, "gamma", 4, 2)
	source := rand.NewPCG(2, 2)
	var poisson, quasi float64
	for range trials {
		cases := make([]float64, 15)
		for day := range cases {
			cases[day] = dispersion * distuv.Poisson{Lambda: 60 * math.Exp(rate*float64(day)) / dispersion, Src: source}.Rand()
		}
		e, _ := calibrate.R0FromGrowth(cases, g, calibrate.R0Options{})
		if e.Rate.Low <= rate && rate <= e.Rate.High {
			poisson++
		}
		if e.QuasiRate.Low <= rate && rate <= e.QuasiRate.High {
			quasi++
		}
	}
	testenv.Near(t, "quasi-Poisson coverage", quasi/trials, 0.95, 0.025)
	testenv.Near(t, "Poisson coverage", poisson/trials, math.Erf(1.96/math.Sqrt(2*dispersion)), 0.06)
}

func TestSparseSeriesGiveAFiniteEstimateOrAReason(t *testing.T) {
	g := generationTime(t, "lognormal", 4.7, 2.9)
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		cases := make([]float64, random.IntN(40))
		for range min(len(cases), random.IntN(4)) {
			cases[random.IntN(len(cases))] = math.Pow(10, float64(random.IntN(7)))
		}
		growth, growthErr := calibrate.R0FromGrowth(cases, g, calibrate.R0Options{})
		ml, mlErr := calibrate.R0FromLikelihood(cases, g, calibrate.R0Options{})
		for _, result := range []struct {
			calibrate.R0Estimate
			err error
		}{{growth.R0Estimate, growthErr}, {ml, mlErr}} {
			r0, quasi := result.R0, result.Quasi
			ordered := quasi.Low <= r0.Low && r0.Low <= r0.Estimate && r0.Estimate <= r0.High && r0.High <= quasi.High
			if !fault.Is(result.err) && (!ordered || math.IsInf(r0.High, 0)) {
				t.Fatalf("%v: got %v and %v, error %v", cases, r0, quasi, result.err)
			}
		}
	}
}

// The bounds are SciPy's roots of deviance = dispersion t², with 3 degrees of freedom.
func TestQuasiLikelihoodIntervalSpendsOneDegreeOfFreedom(t *testing.T) {
	oneDay := testenv.Must(calibrate.GenerationTimeFromWeights([]float64{1}))
	e := testenv.Must(calibrate.R0FromLikelihood([]float64{10, 30, 20, 70, 40}, oneDay, calibrate.R0Options{}))
	testenv.Near(t, "dispersion", e.Dispersion, 47.1974206, 1e-6)
	testenv.Near(t, "low", e.Quasi.Low, 0.1112760, 1e-6)
	testenv.Near(t, "high", e.Quasi.High, 4.7249315, 1e-6)
}

func TestCasesWithoutOffspringBoundR0FromAbove(t *testing.T) {
	oneDay := testenv.Must(calibrate.GenerationTimeFromWeights([]float64{1}))
	e := testenv.Must(calibrate.R0FromLikelihood([]float64{10, 0, 0}, oneDay, calibrate.R0Options{}))
	// The log-likelihood is -10 R0, and may fall by 1.92.
	testenv.Near(t, "high", e.R0.High, 0.19207294, 1e-8)
}
