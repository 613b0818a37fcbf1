// Package ode integrates ordinary and delay differential equations. It knows nothing of epidemics.
//
// A [Solver] advances from one stop to the next, and between stops its owner may change the equations or
// the state. Every method extends each step to a polynomial, which serves for output between steps, for
// locating events and peaks, and as the past of a delay equation.
//
// The methods follow Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, and Bellen
// and Zennaro, Numerical Methods for Delay Differential Equations.
package ode
