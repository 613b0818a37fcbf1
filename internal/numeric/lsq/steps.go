package lsq

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/text"
)

const (
	// leastDamping keeps the scaled normal equations, whose diagonal is at most 1, positive definite.
	leastDamping = 1e-14
	mostDamping  = 1e12
	// negligibleGain is the share of the sum of squares that rounding hides.
	negligibleGain = 1e-15
	// corrections limits the second-order corrections to one step.
	corrections = 3
)

// levenbergMarquardt takes one step, and reports false if none lowers the cost. The damping is the
// multiplier of the trust region: the region grows when the model predicted the gain well, and shrinks
// when it did not.
func (d *descent) levenbergMarquardt() bool {
	for growth := 2.0; d.damping < mostDamping; growth *= 2 {
		clear(d.step)
		d.qp.setDamping(d.damping)
		if d.qp.solve(d.gradient, d.step) {
			predicted := d.qp.gain(d.gradient, d.step)
			if predicted <= negligibleGain*d.Cost {
				return false
			}
			if cost := d.tryCorrected(predicted); cost < d.Cost {
				success := 2*(d.Cost-cost)/predicted - 1
				d.damping = max(leastDamping, d.damping*max(0.2, 1-success*success*success))
				d.accept(cost)
				return true
			}
		}
		d.damping *= growth
	}
	return false
}

// tryCorrected tries the step and, where it gains less than predicted, solves for it again with the
// curvature that the trial showed added to the residuals. This bends the step along a curved valley, as
// geodesic acceleration does (Transtrum and Sethna 2012), at the price of residuals but no Jacobian.
func (d *descent) tryCorrected(predicted float64) float64 {
	cost := d.try(d.step)
	n := len(d.step)
	for range corrections {
		if !text.Finite(cost) || d.Cost-cost > 0.75*predicted {
			break
		}
		d.project(d.bent, d.trialResiduals)
		for j := range d.bent {
			d.bent[j] -= floats.Dot(d.qp.a[j*n:(j+1)*n], d.step)
		}
		copy(d.correction, d.step)
		if !d.qp.solve(d.bent, d.correction) {
			break
		}
		copy(d.bent, d.trial)
		corrected := d.try(d.correction)
		if corrected >= cost {
			copy(d.trial, d.bent)
			break
		}
		cost = corrected
		copy(d.step, d.correction)
	}
	return cost
}

// gaussNewton halves the undamped step until it lowers the cost enough (Armijo's rule).
func (d *descent) gaussNewton() bool {
	for damping := leastDamping; damping < mostDamping; damping *= 100 {
		clear(d.step)
		d.qp.setDamping(damping)
		if d.qp.solve(d.gradient, d.step) {
			break
		}
	}
	for d.qp.gain(d.gradient, d.step) > negligibleGain*d.Cost {
		if cost := d.try(d.step); cost < d.Cost+1e-4*floats.Dot(d.gradient, d.step) {
			d.accept(cost)
			return true
		}
		floats.Scale(0.5, d.step)
	}
	return false
}
