package lsq

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// boxQP minimizes d'(A + damping I)d/2 + g'd for low <= d <= high by an active set, as in Stark and
// Parker's bounded-variable least squares. Clipping an unbounded step instead would stall wherever
// unknowns that stand in for each other meet a bound, which is the rule in compartment models.
type boxQP struct {
	n         int
	a         []float64 // symmetric, row-major
	low, high []float64
	damping   float64

	held     []bool
	free     []int
	factored []int // the free set that factor belongs to; empty when there is none
	factor   []float64
	move     []float64
}

func newBoxQP(n int) *boxQP {
	return &boxQP{
		n: n, a: make([]float64, n*n), low: make([]float64, n), high: make([]float64, n),
		held: make([]bool, n), factor: make([]float64, n*n), move: make([]float64, n),
	}
}

// setDamping must follow every change of a.
func (q *boxQP) setDamping(damping float64) {
	q.damping = damping
	q.factored = q.factored[:0]
}

func (q *boxQP) slope(j int, g, d []float64) float64 {
	return g[j] + q.damping*d[j] + floats.Dot(q.a[j*q.n:(j+1)*q.n], d)
}

// gain returns the fall in the sum of squares that the undamped model predicts for the step d.
func (q *boxQP) gain(g, d []float64) float64 {
	sum := 0.0
	for j := range d {
		sum -= d[j] * (2*g[j] + floats.Dot(q.a[j*q.n:(j+1)*q.n], d))
	}
	return sum
}

// solve improves the feasible point d. It reports false if the matrix is not positive definite.
func (q *boxQP) solve(g, d []float64) bool {
	for j := range d {
		q.held[j] = d[j] <= q.low[j] || d[j] >= q.high[j]
	}
	// Every pass lowers the objective, so the limit only guards against rounding.
	for range 3*q.n + 10 {
		if !q.newton(g, d) {
			return false
		}
		if q.advance(d) && !q.release(g, d) {
			break
		}
	}
	return true
}

// newton sets move to the step to the minimum over the unknowns that are not held.
func (q *boxQP) newton(g, d []float64) bool {
	q.free = q.free[:0]
	for j, held := range q.held {
		if !held {
			q.move[len(q.free)] = -q.slope(j, g, d)
			q.free = append(q.free, j)
		}
	}
	k := len(q.free)
	if k == 0 {
		return true
	}
	if !slices.Equal(q.free, q.factored) {
		for r, i := range q.free {
			for c, j := range q.free[:r+1] {
				q.factor[r*k+c] = q.a[i*q.n+j]
			}
			q.factor[r*k+r] += q.damping
		}
		q.factored = q.factored[:0]
		if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: k, Stride: k, Data: q.factor}); !ok {
			return false
		}
		q.factored = append(q.factored, q.free...)
	}
	lower := blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: k, Stride: k, Data: q.factor}
	move := blas64.Vector{N: k, Inc: 1, Data: q.move}
	blas64.Trsv(blas.NoTrans, lower, move)
	blas64.Trsv(blas.Trans, lower, move)
	return true
}

// advance follows move as far as the first bound, and reports whether it went the whole way.
func (q *boxQP) advance(d []float64) bool {
	share := 1.0
	for r, j := range q.free {
		share = min(share, q.room(j, d[j], q.move[r]))
	}
	for r, j := range q.free {
		switch move := q.move[r]; {
		case q.room(j, d[j], move) > share:
			d[j] += share * move
		case move < 0:
			d[j] = q.low[j]
			q.held[j] = true
		default:
			d[j] = q.high[j]
			q.held[j] = true
		}
	}
	return share == 1
}

// room returns the share of a move that unknown j can make, or 2 if no bound stops it.
func (q *boxQP) room(j int, from, move float64) float64 {
	switch {
	case from+move < q.low[j]:
		return max(0, (q.low[j]-from)/move)
	case from+move > q.high[j]:
		return max(0, (q.high[j]-from)/move)
	}
	return 2
}

// release frees the held unknown that most wants to leave its bound, and reports whether there is one.
func (q *boxQP) release(g, d []float64) bool {
	best := -1
	strongest := 0.0
	for j, held := range q.held {
		if !held {
			continue
		}
		pull := q.slope(j, g, d)
		if d[j] <= q.low[j] {
			pull = -pull
		}
		if gain := pull * pull / (q.a[j*q.n+j] + q.damping); pull > 0 && gain > strongest {
			best, strongest = j, gain
		}
	}
	if best >= 0 {
		q.held[best] = false
	}
	return best >= 0
}
