package deterministic

import (
	"context"
	"errors"

	"github.com/pendolo/pendolo/internal/numeric/ode"
)

const (
	// togetherLimit is the most places that are always integrated as one system when the model has switches.
	togetherLimit = 32
	// apartStepLimit bounds the steps of all places, which a delay model remembers: about 1 GB.
	apartStepLimit = 15_000_000
)

// placewise integrates one place after another, over a time in which nobody moves between them. A switch then cuts
// the steps of its own place alone. In one system it would cut them everywhere, and the cost would grow as the square
// of the places.
type placewise struct {
	*Solver
	// one holds the equations of a single place, the current one.
	one *local
	// problem returns the coupling's equations for that place, whose state is y.
	problem     func() ode.Problem
	y           []float64
	integrators []ode.Solver
}

// newPlacewise returns an integrator for tables with the given number of columns. Its owner sets the problem.
func newPlacewise(s *Solver, columns int) (*placewise, error) {
	l, err := newLocal(s.local.equations, &s.conditions, 1, nil)
	if err != nil {
		return nil, err
	}
	a := &placewise{Solver: s, one: l, y: make([]float64, columns*s.ages), integrators: make([]ode.Solver, s.census.Places())}
	if l.lags != nil {
		l.lags.History = func(t float64, from int, out []float64) {
			for i := range out {
				s.history.fill(t, a.inTable(from+i), out[i:i+1])
			}
		}
	}
	return a, nil
}

// inTable returns the position, in a table of all cells, of a component of the current place.
func (a *placewise) inTable(component int) int {
	return component/a.ages*a.local.cells + a.one.firstPlace*a.ages + component%a.ages
}

// advance takes a table, which starts with the states, to the given time.
func (a *placewise) advance(ctx context.Context, table []float64, until float64, begun bool) error {
	l := a.one
	a.record.Steps = 0
	for place := range a.integrators {
		integrator := &a.integrators[place]
		l.firstPlace = place
		l.prepare()
		if l.lags != nil {
			l.lags.integrator = integrator
		}
		for i := range a.y {
			a.y[i] = table[a.inTable(i)]
		}
		a.open(integrator, a.problem, a.y, begun)
		err := integrator.Advance(ctx, until, nil)
		a.record.Steps += integrator.Steps
		if err == nil && l.lags != nil {
			err = l.lags.check(until)
			if a.record.Steps*a.ages > apartStepLimit {
				err = &ode.Failure{Cause: ode.Exhausted, Time: until}
			}
		}
		for i, value := range integrator.Y {
			table[a.inTable(i)] = value
		}
		if failure, ok := errors.AsType[*ode.Failure](err); ok {
			failure.Component = a.inTable(failure.Component)
			return a.explain(err, table)
		} else if err != nil {
			return err
		}
	}
	a.raisePeaks(until, table)
	return nil
}
