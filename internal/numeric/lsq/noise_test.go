package lsq

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestErrorsThatGrowWithTheLevelGetTheirPower(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, power := range []float64{0, 1, 2} {
		var residuals, levels []float64
		for i := range 300 {
			levels = append(levels, math.Exp(float64(i)/50))
			residuals = append(residuals, random.NormFloat64()*math.Pow(levels[i], power/2))
		}
		testenv.Near(t, "the power", fitNoise(residuals, levels, 0).Power, power, 0)
	}
}

// A value less the mean of a series has the variance Var(value) + Var(mean) - 2 Cov(value, mean).
func TestABandIsNarrowerAmongPersistentErrorsThanBeyondThem(t *testing.T) {
	const n = 60
	random := rand.New(rand.NewPCG(2, 2))
	values := make([]float64, n)
	for i := 1; i < n; i++ {
		values[i] = 0.9*values[i-1] + random.NormFloat64()
	}
	ones := slices.Repeat([]float64{1}, n)
	_, u := assessLine(t, mat.NewDense(n, 1, ones), values, ones)
	noise := u.Noise[0]
	withMean := 0.0
	for i := range n {
		withMean += noise.Scale * math.Pow(noise.Correlation, math.Abs(float64(i-n/2))) / n
	}
	ofMean := math.Pow(u.StandardError([]float64{1}), 2)
	testenv.Near(t, "among the data", u.PredictionError(0, n/2, 0, 1, []float64{1}), math.Sqrt(noise.Scale+ofMean-2*withMean), 1e-3)
	testenv.Near(t, "far beyond", u.PredictionError(0, n-1, 10_000, 1, []float64{1}), math.Sqrt(noise.Scale+ofMean), 1e-3)
}

func TestTikhonovsTermIsItsStrengthTimesTheSquaredDistance(t *testing.T) {
	p := Tikhonov(linear(mat.NewDense(1, 1, []float64{0}), []float64{0}), square(1, 0, 10), []float64{2}, 9)
	residuals := make([]float64, 2)
	testenv.NoError(t, p.Evaluate([]float64{7}, residuals, nil))
	testenv.Near(t, "the term", residuals[1]*residuals[1], 9*0.25, 1e-12)
}
