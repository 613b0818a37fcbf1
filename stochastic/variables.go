package stochastic

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// startVariables gives each variable its initial value, or else that of its history on day 0, or zero.
func (r *rates) startVariables(variables [][]float64, initial []placement) {
	clearAll(variables)
	for v, name := range r.chain.Variables {
		history := r.chain.History[name]
		if history == nil {
			continue
		}
		for place := range variables[v] {
			variables[v][place] = history.Eval(func(name string) float64 {
				if i := slices.Index(r.chain.Parameters, name); i >= 0 {
					return r.timeline.Parameters(place)[i]
				}
				return 0 // t
			})
		}
	}
	for _, in := range initial {
		variables[in.index][in.place] = in.count
	}
}

// stepVariables takes one Euler step of the model's equations.
func (r *rates) stepVariables(variables [][]float64, places []int32, time float64) error {
	for v, values := range variables {
		slopes := r.output(len(r.exits) + v)
		for i, place := range places {
			if !math.IsNaN(slopes[i]) && !math.IsInf(slopes[i], 0) {
				values[place] += slopes[i] * r.dt
			} else if r.present()[i] > 0 {
				return r.failure(fmt.Sprintf("the derivative of %s is %v", r.chain.Variables[v], slopes[i]), i, place, time, fault.Key("model"))
			}
		}
	}
	return nil
}
