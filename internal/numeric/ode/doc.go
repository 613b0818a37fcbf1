// Package ode integrates ordinary and delay differential equations. It knows nothing of epidemics.
//
// A [Solver] advances from one stop to the next, and between stops its owner may change the equations or
// the state. Every method extends each step to a polynomial, which serves for output between steps, for
// locating events and peaks, and as the past of a delay equation.
//
// solver.go has the loop of steps, which dormandprince.go takes adaptively, and fixed.go at a fixed size. newton.go
// solves the implicit ones. dense.go makes a step's polynomial, event.go cuts a step where a switch changes, past.go
// keeps the polynomials of a delay equation, and discontinuity.go lands steps where a delay brings back a jump.
//
// The methods follow Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, and Bellen
// and Zennaro, Numerical Methods for Delay Differential Equations.
package ode
