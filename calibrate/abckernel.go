package calibrate

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

// priorShare of the proposals come from the prior. That bounds the importance weights, and lets a region
// that the particles have lost be found again.
const priorShare = 0.05

// abcKernel proposes points whose coordinates are normal scores, which the priors' quantile functions turn
// into values. There every prior is standard normal, so it needs no density of its own and has no bounds.
// A proposal is a particle, drawn by weight, plus a normal step with the particles' covariance.
type abcKernel struct {
	dimensions int
	centres    [][]float64 // none in the first generation
	whitened   [][]float64 // the centres, in coordinates where the step is standard normal
	weights    []float64
	cumulative []float64
	root       mat.TriDense // of the covariance
	inverse    mat.TriDense // of root
	logHeight  float64      // of the step's density, over the standard normal's
}

func newABCKernel(particles []Particle, dimensions int) *abcKernel {
	k := &abcKernel{dimensions: dimensions}
	if len(particles) <= dimensions+1 {
		return k
	}
	points := mat.NewDense(len(particles), dimensions, nil)
	weights := particleWeights(particles)
	for i, p := range particles {
		points.SetRow(i, p.point)
	}
	// gonum treats weights as frequencies.
	floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, points, weights)
	for i := range dimensions {
		covariance.SetSym(i, i, covariance.At(i, i)+1e-12)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&covariance) {
		return k
	}
	cholesky.LTo(&k.root)
	if k.inverse.InverseTri(&k.root) != nil {
		return k
	}
	k.logHeight = -cholesky.LogDet() / 2
	floats.Scale(1/float64(len(weights)), weights)
	k.weights = weights
	k.cumulative = floats.CumSum(make([]float64, len(weights)), weights)
	for _, p := range particles {
		k.centres = append(k.centres, p.point)
		k.whitened = append(k.whitened, triangularProduct(&k.inverse, p.point))
	}
	return k
}

func (k *abcKernel) draw(stream *random.Stream) []float64 {
	point := make([]float64, k.dimensions)
	for i := range point {
		point[i] = distuv.UnitNormal.Quantile(stream.Float64())
	}
	if k.centres != nil && stream.Float64() >= priorShare {
		centre := min(sort.SearchFloat64s(k.cumulative, stream.Float64()), len(k.centres)-1)
		point = triangularProduct(&k.root, point)
		floats.Add(point, k.centres[centre])
	}
	return point
}

// weight is the density of the prior over that of draw.
func (k *abcKernel) weight(point []float64) float64 {
	if k.centres == nil {
		return 1
	}
	logPrior := -floats.Dot(point, point) / 2
	point = triangularProduct(&k.inverse, point)
	ratio := 0.0
	for i, centre := range k.whitened {
		distance := floats.Distance(point, centre, 2)
		ratio += k.weights[i] * math.Exp(k.logHeight-distance*distance/2-logPrior)
	}
	return max(1/(priorShare+(1-priorShare)*ratio), 1e-100)
}

func triangularProduct(lower *mat.TriDense, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(lower, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}
