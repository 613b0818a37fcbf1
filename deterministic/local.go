package deterministic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// local evaluates the equations within each place, on the people present. Couplings add the rest.
type local struct {
	*equations
	places int
	tape   tape
	// routes are the moves as positions in tables.
	routes   []route
	lags     *lags     // nil without delays
	switches *switches // nil without comparisons
}

// route has a flow as the product of two cells. Most flows are a rate times a stock, so that leaves little
// to the tape.
type route struct {
	left, right    int
	flow, from, to int
}

func newLocal(e *equations, places int, integrator *ode.Solver) (l *local, err error) {
	l = &local{equations: e, places: places}
	outputs := slices.Clone(e.speeds[len(e.moves):])
	for _, flow := range e.speeds[:len(e.moves)] {
		if flow.Op == expr.OpMul {
			outputs = append(outputs, flow.Args...)
		} else {
			outputs = append(outputs, flow, expr.Number(1))
		}
	}
	if l.tape, err = newTape(e, places, outputs); err != nil {
		return nil, err
	}
	for i, m := range e.moves {
		factors := l.tape.program.Outputs[len(e.Variables)+2*i:]
		l.routes = append(l.routes, route{factors[0] * places, factors[1] * places, i * places, m.from * places, m.to * places})
	}
	if len(e.delays) > 0 {
		if l.lags, err = newLags(l, integrator); err != nil {
			return nil, err
		}
	}
	if len(e.gaps) > 0 {
		l.switches, err = newSwitches(l)
	}
	return l, err
}

// size is the length of a table of the states.
func (l *local) size() int { return len(l.states) * l.places }

// prepare takes up the parameters in force.
func (l *local) prepare(parameters func(place int) []float64) {
	l.tape.prepare(parameters)
	if l.lags != nil {
		l.lags.prepare(parameters)
	}
	if l.switches != nil {
		l.switches.tape.prepare(parameters)
	}
}

// problem completes a coupling's derivative with the model's delays and switches. The states come first
// among the n components, all of which lie in columns.
func (l *local) problem(derivative func(t float64, y, dy []float64), n int) ode.Problem {
	p := ode.Problem{Derivative: derivative, Controlled: l.size()}
	if l.lags != nil {
		p.Delay = &l.lags.Delay
	}
	if l.switches != nil {
		l.switches.start(derivative, n)
		p.Derivative = l.switches.derivative
		p.Switches = l.switches
	}
	return p
}

// load sets the inputs of the tape, apart from the switches.
func (l *local) load(t float64, y []float64) {
	n := copy(l.tape.inputs, y[:l.size()])
	for place := range l.places {
		l.tape.inputs[n+place] = t
	}
	if l.lags != nil {
		l.lags.load(t)
	}
}

// derive sets the derivative of each state, and the flow of each move.
func (l *local) derive(t float64, y, dy, flows []float64) {
	l.load(t, y)
	l.tape.run()
	clear(dy[:l.stocks*l.places])
	if l.places == 1 {
		follow(l.routes, l.tape.cells, y, dy, flows)
	} else {
		followColumns(l.routes, l.places, l.tape.cells, y, dy, flows)
	}
	for v := range l.Variables {
		for place, slope := range l.tape.output(v) {
			if math.IsNaN(slope) && l.empty(y, place) {
				slope = 0
			}
			dy[(l.stocks+v)*l.places+place] = slope
		}
	}
}

// follow carries out the routes of a single place.
func follow(routes []route, cells, y, dy, flows []float64) {
	for i := range routes {
		r := &routes[i]
		flow := cells[r.left] * cells[r.right]
		// In an empty place I / N is 0 / 0, and there is nobody to move.
		if math.IsNaN(flow) && y[r.from] == 0 {
			flow = 0
		}
		flows[r.flow] = flow
		dy[r.from] -= flow
		if r.to >= 0 {
			dy[r.to] += flow
		}
	}
}

// followColumns is [follow] for several places, a route at a time, which leaves no bounds to check in the loop.
func followColumns(routes []route, places int, cells, y, dy, flows []float64) {
	for i := range routes {
		r := &routes[i]
		moved := flows[r.flow : r.flow+places]
		n := len(moved)
		left := cells[r.left : r.left+n : r.left+n]
		right := cells[r.right : r.right+n : r.right+n]
		from := dy[r.from : r.from+n : r.from+n]
		// Without a target, the flow is added to its own cell, and then stored over that.
		to := moved
		if r.to >= 0 {
			to = dy[r.to : r.to+n : r.to+n]
		}
		left = left[:n]
		right = right[:n]
		from = from[:n]
		to = to[:n]
		for place := range moved {
			flow := left[place] * right[place]
			if math.IsNaN(flow) && y[r.from+place] == 0 {
				flow = 0
			}
			from[place] -= flow
			to[place] += flow
			moved[place] = flow
		}
	}
}

func (l *local) empty(y []float64, place int) bool {
	for c := range l.compartments {
		if y[c*l.places+place] != 0 {
			return false
		}
	}
	return l.compartments > 0
}
