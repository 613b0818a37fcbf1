package deterministic

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// trackedDelays is the number of delays whose discontinuities are tracked. With a delay of its own in
// each of many places, error control finds them for less.
const trackedDelays = 32

// lags supplies the past values that a model uses.
type lags struct {
	ode.Delay
	*local
	integrator *ode.Solver
	history    *history
	durations  tape
	// uniform tells that each delay is the same in all cells.
	uniform bool
	tracked []float64
	// inPlace is scratch space for the ages of one place.
	inPlace []float64
}

func newLags(l *local, integrator *ode.Solver) (*lags, error) {
	durations, err := newTape(l.equations, l.cells, l.delays)
	g := &lags{local: l, integrator: integrator, durations: durations, inPlace: make([]float64, l.ages)}
	byState := func(a, b reading) int { return cmp.Compare(a.state, b.state) }
	g.Delay = ode.Delay{
		From: slices.MinFunc(l.lagged, byState).state * l.cells, To: (slices.MaxFunc(l.lagged, byState).state + 1) * l.cells,
		History:  func(t float64, from int, out []float64) { g.history.fill(t, from, out) },
		Delays:   g.track,
		Constant: !slices.ContainsFunc(l.delays, l.varies),
	}
	return g, err
}

func (g *lags) prepare() {
	g.durations.prepare(g.parameters)
	if !g.Constant {
		return
	}
	g.uniform = true
	g.tracked = g.tracked[:0]
	for i := range g.delays {
		delays := g.durations.output(i)
		for _, delay := range delays {
			g.uniform = g.uniform && delay == delays[0]
			if len(g.tracked) < trackedDelays && !slices.Contains(g.tracked, delay) {
				g.tracked = append(g.tracked, delay)
			}
		}
	}
}

// load sets the lags among the inputs, whose states and time are set. A delay may use earlier lags.
func (g *lags) load(t float64) {
	for i, read := range g.lagged {
		if !g.Constant {
			copy(g.durations.inputs, g.tape.inputs)
			g.durations.run()
		}
		delays := g.durations.output(i)
		values := column(g.tape.inputs, len(g.states)+1+i, g.cells)
		if g.uniform {
			g.integrator.Past(earlier(t, delays[0]), read.state*g.cells, values)
			if read.pooling != compile.Own {
				g.pools.pool(values, values, read.pooling)
			}
			continue
		}
		for cell, delay := range delays {
			if read.pooling == compile.Own {
				g.integrator.Past(earlier(t, delay), read.state*g.cells+cell, values[cell:cell+1])
			} else {
				values[cell] = g.pooledPast(earlier(t, delay), read, cell)
			}
		}
	}
}

// pooledPast returns what one cell reads of the ages of its place at an earlier time. The contacts are today's.
func (g *lags) pooledPast(t float64, read reading, cell int) float64 {
	place := cell / g.ages
	g.integrator.Past(t, read.state*g.cells+place*g.ages, g.inPlace)
	g.pools.poolPlace(g.inPlace, g.inPlace, place, read.pooling)
	return g.inPlace[cell%g.ages]
}

// earlier returns t - delay. A vanishing delay may dip below zero within a trial step.
func earlier(t, delay float64) float64 {
	if delay > 0 {
		return t - delay
	}
	return t
}

// track returns the delays whose discontinuities the integrator should land on.
func (g *lags) track(t float64, y []float64) []float64 {
	if g.Constant || g.cells*len(g.delays) > trackedDelays {
		return g.tracked
	}
	g.local.load(t, y)
	g.tracked = g.tracked[:0]
	for i := range g.delays {
		g.tracked = append(g.tracked, g.durations.output(i)...)
	}
	return g.tracked
}

// check refuses delays that looked into the future at the end of the latest step.
func (g *lags) check(t float64) error {
	for i, read := range g.lagged {
		for _, delay := range g.durations.output(i) {
			if delay < -1e-6 {
				return fault.New(fmt.Sprintf("the delay of lag(%s, ...) is %.6g at day %.6g", g.name(read.state), delay, t),
					"a delay cannot be negative", fault.Key("model"))
			}
		}
	}
	return nil
}
