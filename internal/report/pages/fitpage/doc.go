// Package fitpage draws the page of a fit from its result folder: [LeastSquares] that of a fit of the equations, and
// [Posterior] that of ABC or an ensemble.
//
// Both open with what was learned (learned.go): the reproduction number and the infections. Then come the curves over
// the data (package reported), what the data do not determine, and the forecast. How the method went comes last.
package fitpage
