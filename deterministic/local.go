package deterministic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// local evaluates the equations within each place, on the people present. Couplings add the rest.
type local struct {
	*equations
	*conditions
	// firstPlace is that of cell 0, where the cells are only some of the network's.
	firstPlace int
	cells      int
	tape       tape
	// routes are the moves as positions in tables.
	routes    []route
	pools     *pools    // nil without ages
	doseRates []float64 // the part of the tape's inputs that holds them
	lags      *lags     // nil without delays
	switches  *switches // nil without comparisons
}

// conditions are what holds at present throughout the network.
type conditions struct {
	schedule *schedule.Timeline
	// ages is the number of cells in a place.
	ages    int
	daytime bool
	dosing  dosing
}

// route has a flow as the product of two values. Most flows are a rate times a stock, so that leaves little
// to the tape.
type route struct {
	left, right    int
	flow, from, to int
}

func newLocal(e *equations, c *conditions, places int, integrator *ode.Solver) (l *local, err error) {
	cells := places * c.ages
	l = &local{equations: e, conditions: c, cells: cells}
	outputs := slices.Clone(e.speeds[len(e.moves):])
	for _, flow := range e.speeds[:len(e.moves)] {
		if flow.Op == expr.OpMul {
			outputs = append(outputs, flow.Args...)
		} else {
			outputs = append(outputs, flow, expr.Number(1))
		}
	}
	if l.tape, err = newTape(e, cells, outputs); err != nil {
		return nil, err
	}
	for i, m := range e.moves {
		factors := l.tape.program.Outputs[len(e.Variables)+2*i:]
		l.routes = append(l.routes, route{factors[0] * cells, factors[1] * cells, i * cells, m.from * cells, m.to * cells})
	}
	inputs := l.tape.inputs[(len(e.states)+1+len(e.delays))*cells:]
	l.doseRates = inputs[:e.campaigns*cells]
	if e.aged() {
		l.pools = newPools(l, inputs[len(l.doseRates):])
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
func (l *local) size() int { return len(l.states) * l.cells }

// parameters returns the values in force in a cell.
func (l *local) parameters(cell int) []float64 {
	return l.schedule.ParametersOf(l.firstPlace+cell/l.ages, cell%l.ages)
}

// prepare takes up the parameters in force.
func (l *local) prepare() {
	l.tape.prepare(l.parameters)
	if l.lags != nil {
		l.lags.prepare()
	}
	if l.switches != nil {
		l.switches.tape.prepare(l.parameters)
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
	for cell := range l.cells {
		l.tape.inputs[n+cell] = t
	}
	if l.campaigns > 0 {
		l.dosing.rates(l.doseRates, t, l.firstPlace*l.ages)
	}
	if l.pools != nil {
		l.pools.load(y)
	}
	if l.lags != nil {
		l.lags.load(t)
	}
}

// derive sets the derivative of each state, and the flow of each move.
func (l *local) derive(t float64, y, dy, flows []float64) {
	l.load(t, y)
	l.tape.run()
	clear(dy[:l.stocks*l.cells])
	if l.cells == 1 {
		follow(l.routes, l.tape.values, y, dy, flows)
	} else {
		followColumns(l.routes, l.cells, l.tape.values, y, dy, flows)
	}
	for v := range l.Variables {
		for cell, slope := range l.tape.output(v) {
			if math.IsNaN(slope) && l.empty(y, cell) {
				slope = 0
			}
			dy[(l.stocks+v)*l.cells+cell] = slope
		}
	}
}

// follow carries out the routes of a single cell.
func follow(routes []route, values, y, dy, flows []float64) {
	for i := range routes {
		r := &routes[i]
		flow := values[r.left] * values[r.right]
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

// followColumns is [follow] for several cells, a route at a time, which leaves no bounds to check in the loop.
func followColumns(routes []route, cells int, values, y, dy, flows []float64) {
	for i := range routes {
		r := &routes[i]
		moved := flows[r.flow : r.flow+cells]
		n := len(moved)
		left := values[r.left : r.left+n : r.left+n]
		right := values[r.right : r.right+n : r.right+n]
		from := dy[r.from : r.from+n : r.from+n]
		// Without a target, the flow is added to itself, and then stored over that.
		to := moved
		if r.to >= 0 {
			to = dy[r.to : r.to+n : r.to+n]
		}
		left = left[:n]
		right = right[:n]
		from = from[:n]
		to = to[:n]
		for cell := range moved {
			flow := left[cell] * right[cell]
			if math.IsNaN(flow) && y[r.from+cell] == 0 {
				flow = 0
			}
			from[cell] -= flow
			to[cell] += flow
			moved[cell] = flow
		}
	}
}

// empty reports whether nobody of any age is in a cell's place.
func (l *local) empty(y []float64, cell int) bool {
	youngest := cell - cell%l.ages
	for state := range l.people {
		if slices.ContainsFunc(y[state*l.cells+youngest:][:l.ages], func(people float64) bool { return people != 0 }) {
			return false
		}
	}
	return l.people > 0
}
