package stochastic

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/mobility"
)

// rounding is how far a probability may stray outside [0, 1] through floating-point error alone.
const rounding = 1e-12

// rates holds the probability of each transition in the current step.
type rates struct {
	chain    *chain
	network  *mobility.Network
	timeline *schedule.Timeline
	steps    int
	dt       float64

	exits []exit // by transition
	// stay is, by compartment, the probability of taking none of its exits.
	stay []exit
	// uses lists the parameters in each transition's rate, or is nil if the rate is not constant.
	uses    [][]int
	differs []bool // by parameter: whether places have different values
	tables  []random.Binomials

	// program computes the rates in the reached places. Its inputs are the
	// parameters, the compartments, the variables, N and t.
	program *expr.Program
	columns [][]float64
	// means are the rates over the current step, by transition and reached place. In a step of one piece they are the
	// program's outputs, and otherwise sums.
	means, sums [][]float64
	clock       clock
	// prepared is the number of reached places whose parameters are in the columns.
	prepared int
	// counts is the space in which a compartment is counted.
	counts []int64
}

// exit is the probability of a transition, given that no earlier one from its compartment is made.
type exit struct {
	// fixed tells that it is the same everywhere until parameters change. It then equals highest.
	fixed   bool
	highest float64
	tables  *random.Binomials
	// Otherwise chances and hazards give it by site. The first sites are the places. With occasional
	// travel, a second set follows for each place's non-commuters, who may be anywhere.
	chances, hazards []float64
}

func (e *exit) at(site int) float64 {
	if e.fixed {
		return e.highest
	}
	return e.chances[site]
}

func newRates(c *chain, e *engine, timeline *schedule.Timeline) (*rates, error) {
	places := e.layout.Places()
	r := &rates{
		chain:    c,
		network:  e.network,
		timeline: timeline,
		steps:    e.steps,
		dt:       1 / float64(e.steps),
		clock:    newClock(c, e.steps),
		means:    make([][]float64, len(c.Transitions)),
		sums:     table[float64](len(c.Transitions), places),
		differs:  make([]bool, len(c.Parameters)),
		tables:   make([]random.Binomials, len(c.Transitions)),
		counts:   make([]int64, places),
	}
	var outputs []*expr.Node
	for _, t := range c.Transitions {
		outputs = append(outputs, t.Rate)
		r.uses = append(r.uses, parametersOf(t.Rate, c.Parameters))
		r.exits = append(r.exits, exit{chances: make([]float64, 2*places), hazards: make([]float64, 2*places)})
	}
	for range c.exits {
		r.stay = append(r.stay, exit{chances: make([]float64, 2*places)})
	}
	var err error
	r.program, err = expr.Compile(c.Parameters, c.inputs(), outputs)
	if err != nil {
		return nil, err
	}
	r.columns = r.program.Columns(places)
	return r, nil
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

// start begins a realization of so many days.
func (r *rates) start(days int) {
	r.clock.start(days)
	for i := range r.exits {
		if e := &r.exits[i]; !e.fixed {
			clear(e.chances)
			clear(e.hazards)
		}
	}
}

// setParameters takes up the timeline's parameters, and refuses constant rates that a step cannot hold.
func (r *rates) setParameters() error {
	t := r.timeline
	r.prepared = 0
	clear(r.differs)
	first := t.Parameters(0)
	for place := 1; place < len(r.counts) && !t.Uniform(); place++ {
		values := t.Parameters(place)
		if slices.Equal(values, t.Parameters(place-1)) {
			continue
		}
		for i, value := range values {
			r.differs[i] = r.differs[i] || value != first[i]
		}
		if err := r.checkConstants(values); err != nil {
			return err
		}
	}
	for compartment := range r.chain.exits {
		r.fix(compartment, first)
	}
	return r.checkConstants(first)
}

// constant evaluates a rate that uses parameters alone.
func (r *rates) constant(transition int, parameters []float64) float64 {
	return r.chain.Transitions[transition].Rate.Eval(func(name string) float64 {
		return parameters[slices.Index(r.chain.Parameters, name)]
	})
}

func (r *rates) checkConstants(parameters []float64) error {
	for compartment, exits := range r.chain.exits {
		total := 0.0
		for _, i := range exits {
			if r.uses[i] == nil {
				continue
			}
			rate := r.constant(i, parameters)
			if rate < -rounding || math.IsNaN(rate) || math.IsInf(rate, 0) {
				return fault.New(fmt.Sprintf("the rate of %s comes to %v", r.name(i), rate), "choose parameters that make it finite and not negative", fault.Transition(i))
			}
			total += rate
		}
		if err := checkStep(r.chain.Model.Compartments[compartment], total, r.steps); err != nil {
			for _, i := range exits {
				err = fault.About(err, fault.Transition(i))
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

// fix works out a compartment's exits once, if they are constant and the same everywhere. Those of the
// first compartment always go by site, which is how individuals are exposed.
func (r *rates) fix(compartment int, parameters []float64) {
	exits := r.chain.exits[compartment]
	fixed := compartment != 0 && !slices.ContainsFunc(exits, func(i int) bool {
		return r.uses[i] == nil || slices.ContainsFunc(r.uses[i], func(p int) bool { return r.differs[p] })
	})
	stay := 1.0
	for _, i := range exits {
		e := &r.exits[i]
		if !fixed {
			if e.fixed { // an earlier realization may have left values in places that are not reached yet
				clear(e.chances)
				clear(e.hazards)
			}
			e.fixed = false
			continue
		}
		p := max(0, r.constant(i, parameters)*r.dt)
		e.fixed = true
		e.highest = given(p, stay)
		stay -= p
		e.tables = r.tablesFor(i)
	}
	r.stay[compartment].fixed = fixed
	r.stay[compartment].highest = stay
}

// tablesFor returns the tables of a fixed exit. Equal probabilities share them, which spares the cache.
func (r *rates) tablesFor(transition int) *random.Binomials {
	own := &r.exits[transition]
	from := r.chain.Transitions[transition].From
	for i := range r.exits {
		// Compartments are fixed in order, so only those of earlier ones are up to date.
		if e := &r.exits[i]; r.chain.Transitions[i].From < from && e.fixed && e.highest == own.highest {
			return e.tables
		}
	}
	r.tables[transition].Set(own.highest)
	return &r.tables[transition]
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
	t := r.chain.Model.Transitions[transition]
	return t.From + " -> " + t.To
}
