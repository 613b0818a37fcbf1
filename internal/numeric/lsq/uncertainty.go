package lsq

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/text"
)

const (
	// boxDeviation is the standard deviation, in widths of the box, of what the data say nothing about. A
	// 95% interval then spans the box from any point in it.
	boxDeviation = 0.52
	// rankTolerance is the share of the largest singular value below which a direction is rounding error.
	rankTolerance = 1e-10
	// leastFreedom stops a correlation near 1 from making Student's t arbitrarily wide.
	leastFreedom = 4
)

// Series is a run of residuals in order of time, whose errors are independent of those of other series.
type Series struct {
	// Rows are the places of the residuals in the problem.
	Rows []int
	// Levels, each at least 1, are what the size of the errors may grow with.
	Levels []float64
}

// Uncertainty is the linear approximation to the error of an estimate.
type Uncertainty struct {
	// Noise has an entry for each series.
	Noise []Noise
	// Rank is the number of combinations of the unknowns that the data determine better than the box does.
	Rank int
	// Quantile turns a standard error into half a 95% interval.
	Quantile float64
	// Slack is the rise in the sum of squares that the data cannot tell from none.
	Slack float64

	factor *mat.Dense // the covariance is factor' * factor
	series []Series
	// errorCovariance has a row for each residual: the covariance of the estimates with its error, over that
	// error's standard deviation.
	errorCovariance *mat.Dense
}

// StandardError returns that of a function of the unknowns with the given gradient.
func (u *Uncertainty) StandardError(gradient []float64) float64 {
	sum := 0.0
	for i := range gradient {
		part := floats.Dot(u.factor.RawRowView(i), gradient)
		sum += part * part
	}
	return math.Sqrt(sum)
}

// Draw returns a random error of the estimates. It is normal, and as wide as their intervals say.
func (u *Uncertainty) Draw(random *rand.Rand) []float64 {
	rows, unknowns := u.factor.Dims()
	draw := make([]float64, unknowns)
	widening := u.Quantile / distuv.UnitNormal.Quantile(0.975)
	for i := range rows {
		floats.AddScaled(draw, widening*random.NormFloat64(), u.factor.RawRowView(i))
	}
	return draw
}

// PredictionError returns the standard deviation of a value of a series about the fitted model. The value
// lies gap steps from the series' residual number near, and its level and the model's gradient are weighted
// as the residuals are.
//
// Errors that persist are in part absorbed by the fit, and the next ones resemble the last. So this is small
// among the data and grows beyond them, where adding the variances of noise and model would be wide everywhere.
func (u *Uncertainty) PredictionError(series, near, gap int, level float64, gradient []float64) float64 {
	noise := u.Noise[series]
	model := u.StandardError(gradient)
	variance := noise.Variance(level)
	rho := noise.Correlation
	shared := floats.Dot(u.errorCovariance.RawRowView(u.series[series].Rows[near]), gradient) * math.Sqrt(variance) * math.Pow(rho, float64(gap))
	return math.Sqrt(max(variance+model*model-2*shared, variance*(1-rho*rho)))
}

var errDecomposition = errors.New("the covariance of the estimates cannot be computed")

// Assess returns the uncertainty at a minimum. It is the sandwich (J'J)^-1 J'CJ (J'J)^-1, where C is the
// covariance of the errors as estimated from the residuals, combined with the knowledge that the unknowns
// lie in the box. It is computed as a precision, so that a singular J needs no special care.
func Assess(jacobian *mat.Dense, residuals []float64, series []Series, box Box) (*Uncertainty, error) {
	m, n := jacobian.Dims()
	var scaled, left, right mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v * box.width(j) }, jacobian)
	var svd mat.SVD
	if !text.Finite(mat.Norm(&scaled, 2)) || !svd.Factorize(&scaled, mat.SVDThin) {
		return nil, errDecomposition
	}
	svd.UTo(&left)
	svd.VTo(&right)
	values := svd.Values(nil)
	rank := svd.Rank(rankTolerance)

	u := &Uncertainty{series: series}
	freedom := 0.0
	coloured := mat.NewDense(m, len(values), nil)
	for _, s := range series {
		own := make([]float64, len(s.Rows))
		fitted := 0.0
		for i, row := range s.Rows {
			leverage := left.RawRowView(row)[:rank]
			own[i] = residuals[row]
			fitted += floats.Dot(leverage, leverage)
		}
		noise := fitNoise(own, s.Levels, fitted)
		u.Noise = append(u.Noise, noise)
		colour(coloured, &left, s, noise)
		// Correlated errors are fewer than they look, so their size is less well known.
		freedom += (float64(len(own)) - fitted) * (1 - noise.Correlation) / (1 + noise.Correlation)
	}
	var errs mat.SymDense // the covariance of the errors along the left singular vectors
	errs.SymOuterK(1, coloured.T())
	var informative []int
	for j, value := range values[:rank] {
		if value*value*boxDeviation*boxDeviation > errs.At(j, j) {
			informative = append(informative, j)
			u.Slack += errs.At(j, j)
		}
	}
	u.Rank = len(informative)
	u.Quantile = distuv.StudentsT{Sigma: 1, Nu: max(1, min(float64(m-rank), leastFreedom), freedom)}.Quantile(0.975)
	u.Slack *= u.Quantile * u.Quantile / max(1, float64(u.Rank))

	// With J = U S V' restricted to the informative singular vectors, and U'CU = L L', the whitened Jacobian is
	// L^-1 S V', and the whitening of the errors is L^-1 U'. The data's precision is the first's Gram matrix.
	both := mat.NewDense(n, n+m, nil)
	for i, j := range informative {
		row := both.RawRowView(i)
		floats.Scale(values[j], mat.Col(row[:n], j, &right))
		mat.Col(row[n:], j, &left)
	}
	if err := whiten(both, &errs, informative, values[0]); err != nil {
		return nil, err
	}
	whiteJacobian := both.Slice(0, n, 0, n)
	whitening := both.Slice(0, n, n, n+m)
	if err := u.invert(whiteJacobian, box); err != nil {
		return nil, err
	}
	u.setErrorCovariance(whiteJacobian, whitening, box)
	return u, nil
}

