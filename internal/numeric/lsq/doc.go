// Package lsq minimizes a sum of squares within bounds, from one start or from many, and says how well
// the minimum is determined. It knows nothing of epidemics.
//
// The methods are those of Madsen, Nielsen and Tingleff, "Methods for non-linear least squares problems"
// (2004), with each step solved exactly within the bounds.
package lsq
