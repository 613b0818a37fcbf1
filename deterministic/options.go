package deterministic

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// Method names an integration scheme.
type Method string

// The methods. The first adapts its step to the tolerances, and the others keep a fixed one.
const (
	DormandPrince Method = "dopri5"    // explicit, order 5
	Euler         Method = "euler"     // explicit, order 1
	RK4           Method = "rk4"       // explicit, order 4
	Midpoint      Method = "midpoint"  // implicit, order 2
	Trapezoid     Method = "trapezoid" // implicit, order 2
)

// methods is in the order of [ode.Method].
var methods = []string{string(DormandPrince), string(Euler), string(RK4), string(Midpoint), string(Trapezoid)}

// Options choose a method, its accuracy and what is reported. The zero value is ready for use.
type Options struct {
	// Method is DormandPrince unless given.
	Method Method
	// Step is in days: that of a fixed-step method (default 0.1), or a ceiling for the adaptive one.
	Step float64
	// RelTol (default 1e-9) and AbsTol (default 1e-10) bound the error of each adaptive step, in every
	// compartment of every place. They also end the iterations of implicit steps.
	RelTol, AbsTol float64
	// Groups gives each place a group, numbered from 0. With nil, only the total is reported.
	Groups []int
}

// withDefaults returns the options in force, or what is wrong with them.
func (o Options) withDefaults(places int) (Options, error) {
	o.Method = cmp.Or(o.Method, DormandPrince)
	o.RelTol = cmp.Or(o.RelTol, 1e-9)
	o.AbsTol = cmp.Or(o.AbsTol, 1e-10)
	if o.Step == 0 && o.Method != DormandPrince {
		o.Step = 0.1
	}
	switch {
	case !slices.Contains(methods, string(o.Method)):
		return o, fault.New(fmt.Sprintf("there is no method %q", o.Method), fault.Suggest(string(o.Method), methods))
	case o.Groups != nil && (len(o.Groups) != places || slices.Min(o.Groups) < 0 || slices.Max(o.Groups) >= places):
		return o, fault.New(fmt.Sprintf("the groups do not fit a network of %d places", places),
			"give one to each place, numbered from 0")
	}
	return o, cmp.Or(within("step", cmp.Or(o.Step, 1), 1e-5, 1000), within("rtol", o.RelTol, 1e-14, 0.1),
		within("atol", o.AbsTol, 1e-30, 1000))
}

func within(name string, value, low, high float64) error {
	if value >= low && value <= high {
		return nil
	}
	return fault.New(fmt.Sprintf("%s is %v", name, value), fmt.Sprintf("give a number from %v to %v", low, high))
}

func (o Options) integrator() ode.Options {
	method := ode.Method(slices.Index(methods, string(o.Method)))
	return ode.Options{Method: method, Step: o.Step, RelTol: o.RelTol, AbsTol: o.AbsTol}
}