// setErrorCovariance fills in that field. The estimates move by covariance * whiteJacobian' * whitening * errors.
func (u *Uncertainty) setErrorCovariance(whiteJacobian, whitening mat.Matrix, box Box) {
	var unscaled, gain mat.Dense
	unscaled.Apply(func(_, j int, v float64) float64 { return v / box.width(j) }, whiteJacobian)
	gain.Product(whitening.T(), &unscaled, u.factor.T(), u.factor)
	m, n := gain.Dims()
	u.errorCovariance = mat.NewDense(m, n, nil)
	for k, s := range u.series {
		noise := u.Noise[k]
		earlier := make([]float64, n)
		later := make([]float64, n)
		for i, row := range s.Rows {
			floats.Scale(noise.Correlation, earlier)
			floats.AddScaled(earlier, math.Sqrt(noise.Variance(s.Levels[i])), gain.RawRowView(row))
			u.errorCovariance.SetRow(row, earlier)
		}
		for i, row := range slices.Backward(s.Rows) {
			floats.Scale(noise.Correlation, later)
			floats.Add(u.errorCovariance.RawRowView(row), later)
			floats.AddScaled(later, math.Sqrt(noise.Variance(s.Levels[i])), gain.RawRowView(row))
		}
	}
}

// colour sets the rows of a series in to so that to'to is from' C from. It multiplies by the transposed Cholesky factor
// of the autoregression's covariance C, which takes one backward pass.
func colour(to, from *mat.Dense, s Series, noise Noise) {
	_, n := from.Dims()
	sum := make([]float64, n)
	for i, row := range slices.Backward(s.Rows) {
		floats.Scale(noise.Correlation, sum)
		floats.AddScaled(sum, math.Sqrt(noise.Variance(s.Levels[i])), from.RawRowView(row))
		fresh := 1.0
		if i > 0 {
			fresh = math.Sqrt(1 - noise.Correlation*noise.Correlation)
		}
		floats.ScaleTo(to.RawRowView(row), fresh, sum)
	}
}

// whiten divides the first rows, one for each informative singular vector, by a root of the errors' covariance
// along those vectors. largest is the largest singular value.
func whiten(rows *mat.Dense, errs *mat.SymDense, informative []int, largest float64) error {
	if len(informative) == 0 {
		return nil
	}
	var part mat.SymDense
	part.SubsetSym(errs, informative)
	// Data without error leave the matrix singular.
	floor := 1e-14*part.Trace() + 1e-28*largest*largest
	for i := range informative {
		part.SetSym(i, i, part.At(i, i)+floor)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&part) {
		return errDecomposition
	}
	upper := cholesky.RawU()
	for i := range informative {
		row := rows.RawRowView(i)
		for k := range i {
			floats.AddScaled(row, -upper.At(k, i), rows.RawRowView(k))
		}
		floats.Scale(1/upper.At(i, i), row)
	}
	return nil
}

// invert adds the precision of the box to that of the data, and stores a root of the inverse.
func (u *Uncertainty) invert(root mat.Matrix, box Box) error {
	var svd mat.SVD
	if !svd.Factorize(root, mat.SVDThinV) {
		return errDecomposition
	}
	var vectors mat.Dense
	svd.VTo(&vectors)
	values := svd.Values(nil)
	u.factor = &mat.Dense{}
	u.factor.Apply(func(i, j int, v float64) float64 {
		return v * box.width(j) / math.Hypot(values[i], 1/boxDeviation)
	}, vectors.T())
	return nil
}
