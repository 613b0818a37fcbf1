package stochastic

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/mobility"
)

// rounding is how far a probability may stray outside [0, 1] through floating-point error alone.
const rounding = 1e-12

// rates holds the probability of each transition in the current step.
type rates struct {
	inputs
	network *mobility.Network
	steps   int
	dt      float64

	exits []exit // by transition
	// stay is, by kind of state, the probability of taking none of its exits.
	stay []exit
	// uses lists the parameters in each transition's rate, or is nil if the rate is not constant.
	uses    [][]int
	differs []bool // by parameter: whether places or ages have different values

	// means are the rates over the current step, by transition and row. In a step of one piece they are the
	// program's outputs, and otherwise sums.
	means, sums [][]float64
	clock       clock
	// certain is a probability of 1 for every row.
	certain []float64
}

// exit is the probability of a transition, given that no earlier one from its state is made.
type exit struct {
	// fixed tells that it is the same everywhere until parameters change. It then equals highest.
	fixed   bool
	highest float64
	// Otherwise chances and hazards give it by row. With occasional travel, a second set of
	// rows follows for each cell's non-commuters, who may be anywhere.
	chances, hazards []float64
}

func (e *exit) at(row int) float64 {
	if e.fixed {
		return e.highest
	}
	return e.chances[row]
}

func newRates(people *population, e *engine, timeline *schedule.Timeline) (*rates, error) {
	c := people.chain
	in, err := newInputs(c, people.layout, &people.reach, timeline)
	if err != nil {
		return nil, err
	}
	r := &rates{
		inputs:  in,
		network: e.network,
		steps:   e.steps,
		dt:      1 / float64(e.steps),
		exits:   make([]exit, len(c.Transitions)),
		stay:    make([]exit, len(c.exits)),
		clock:   newClock(c, e.steps),
		means:   make([][]float64, len(c.Transitions)),
		certain: slices.Repeat([]float64{1}, 2*people.layout.cells()),
		differs: make([]bool, len(c.Parameters)),
	}
	if in.readsTime {
		r.sums = table[float64](len(c.Transitions), people.layout.cells())
	}
	for _, rate := range c.rates {
		r.uses = append(r.uses, parametersOf(rate, c.Parameters))
	}
	return r, nil
}

// allocate gives an exit room for every row, unless it has it.
func (e *exit) allocate(reach *reach) {
	if e.chances == nil {
		e.chances = make([]float64, reach.unreachedRow()+1)
		e.hazards = make([]float64, reach.unreachedRow()+1)
	}
}

// parametersOf returns the parameters in a rate, or nil if it uses anything else.
func parametersOf(rate *expr.Node, parameters []string) []int {
	used := []int{}
	for _, name := range rate.Names() {
		i := slices.Index(parameters, name)
		if i < 0 {
			return nil
		}
		used = append(used, i)
	}
	return used
}

// setParameters takes up the timeline's parameters, and refuses constant rates that a step cannot hold.
func (r *rates) setParameters() error {
	r.prepared = 0
	clear(r.differs)
	first := r.timeline.Parameters(0)
	for values := range parameterSets(r.timeline, r.layout) {
		for i, value := range values {
			r.differs[i] = r.differs[i] || value != first[i]
		}
		if err := r.checkConstants(values); err != nil {
			return err
		}
	}
	for kind := range r.chain.exits {
		r.fix(kind, first)
	}
	return nil
}

// parameterSets yields each set of the parameters in force at least once. It leaves out those that repeat the place before.
func parameterSets(t *schedule.Timeline, l *layout) iter.Seq[[]float64] {
	places := l.Places()
	if t.Uniform() {
		places = 1
	}
	ages := 1
	if t.ParametersByAge() {
		ages = l.Ages
	}
	return func(yield func([]float64) bool) {
		for place := range places {
			for age := range ages {
				values := t.ParametersOf(place, age)
				isNew := place == 0 || !slices.Equal(values, t.ParametersOf(place-1, age))
				if isNew && !yield(values) {
					return
				}
			}
		}
	}
}

// constant evaluates a rate that uses parameters alone.
func (r *rates) constant(transition int, parameters []float64) float64 {
	return r.chain.rates[transition].Eval(func(name string) float64 {
		return parameters[slices.Index(r.chain.Parameters, name)]
	})
}

func (r *rates) checkConstants(parameters []float64) error {
	for kind, exits := range r.chain.exits {
		total := 0.0
		for _, i := range exits {
			if r.uses[i] == nil {
				continue
			}
			rate := r.constant(i, parameters)
			if rate < -rounding || math.IsNaN(rate) || math.IsInf(rate, 0) {
				return fault.New(fmt.Sprintf("the rate of %s comes to %v", r.name(i), rate), "choose parameters that make it finite and not negative", fault.Transition(r.chain.Transitions[i].Declared))
			}
			total += rate
		}
		if err := checkStep(r.stayName(kind), total, r.steps); err != nil {
			for _, i := range exits {
				err = fault.About(err, fault.Transition(r.chain.Transitions[i].Declared))
			}
			return err
		}
	}
	return nil
}

// checkStep refuses a constant rate of leaving a compartment that exceeds one per step.
func checkStep(compartment string, rate float64, steps int) error {
	chance := rate / float64(steps)
	if chance <= 1+rounding {
		return nil
	}
	cause := fmt.Sprintf("people leave %s at a rate of %.4g a day, a probability of %.4g in each of %d steps a day", compartment, rate, chance, steps)
	needed := 2 * math.Ceil(rate/2*(1-rounding))
	if needed > maxStepsPerDay {
		return fault.New(cause, fmt.Sprintf("it would take more than the limit of %d steps a day: lower the rate, or use pendolo solve", maxStepsPerDay))
	}
	return fault.New(cause, fmt.Sprintf("use `steps_per_day` %.0f or more", needed), fault.Option("steps_per_day"))
}

// fix works out the exits of a kind of state once, if they are constant and the same everywhere. Those of a
// seated state always go by row, which is how individuals are exposed.
func (r *rates) fix(kind int, parameters []float64) {
	exits := r.chain.exits[kind]
	isSeated := slices.ContainsFunc(r.chain.states, func(s state) bool { return s.kind == kind && s.seated })
	fixed := !isSeated && !slices.ContainsFunc(exits, func(i int) bool {
		return r.uses[i] == nil || slices.ContainsFunc(r.uses[i], func(p int) bool { return r.differs[p] })
	})
	stay := 1.0
	for _, i := range exits {
		e := &r.exits[i]
		e.fixed = fixed
		if !fixed {
			e.allocate(r.reach)
			continue
		}
		p := max(0, r.constant(i, parameters)*r.dt)
		e.highest = given(p, stay)
		stay -= p
	}
	r.stay[kind].fixed = fixed
	r.stay[kind].highest = stay
	if !fixed {
		r.stay[kind].allocate(r.reach)
	}
}

// given returns a probability on the condition of an event that includes it.
func given(p, condition float64) float64 {
	switch {
	case p <= 0:
		return 0
	case p >= condition:
		return 1
	}
	return p / condition
}

func (r *rates) name(transition int) string {
	t := r.chain.Model.Transitions[r.chain.Transitions[transition].Declared]
	return t.From + " -> " + t.To
}

// stayName names a kind of state in a message.
func (r *rates) stayName(kind int) string {
	name := r.chain.Model.Compartments[r.chain.CompartmentOf[kind]]
	if stages := r.chain.Model.Erlang[name]; stages > 1 {
		return fmt.Sprintf("each of the %d stages of %s", stages, name)
	}
	return name
}
