// Package fitpage draws the page of a fit from its result folder: [LeastSquares] that of a fit of the equations, and
// [ABC] that of a posterior sample.
package fitpage
