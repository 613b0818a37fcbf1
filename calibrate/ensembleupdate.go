package calibrate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// membersPerRegressor is the sample that a count needs to be regressed on the unknowns of other groups too.
	membersPerRegressor = 5
	// Fisher scoring ends when no fitted logarithm moves by more than scoringTolerance, or after scoringSteps.
	scoringTolerance = 0.005
	scoringSteps     = 15
	// The estimated dispersion stays between these.
	leastDispersion, mostDispersion = 1e-5, 5
)

var errSingular = errors.New("the ensemble's covariance cannot be factorized")

// linearModel is log(count) = intercepts + slopes × scores + residual, with a row for each count.
type linearModel struct {
	intercepts []float64
	slopes     *mat.Dense
	// residual is the covariance Ω.
	residual *mat.SymDense
}

// regress fits the linear model to some members by least squares. Each count is regressed only on the unknowns that can
// move it. That spares the ensemble the chance correlations which would otherwise take thousands of members to drown.
func (s *smoother) regress(members []member, counts []EnsembleCount) (linearModel, error) {
	n := len(members)
	scores, meanScores := centred(members, func(m member) []float64 { return m.Scores })
	logs, meanLogs := centred(members, func(m member) []float64 { return m.Logs })
	var gram mat.SymDense
	gram.SymOuterK(1, scores.T())
	var cross mat.Dense
	cross.Mul(logs.T(), scores)

	line := linearModel{intercepts: meanLogs, slopes: mat.NewDense(len(counts), len(s.Unknowns), nil), residual: &mat.SymDense{}}
	freedom := make([]float64, len(counts))
	for i, c := range counts {
		regressors := s.dependsOn(c, true)
		if len(regressors)*membersPerRegressor > n {
			regressors = s.dependsOn(c, false)
		}
		slopes := line.slopes.RawRowView(i)
		if err := solveNormalEquations(slopes, &gram, cross.RawRowView(i), regressors); err != nil {
			return line, err
		}
		line.intercepts[i] -= floats.Dot(slopes, meanScores)
		freedom[i] = float64(n - 1 - len(regressors))
	}
	var residuals mat.Dense
	residuals.Mul(scores, line.slopes.T())
	residuals.Apply(func(j, i int, fitted float64) float64 { return (logs.At(j, i) - fitted) / math.Sqrt(freedom[i]) }, &residuals)
	line.residual.SymOuterK(1, residuals.T())
	return line, nil
}

// centred returns a row of values for each member, less their means, and those means.
func centred(members []member, values func(member) []float64) (rows *mat.Dense, means []float64) {
	means = make([]float64, len(values(members[0])))
	for _, m := range members {
		floats.AddScaled(means, 1/float64(len(members)), values(m))
	}
	rows = mat.NewDense(len(members), len(means), nil)
	for j, m := range members {
		floats.SubTo(rows.RawRowView(j), values(m), means)
	}
	return rows, means
}

// solveNormalEquations solves X'X slopes = X'y for some of the regressors, and leaves the other slopes as they are.
func solveNormalEquations(slopes []float64, gram *mat.SymDense, cross []float64, regressors []int) error {
	if len(regressors) == 0 {
		return nil
	}
	var part mat.SymDense
	part.SubsetSym(gram, regressors)
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&part) {
		return errSingular
	}
	solution := mat.NewVecDense(len(regressors), nil)
	for k, unknown := range regressors {
		solution.SetVec(k, cross[unknown])
	}
	if err := cholesky.SolveVecTo(solution, solution); err != nil {
		return errSingular
	}
	for k, unknown := range regressors {
		slopes[unknown] = solution.AtVec(k)
	}
	return nil
}

