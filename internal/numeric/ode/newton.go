package ode

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	newtonLimit = 50
	// krylovLimit is the largest space in which a correction is sought.
	krylovLimit = 40
)

// newton is the storage of a Jacobian-free Newton-Krylov iteration (Knoll and Keyes 2004). It needs no
// matrix, so implicit methods serve thousands of places as they serve one.
type newton struct {
	scale, previous, shifted, slope []float64
	storage, basis                  []float64

	upper             [krylovLimit][krylovLimit + 1]float64 // columns of the rotated Hessenberg matrix
	cos, sin, weights [krylovLimit + 1]float64
}

// solveStage solves z = base + width/2 * f(t, z) from a guess in z, and leaves f(t, z) in slope.
func (s *Solver) solveStage(t float64, base, z, slope []float64) bool {
	w := &s.newton
	n := s.active
	w.storage = partition(w.storage, len(z), &w.scale, &w.previous, &w.shifted, &w.slope)
	s.problem.Derivative(t, z, slope)
	for range newtonLimit {
		w.basis = slices.Grow(w.basis[:0], n)[:n]
		for i := range n {
			w.scale[i] = math.Abs(z[i]) + math.Abs(s.from[i]) + s.options.AbsTol/s.options.RelTol
			w.basis[i] = (base[i] + s.width/2*slope[i] - z[i]) / w.scale[i]
		}
		copy(w.previous, z)
		solved := s.correct(t, z, slope)
		s.problem.Derivative(t, z, slope)
		switch change := s.distance(z, w.previous, n); {
		case math.IsInf(change, 1):
			return false
		case solved && change <= 1:
			return true
		}
	}
	return false
}

// correct adds Newton's correction to z, by GMRES on the scaled residual that starts the basis. It
// reports whether the linear system was solved.
func (s *Solver) correct(t float64, z, slope []float64) bool {
	w := &s.newton
	n := s.active
	residual := floats.Norm(w.basis, 2)
	if residual == 0 {
		return true
	}
	floats.Scale(1/residual, w.basis)
	w.weights[0] = residual
	size := 0
	for size < min(n, krylovLimit) && math.Abs(w.weights[size]) > 1e-7*residual {
		s.extendBasis(t, z, slope, size)
		w.rotate(size)
		size++
	}
	for j := size - 1; j >= 0; j-- {
		weight := w.weights[j] / w.upper[j][j]
		floats.AddScaled(w.weights[:j], -weight, w.upper[j][:j])
		for i, v := range w.basis[j*n : (j+1)*n] {
			z[i] += weight * v * w.scale[i]
		}
	}
	return math.Abs(w.weights[size]) < residual/2
}

// extendBasis appends the product of the Jacobian with vector j, made orthonormal to the others
// (an Arnoldi step). The product is a finite difference: J v ≈ (f(z + εv) - f(z)) / ε.
func (s *Solver) extendBasis(t float64, z, slope []float64, j int) {
	const shift = 1e-7
	w := &s.newton
	n := s.active
	w.basis = slices.Grow(w.basis, n)[:(j+2)*n]
	last := w.basis[j*n : (j+1)*n]
	next := w.basis[(j+1)*n:]
	for i, v := range last {
		w.shifted[i] = z[i] + shift*v*w.scale[i]
	}
	s.problem.Derivative(t, w.shifted, w.slope)
	for i, v := range last {
		next[i] = v - s.width/2*(w.slope[i]-slope[i])/(shift*w.scale[i])
	}
	column := &w.upper[j]
	for i := range j + 1 {
		earlier := w.basis[i*n : (i+1)*n]
		column[i] = floats.Dot(next, earlier)
		floats.AddScaled(next, -column[i], earlier)
	}
	column[j+1] = floats.Norm(next, 2)
	if column[j+1] > 0 {
		floats.Scale(1/column[j+1], next)
	}
}

// rotate makes column j triangular by Givens rotations, which leaves the residual in weights[j+1].
func (w *newton) rotate(j int) {
	column := &w.upper[j]
	for i := range j {
		upper := column[i]
		lower := column[i+1]
		column[i] = w.cos[i]*upper + w.sin[i]*lower
		column[i+1] = w.cos[i]*lower - w.sin[i]*upper
	}
	length := math.Hypot(column[j], column[j+1])
	w.cos[j] = column[j] / length
	w.sin[j] = column[j+1] / length
	column[j] = length
	w.weights[j+1] = -w.sin[j] * w.weights[j]
	w.weights[j] *= w.cos[j]
}
