package lsq

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/internal/text"
)

// Options steer one descent.
type Options struct {
	// GaussNewton takes undamped steps with a line search, in place of Levenberg-Marquardt's.
	GaussNewton bool
	// Iterations limits the number of Jacobians.
	Iterations int
	// Tolerance ends the descent once the sum of squares falls by less than this share in [patience]
	// iterations.
	Tolerance float64
}

// patience is long enough for the damping to recover from a bad step.
const patience = 6

// Point is where a descent ended.
type Point struct {
	X []float64
	// Cost is the sum of squares.
	Cost       float64
	Iterations int
	// Converged is false if the iterations ran out first.
	Converged bool
}

var errNotFinite = errors.New("the residuals or their derivatives are not finite")

// descent is the state of one minimization. Steps are measured in units of 1/scale.
type descent struct {
	Point
	problem   Problem
	box       Box
	qp        *boxQP
	jacobian  *mat.Dense
	rows      [][]float64 // of the jacobian
	residuals []float64

	scale, gradient  []float64
	step, correction []float64
	bent, trial      []float64
	trialResiduals   []float64
	damping          float64
}

// Minimize descends from start, moved into the box, to a local minimum. It fails only if the problem
// cannot be evaluated at the start, or if ctx ends.
func Minimize(ctx context.Context, p Problem, box Box, start []float64, options Options) (Point, error) {
	d := newDescent(p, box, start)
	var costs []float64
	for d.Iterations < options.Iterations && !d.Converged {
		if err := ctx.Err(); err != nil {
			return Point{}, err
		}
		if err := d.linearize(); err != nil {
			if d.Iterations == 0 {
				return Point{}, err
			}
			break
		}
		costs = append(costs, d.Cost)
		d.Iterations++
		var moved bool
		if options.GaussNewton {
			moved = d.gaussNewton()
		} else {
			moved = d.levenbergMarquardt()
		}
		d.Converged = !moved || len(costs) >= patience && costs[len(costs)-patience]-d.Cost <= options.Tolerance*d.Cost
	}
	return d.Point, nil
}

func newDescent(p Problem, box Box, start []float64) *descent {
	m := p.Len()
	n := len(start)
	d := &descent{
		X: slices.Clone(start), problem: p, box: box, qp: newBoxQP(n), damping: 1e-2,
		jacobian: mat.NewDense(m, n, nil), residuals: make([]float64, m), trialResiduals: make([]float64, m),
	}
	d.rows = slices.Collect(slices.Chunk(d.jacobian.RawMatrix().Data, n))
	for _, field := range []*[]float64{&d.scale, &d.gradient, &d.step, &d.correction, &d.bent, &d.trial} {
		*field = make([]float64, n)
	}
	for j, x := range d.X {
		d.X[j] = box.clamp(j, x)
	}
	return d
}

// linearize sets up the quadratic model around X.
func (d *descent) linearize() error {
	if err := d.problem.Evaluate(d.X, d.residuals, d.jacobian); err != nil {
		return err
	}
	n := len(d.X)
	a := d.qp.a
	gram(a, d.rows, n)
	cost := floats.Dot(d.residuals, d.residuals)
	largest := 0.0
	for j := range n {
		largest = max(largest, math.Sqrt(a[j*n+j])*d.box.width(j))
	}
	if !text.Finite(cost) || !text.Finite(largest) {
		return errNotFinite
	}
	d.Cost = cost
	for j := range n {
		// Marquardt's scaling, with a floor so that an unknown without effect does not cross its whole
		// range in one step, and with a memory that fades so that a wild start does not freeze it.
		floor := math.Sqrt(cost) / d.box.width(j)
		d.scale[j] = max(math.Sqrt(a[j*n+j]), floor, d.scale[j]/2, 1e-150)
		d.qp.low[j] = (d.box.Low[j] - d.X[j]) * d.scale[j]
		d.qp.high[j] = (d.box.High[j] - d.X[j]) * d.scale[j]
	}
	for i := range n {
		for j := i; j < n; j++ {
			a[i*n+j] /= d.scale[i] * d.scale[j]
			a[j*n+i] = a[i*n+j]
		}
	}
	d.project(d.gradient, d.residuals)
	return nil
}

// project sets gradient to J'r, in scaled units.
func (d *descent) project(gradient, residuals []float64) {
	clear(gradient)
	vector.Combine(gradient, gradient, 1, residuals, d.rows, 0)
	floats.Div(gradient, d.scale)
}

// try returns the cost after a step, leaving the point in trial.
func (d *descent) try(step []float64) float64 {
	for j, x := range d.X {
		switch {
		case step[j] <= d.qp.low[j]:
			d.trial[j] = d.box.Low[j]
		case step[j] >= d.qp.high[j]:
			d.trial[j] = d.box.High[j]
		default:
			d.trial[j] = d.box.clamp(j, x+step[j]/d.scale[j])
		}
	}
	if d.problem.Evaluate(d.trial, d.trialResiduals, nil) == nil {
		if cost := floats.Dot(d.trialResiduals, d.trialResiduals); text.Finite(cost) {
			return cost
		}
	}
	return math.Inf(1)
}

func (d *descent) accept(cost float64) {
	copy(d.X, d.trial)
	d.Cost = cost
}
