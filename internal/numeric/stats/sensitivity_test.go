package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

// The function of Ishigami and Homma (1990), sin x + a sin² y + b z⁴ sin x on [-π, π]³, has known partial variances.
// A fourth input does nothing, and normal noise stands for chance.
const (
	ishigamiA, ishigamiB = 7, 0.1
	pi4                  = math.Pi * math.Pi * math.Pi * math.Pi
	varianceX            = (1 + ishigamiB*pi4/5) * (1 + ishigamiB*pi4/5) / 2
	varianceY            = ishigamiA * ishigamiA / 8.0
	varianceXZ           = ishigamiB * ishigamiB * pi4 * pi4 * 8 / 225
	varianceNoise        = 4.0
	varianceAll          = varianceX + varianceY + varianceXZ + varianceNoise
)

// ishigamiIndices has the first-order indices, the total ones, and last chance.
var ishigamiIndices = []float64{
	varianceX / varianceAll, varianceY / varianceAll, 0, 0,
	(varianceX + varianceXZ) / varianceAll, varianceY / varianceAll, varianceXZ / varianceAll, 0,
	varianceNoise / varianceAll,
}

func estimateIshigami(random *rand.Rand, count int) []Interval {
	f := func(x [4]float64) float64 {
		const offset = 1000 // an estimator that is not centred would drown in it
		return offset + math.Sin(x[0])*(1+ishigamiB*square(square(x[2]))) + ishigamiA*square(math.Sin(x[1])) + math.Sqrt(varianceNoise)*random.NormFloat64()
	}
	rows := make([]SobolRow, count)
	for j := range rows {
		var a, b [4]float64
		for i := range a {
			a[i] = math.Pi * (2*random.Float64() - 1)
			b[i] = math.Pi * (2*random.Float64() - 1)
		}
		rows[j] = SobolRow{A: f(a), Again: f(a), B: f(b)}
		for i := range a {
			mixed := a
			mixed[i] = b[i]
			rows[j].Mixed = append(rows[j].Mixed, f(mixed))
		}
	}
	indices := Sobol(rows)
	return append(append(indices.First, indices.Total...), indices.Chance)
}

func TestSobolIndicesAreThoseOfIshigamisFunction(t *testing.T) {
	for i, got := range estimateIshigami(rand.New(rand.NewPCG(1, 1)), 200_000) {
		testenv.Near(t, fmt.Sprint("index ", i), got.Estimate, ishigamiIndices[i], 0.006)
	}
}

func TestSobolIntervalsHoldTheIndexNineteenTimesInTwenty(t *testing.T) {
	const studies = 500
	random := rand.New(rand.NewPCG(2, 2))
	held := make([]float64, len(ishigamiIndices))
	for range studies {
		for i, got := range estimateIshigami(random, 300) {
			// Bounds are cut off at 0, so an index of 0 is missed on one side only.
			if got.Low <= ishigamiIndices[i] && ishigamiIndices[i] <= got.High {
				held[i]++
			}
		}
	}
	for i, count := range held {
		want := 0.95
		if ishigamiIndices[i] == 0 {
			want = 0.975
		}
		testenv.Near(t, fmt.Sprint("the coverage of index ", i), count/studies, want, 0.03)
	}
}

// For 5 x + y + noise, all standard normal, both indices of x are 25/27.
func TestALargeIndexHasANarrowInterval(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	normal := random.NormFloat64
	rows := make([]SobolRow, 2000)
	for j := range rows {
		a := [2]float64{normal(), normal()}
		b := [2]float64{normal(), normal()}
		f := func(x, y float64) float64 { return 5*x + y + normal() }
		rows[j] = SobolRow{f(a[0], a[1]), f(a[0], a[1]), f(b[0], b[1]), []float64{f(b[0], a[1]), f(a[0], b[1])}}
	}
	const want = 25.0 / 27
	indices := Sobol(rows)
	nearInterval(t, indices.First[0], Interval{want, want, want}, 0.015)
	nearInterval(t, indices.Total[0], Interval{want, want, want}, 0.03)
}

func TestAConstantOutcomeHasNoIndices(t *testing.T) {
	row := SobolRow{3, 3, 3, []float64{3}}
	if got := Sobol([]SobolRow{row, row}); !math.IsNaN(got.Chance.Estimate) || got.First[0].Bounded() {
		t.Errorf("got %+v", got)
	}
}

func TestPartialRankCorrelationsAreThoseOfTheResiduals(t *testing.T) {
	x := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	z := []float64{3, 1, 4, 1, 5, 9, 2, 6, 5, 3}
	y := []float64{2, 7, 1, 8, 2, 8, 18, 28, 4, 59}
	// The expected values correlate the residuals of least squares on the ranks of scipy.stats.rankdata.
	got := PartialRankCorrelations([][]float64{x, z}, y)
	nearInterval(t, got[0], Interval{0.7455591, 0.1381843, 0.9454099}, 1e-6)
	nearInterval(t, got[1], Interval{-0.4545037, -0.8653265, 0.3216127}, 1e-6)

	constant := make([]float64, len(x))
	got = PartialRankCorrelations([][]float64{x, constant, z, z}, y)
	testenv.Near(t, "beside a constant and a repeated input", got[0].Estimate, 0.7455591, 1e-5)
	for _, undefined := range append(got[1:], PartialRankCorrelations([][]float64{x}, constant)[0], PartialRankCorrelations([][]float64{x[:3]}, y[:3])[0]) {
		if !math.IsNaN(undefined.Estimate) {
			t.Errorf("got %v, want NaN", undefined)
		}
	}
	testenv.Near(t, "of an outcome with itself", PartialRankCorrelations([][]float64{x, z}, x)[0].Estimate, 1, 1e-6)
}
