// Package spectral finds the spectral radius of a matrix: the factor by which repeated products with it grow. It gives
// R0 from a next-generation matrix, and the scale of a matrix of contacts.
package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Radius returns the largest modulus among the eigenvalues of a square matrix, or NaN if it cannot find them.
func Radius(m mat.Matrix) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return math.NaN()
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}
