package deterministic

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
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
	// uniform tells that each delay is the same in all places.
	uniform bool
	tracked []float64
}

func newLags(l *local, integrator *ode.Solver) (*lags, error) {
	durations, err := newTape(l.equations, l.places, l.delays)
	g := &lags{local: l, integrator: integrator, durations: durations}
	g.Delay = ode.Delay{
		From: slices.Min(l.lagged) * l.places, To: (slices.Max(l.lagged) + 1) * l.places,
		History:  func(t float64, from int, out []float64) { g.history.fill(t, from, out) },
		Delays:   g.track,
		Constant: !slices.ContainsFunc(l.delays, l.varies),
	}
	return g, err
}

func (g *lags) prepare(parameters func(place int) []float64) {
	g.durations.prepare(parameters)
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
	for i, state := range g.lagged {
		if !g.Constant {
			copy(g.durations.inputs, g.tape.inputs)
			g.durations.run()
		}
		delays := g.durations.output(i)
		values := column(g.tape.inputs, len(g.states)+1+i, g.places)
		if g.uniform {
			g.integrator.Past(earlier(t, delays[0]), state*g.places, values)
			continue
		}
		for place, delay := range delays {
			g.integrator.Past(earlier(t, delay), state*g.places+place, values[place:place+1])
		}
	}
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
	if g.Constant || g.places*len(g.delays) > trackedDelays {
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
	for i, state := range g.lagged {
		for _, delay := range g.durations.output(i) {
			if delay < -1e-6 {
				return fault.New(fmt.Sprintf("the delay of lag(%s, ...) is %.6g at day %.6g", g.states[state], delay, t),
					"a delay cannot be negative", fault.Key("model"))
			}
		}
	}
	return nil
}

// history gives the states up to day 0: by the model's expressions, or else constant.
type history struct {
	places     int
	programs   []*expr.Program // by state; nil where it is constant
	registers  [][]float64
	parameters []float64 // those of day 0, by place
	initial    []float64
}

func newHistory(e *equations, places int) (*history, error) {
	h := &history{places: places, programs: make([]*expr.Program, len(e.states)), registers: make([][]float64, len(e.states))}
	for state, name := range e.states {
		if formula := e.History[name]; formula != nil {
			program, err := expr.Compile(nil, append(slices.Clone(e.Parameters), "t"), []*expr.Node{formula})
			if err != nil {
				return nil, err
			}
			h.programs[state] = program
			h.registers[state] = program.Registers()
		}
	}
	return h, nil
}

func (h *history) start(schedule *schedule.Timeline) {
	h.parameters = h.parameters[:0]
	for place := range h.places {
		h.parameters = append(h.parameters, schedule.Parameters(place)...)
	}
}

// fill sets out to the cells of the states' table from the given one on.
func (h *history) fill(t float64, from int, out []float64) {
	for i := range out {
		state := (from + i) / h.places
		place := (from + i) % h.places
		program := h.programs[state]
		registers := h.registers[state]
		if program == nil {
			out[i] = h.initial[from+i]
			continue
		}
		parameters := column(h.parameters, place, len(h.parameters)/h.places)
		copy(registers, parameters)
		registers[len(parameters)] = t
		program.Prepare(registers)
		program.Run(registers)
		out[i] = registers[program.Outputs[0]]
	}
}
