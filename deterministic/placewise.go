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
	one   *local
	place int
	// problem returns the coupling's equations for that place, whose state is y.
	problem     func() ode.Problem
	y           []float64
	integrators []ode.Solver
}

// newPlacewise returns an integrator for tables with the given number of columns. Its owner sets the problem.
func newPlacewise(s *Solver, columns int) (*placewise, error) {
	l, err := newLocal(s.local.equations, 1, nil)
	if err != nil {
		return nil, err
	}
	a := &placewise{Solver: s, one: l, y: make([]float64, columns), integrators: make([]ode.Solver, s.local.places)}
	if l.lags != nil {
		l.lags.History = func(t float64, from int, out []float64) {
			for i := range out {
				s.history.fill(t, (from+i)*s.local.places+a.place, out[i:i+1])
			}
		}
	}
	return a, nil
}

// advance takes a table, which starts with the states, to the given time.
func (a *placewise) advance(ctx context.Context, table []float64, until float64, begun bool) error {
	l := a.one
	places := len(a.integrators)
	a.record.Steps = 0
	for a.place = range places {
		integrator := &a.integrators[a.place]
		l.prepare(func(int) []float64 { return a.schedule.Parameters(a.place) })
		if l.lags != nil {
			l.lags.integrator = integrator
		}
		for i := range a.y {
			a.y[i] = table[i*places+a.place]
		}
		a.open(integrator, a.problem, a.y, begun)
		err := integrator.Advance(ctx, until, nil)
		a.record.Steps += integrator.Steps
		if err == nil && l.lags != nil {
			err = l.lags.check(until)
			if a.record.Steps > apartStepLimit {
				err = &ode.Failure{Cause: ode.Exhausted, Time: until}
			}
		}
		for i, value := range integrator.Y {
			table[i*places+a.place] = value
		}
		if failure, ok := errors.AsType[*ode.Failure](err); ok {
			failure.Component = a.place
			return a.explain(err, table)
		} else if err != nil {
			return err
		}
	}
	a.raisePeaks(until, table)
	return nil
}
