package calibrate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

func exponentialCounts(days int, first, rate float64) []float64 {
	counts := make([]float64, days)
	for day := range counts {
		counts[day] = first * math.Exp(rate*float64(day))
	}
	return counts
}

func lombardyColumn(t *testing.T, column string) (values []float64) {
	t.Helper()
	for _, row := range referenceRows(t, "data/cases/dpc-regions-2020.csv") {
		if row["denominazione_regione"] == "Lombardia" && row["data"] < "2020-06" {
			values = append(values, row.number(column))
		}
	}
	return values
}

func TestCoriSettlesOnTheEulerLotkaValue(t *testing.T) {
	g := generationTime(t, "gamma", 5, 2)
	estimates, err := calibrate.RtCori(exponentialCounts(60, 1e4, 0.1), g, calibrate.CoriOptions{})
	testenv.NoError(t, err)
	if first := estimates[0].Day; first != 7 {
		t.Errorf("the first window ends on day %d, want 7", first)
	}
	testenv.Near(t, "Rt", estimates[len(estimates)-1].Estimate, g.Reproduction(0.1), 1e-6)
}

func TestCoriLeavesOutWindowsThatWouldRepeatThePrior(t *testing.T) {
	cases := make([]float64, 32)
	cases[0], cases[31] = 1, 1
	g := generationTime(t, "shifted-gamma", 4.7, 2.9)
	estimates, err := calibrate.RtCori(cases, g, calibrate.CoriOptions{})
	if err != nil || estimates[len(estimates)-1].Day > 14 {
		t.Errorf("got %v, %v", estimates, err)
	}
	cases[0] = 0
	if _, err := calibrate.RtCori(cases, g, calibrate.CoriOptions{}); !fault.Is(err) {
		t.Errorf("a lone last case gave %v", err)
	}
}

func TestCoriMatchesEpiEstim(t *testing.T) {
	rows := referenceRows(t, "reference/rt-cori.csv")
	estimates, err := calibrate.RtCori(lombardyColumn(t, "nuovi_positivi"), generationTime(t, "shifted-gamma", 4.7, 2.9), calibrate.CoriOptions{})
	if err != nil || len(estimates) != len(rows) {
		t.Fatalf("got %d estimates for %d: %v", len(estimates), len(rows), err)
	}
	for i, row := range rows {
		testenv.Near(t, "day", float64(estimates[i].Day+1), row.number("t_end"), 0)
		testenv.Near(t, row["date_end"], estimates[i].Estimate, row.number("mean"), 1e-7)
		testenv.Near(t, row["date_end"]+" low", estimates[i].Low, row.number("q025"), 1e-7)
		testenv.Near(t, row["date_end"]+" high", estimates[i].High, row.number("q975"), 1e-7)
	}
}

func TestLogLinearIsExactOnExponentialCounts(t *testing.T) {
	active := exponentialCounts(12, 500, -0.02)
	active[0] = 0
	e, err := calibrate.RtLogLinear(active, calibrate.LogLinearOptions{Duration: 10, Tests: exponentialCounts(12, 9, 0.3)})
	if err != nil || len(e.Rt) != 7 || e.Rt[0].Day != 3 {
		t.Fatalf("got %v, %v", e, err)
	}
	for _, rt := range e.Rt {
		testenv.Near(t, "low", rt.Low, 0.8, 1e-10)
		testenv.Near(t, "high", rt.High, 0.8, 1e-10)
	}
	testenv.Near(t, "log-linear error", e.LogLinearMSE, 0, 1e-15)
	testenv.Near(t, "Poisson error", e.PoissonMSE, 0, 1e-15)
	if !(e.LinearMSE > 1e-3) {
		t.Errorf("the straight line should miss: %+v", e)
	}
}

func TestLogLinearIntervalsCoverAsDocumented(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	active := exponentialCounts(4000, 1000, 0.001)
	for day := range active {
		active[day] *= math.Exp(0.05 * random.NormFloat64())
	}
	for student, want := range map[bool]float64{false: 0.855, true: 0.95} {
		e, _ := calibrate.RtLogLinear(active, calibrate.LogLinearOptions{Student: student})
		covered := 0.0
		for _, rt := range e.Rt {
			if rt.Low <= 1.015 && 1.015 <= rt.High {
				covered++
			}
		}
		testenv.Near(t, "coverage", covered/float64(len(e.Rt)), want, 0.015)
	}
}

func TestLogLinearMatchesTheReference(t *testing.T) {
	rows := referenceRows(t, "reference/rt-loglinear.csv")
	tests := lombardyColumn(t, "tamponi")
	for day := len(tests) - 1; day > 0; day-- {
		tests[day] = math.Abs(tests[day] - tests[day-1])
	}
	e, err := calibrate.RtLogLinear(lombardyColumn(t, "totale_positivi"), calibrate.LogLinearOptions{Tests: tests})
	if err != nil || len(e.Rt) != len(rows) {
		t.Fatalf("got %d estimates for %d: %v", len(e.Rt), len(rows), err)
	}
	for i, row := range rows {
		testenv.Near(t, row["date"], e.Rt[i].Estimate, row.number("Rt_D15"), 1e-8)
		testenv.Near(t, row["date"]+" low", e.Rt[i].Low, row.number("lo_D15"), 1e-8)
		testenv.Near(t, row["date"]+" high", e.Rt[i].High, row.number("hi_D15"), 1e-8)
	}
}

// The bounds are SciPy's quantiles of Gamma(shape 1 + 30, rate 0.2 + 14).
func TestCoriGivesTheQuantilesOfItsGammaPosterior(t *testing.T) {
	oneDay := testenv.Must(calibrate.GenerationTimeFromWeights([]float64{1}))
	rt := testenv.Must(calibrate.RtCori([]float64{4, 10, 20}, oneDay, calibrate.CoriOptions{Window: 2}))[0]
	testenv.Near(t, "mean", rt.Estimate, 31/14.2, 1e-12)
	testenv.Near(t, "low", rt.Low, 1.48330958, 1e-7)
	testenv.Near(t, "high", rt.High, 3.01597644, 1e-7)
}

// The figures are those of NumPy's polyfit.
func TestLogLinearWeightsDaysByTheInverseOfTheirTests(t *testing.T) {
	options := calibrate.LogLinearOptions{Duration: 10, Tests: []float64{10, 20, 40, 20, 80}}
	e := testenv.Must(calibrate.RtLogLinear([]float64{100, 130, 150, 210, 220}, options))
	testenv.Near(t, "Rt", e.Rt[0].Estimate, 3.26626953, 1e-7)
	testenv.Near(t, "log-linear error", e.LogLinearMSE, 219.967915, 1e-5)
	testenv.Near(t, "linear error", e.LinearMSE, 108.710938, 1e-5)
}
