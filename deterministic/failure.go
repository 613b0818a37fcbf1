package deterministic

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// explain turns the integrator's failure into one that gives the time, the state and a method to try.
func (s *Solver) explain(err error, states []float64) error {
	failure, ok := errors.AsType[*ode.Failure](err)
	if !ok {
		return err
	}
	cell := failure.Component % s.local.cells
	where := fmt.Sprintf("at day %.6g%s, with %s", failure.Time, s.inCell(cell), s.describe(states, cell))
	switch {
	case failure.Cause == ode.Stiff:
		return advise("the problem is stiff: steps become too small to get on "+where,
			"try `method` trapezoid `step` 0.01, or look for a very large rate")
	case failure.Cause == ode.Exhausted:
		return advise("the past that the delays need has filled a gigabyte "+where, "try a larger `rtol` or `step`, fewer days or fewer places")
	case failure.Cause == ode.Diverged:
		return advise(fmt.Sprintf("the iteration of method %s does not converge %s", s.options.Method, where),
			"try a smaller `step`, or `method` dopri5")
	case s.options.Method == DormandPrince:
		return advise("the solution explodes or becomes undefined "+where,
			"check the equations and parameters for unbounded growth or a division by zero, or try `method` trapezoid if they are only stiff")
	}
	return advise("the solution explodes or becomes undefined "+where, s.smallerStep())
}

// advise returns bad input whose remedy names some of the solver's options.
func advise(cause, remedy string) error {
	return fault.New(cause, remedy, fault.Option("method"), fault.Option("step"), fault.Option("rtol"), fault.Option("atol"))
}

// smallerStep is the remedy for a fixed step that is too long.
func (s *Solver) smallerStep() string {
	if s.options.Method == Euler || s.options.Method == RK4 {
		return "try a smaller `step`, `method` dopri5, or `method` trapezoid if the problem is stiff"
	}
	return "try a smaller `step`, or `method` dopri5"
}

// describe spells out the states of a cell.
func (s *Solver) describe(states []float64, cell int) string {
	const shown = 16
	var parts []string
	for state, name := range s.local.states {
		if state >= s.local.people && state < s.local.stocks {
			continue
		}
		if len(parts) == shown {
			return strings.Join(parts, ", ") + ", ..."
		}
		parts = append(parts, fmt.Sprintf("%s = %.6g", name, states[state*s.local.cells+cell]))
	}
	return strings.Join(parts, ", ")
}

// negligible reports whether a value below zero is within the error allowed on a sum of the given size.
func (s *Solver) negligible(value, size float64) bool {
	return -value <= 1e-6+100*(s.options.AbsTol+s.options.RelTol*math.Abs(size))
}

// checkNegative deals with a state that is below zero somewhere. An error within the tolerance is
// reported as zero. More than that is kept, and draws a warning, or an error once it exceeds the population.
func (s *Solver) checkNegative(sums []float64, day, state int, people []float64) {
	r := &s.record
	everyone := 0.0
	for _, count := range s.initial[:s.local.people*s.local.cells] {
		everyone += count
	}
	kept := false
	for cell, count := range people {
		if count >= 0 || s.negligible(count, 0) {
			continue
		}
		cause := func() string {
			return fmt.Sprintf("%s falls to %.6g on day %d%s", s.local.name(state), count, day, s.inCell(cell))
		}
		remedy := s.smallerStep()
		if s.options.Method == DormandPrince {
			remedy = "try a smaller `rtol` and `atol`, and check that no rate is negative"
		}
		kept = true
		if count < -everyone && s.refused == nil {
			s.refused = advise("the solution explodes: "+cause(), remedy)
		}
		if !r.negative {
			r.negative = true
			r.Warnings = append(r.Warnings, cause()+"; "+remedy)
		}
	}
	for row := 0; !kept && row < len(r.outcomes); row++ {
		sums[row*len(r.Measures)] = max(sums[row*len(r.Measures)], 0)
	}
}

// refuseBackwards refuses a transition whose flow was negative. With fixed steps that may be the method's
// doing, which shows in the compartments.
func (s *Solver) refuseBackwards(day int, transition compile.Transition, cell int) {
	if s.options.Method != DormandPrince || s.refused != nil || transition.Campaign != compile.NoCampaign {
		return
	}
	t := s.local.Model.Transitions[transition.Declared]
	s.refused = fault.New(fmt.Sprintf("the transition from %s to %s runs backwards on day %d%s", t.From, t.To, day, s.inCell(cell)),
		fmt.Sprintf("check why %s is negative", t.Rate+t.Flow), fault.Transition(transition.Declared))
}