// update sets the scores' distribution to their posterior under a linear model, with slopes A and intercepts b.
//
// A count y with the mean m acts as an observation z = log m + (y - m) / m of log m, with the variance
// R = 1/m + dispersion. That is Fisher scoring for a negative binomial with the logarithm as its link, and it is repeated
// until m settles. With S = A A' + Ω + R, the scores then have
//
//	mean A' S⁻¹ (z - b),  covariance I - A' S⁻¹ A
func (s *smoother) update(line linearModel, counts []EnsembleCount) error {
	n := len(counts)
	var signal mat.SymDense
	signal.SymRankK(line.residual, 1, line.slopes)
	fitted := make([]float64, n)
	for i, c := range counts {
		fitted[i] = math.Log(c.Value + countOffset)
	}
	var cholesky mat.Cholesky
	total := mat.NewSymDense(n, nil)
	working := make([]float64, n)
	variances := make([]float64, n)
	weighted := mat.NewVecDense(n, nil) // S⁻¹ (z - b)
	for range scoringSteps {
		total.CopySym(&signal)
		for i, c := range counts {
			mean := max(math.Exp(fitted[i]), countOffset)
			// The limit keeps a count far above its mean, such as a backlog of reports, from throwing the step off.
			working[i] = fitted[i] + min((c.Value+countOffset)/mean-1, 2)
			variances[i] = 1/mean + s.Dispersion/c.reports()
			total.SetSym(i, i, total.At(i, i)+variances[i])
			weighted.SetVec(i, working[i]-line.intercepts[i])
		}
		if !cholesky.Factorize(total) || cholesky.SolveVecTo(weighted, weighted) != nil {
			return errSingular
		}
		moved := 0.0
		for i := range fitted {
			step := working[i] - variances[i]*weighted.AtVec(i) - fitted[i]
			fitted[i] += step
			moved = max(moved, math.Abs(step))
		}
		if s.findsDispersion() {
			moved = max(moved, s.improveDispersion(&cholesky, weighted, counts))
		}
		if moved < scoringTolerance {
			break
		}
	}
	return s.Scores.condition(line.slopes, &cholesky, weighted)
}

func (c EnsembleCount) reports() float64 { return float64(max(c.Reports, 1)) }

// improveDispersion moves the dispersion towards the maximum of the linear model's marginal likelihood, and returns the
// size of the move in its logarithm. With u = S⁻¹ (z - b), the maximum has Σ u² / reports = Σ diag(S⁻¹) / reports, and the
// step multiplies by the ratio of the two sides (MacKay 1992).
func (s *smoother) improveDispersion(total *mat.Cholesky, weighted *mat.VecDense, counts []EnsembleCount) float64 {
	var inverse mat.SymDense
	if total.InverseTo(&inverse) != nil {
		return 0
	}
	var seen, expected float64
	for i, c := range counts {
		seen += weighted.AtVec(i) * weighted.AtVec(i) / c.reports()
		expected += inverse.At(i, i) / c.reports()
	}
	before := s.Dispersion
	s.Dispersion = min(max(before*seen/expected, leastDispersion), mostDispersion)
	return math.Abs(math.Log(s.Dispersion / before))
}

// condition sets the mean to A' u and the covariance to I - A' S⁻¹ A, given A, the Cholesky factorization of S, and u.
func (d *normal) condition(slopes *mat.Dense, total *mat.Cholesky, weighted *mat.VecDense) error {
	size := len(d.Mean)
	mat.NewVecDense(size, d.Mean).MulVec(slopes.T(), weighted)
	var upper mat.TriDense
	total.UTo(&upper)
	whitened := mat.DenseCopyOf(slopes)
	blas64.Trsm(blas.Left, blas.Trans, 1, upper.RawTriangular(), whitened.RawMatrix())
	var covariance mat.SymDense
	covariance.SymOuterK(-1, whitened.T())
	for i := range size {
		// The small excess keeps rounding from making a variance negative.
		covariance.SetSym(i, i, covariance.At(i, i)+1+1e-10)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&covariance) {
		return errSingular
	}
	root := cholesky.RawU()
	for i, row := range d.Root {
		for j := range row {
			row[j] = root.At(j, i)
		}
	}
	return nil
}
