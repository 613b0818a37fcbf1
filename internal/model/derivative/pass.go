package derivative

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

const (
	// longestStep keeps the derivatives of an empty compartment stable. Error is controlled on the states
	// alone, so that a solve takes the same steps with derivatives as without, and an empty one has none.
	longestStep = 2
	// stepsPerDay is the budget that makes a stiff random start fail soon.
	stepsPerDay = 100
)

// pass integrates the states with a lane of derivatives for each free unknown, if there are any.
type pass struct {
	*System
	free       []int
	tolerance  float64
	integrator ode.Solver
	stops      ode.Stops

	rateFrames              []*frame
	current                 *frame
	initialFrame, outFrame  *frame
	delayFrame, beforeFrame *frame
	// start and now are the inputs on day 0 and at present.
	start, now binding

	y, yesterday    []float64
	delayed, before []float64
	scratch         [2]float64
	// record holds the vector of outputs for each day, and recorded counts those done.
	record   []float64
	recorded int
	// width is the length of a vector of outputs.
	width int

	// outcomes are those of the switches when they were first seen, by function.
	outcomes map[*frame][]float64
	switched bool
}

// binding is the inputs of a segment, with the unknowns filled in.
type binding struct {
	values []float64
	laneOf []int
}

func (s *System) newPass(free []int, tolerance float64) *pass {
	lanes := len(free)
	vector := func(n int) []float64 { return make([]float64, n*(1+lanes)) }
	p := &pass{
		System: s, free: free, tolerance: tolerance, initialFrame: newFrame(s.initial, lanes), outFrame: newFrame(s.outputs, lanes),
		delayFrame: newFrame(s.delays, 0), beforeFrame: newFrame(s.history, lanes), outcomes: map[*frame][]float64{},
		y: vector(s.states), yesterday: vector(s.states),
		delayed: make([]float64, len(s.lags)), before: vector(len(s.lags)), width: len(s.outputs.bySource) * (1 + lanes),
	}
	for _, f := range s.rates {
		p.rateFrames = append(p.rateFrames, newFrame(f, lanes))
	}
	return p
}

func (p *pass) day(day int) []float64 {
	return p.record[day*p.width:][:p.width]
}

// lanes returns the derivatives of a state within a vector.
func (p *pass) lanes(y []float64, state int) []float64 {
	return y[p.states+state*len(p.free):][:len(p.free)]
}

func (b *binding) bind(s segment, unknowns []float64, free []int) {
	b.values = append(b.values[:0], s.values...)
	b.laneOf = append(b.laneOf[:0], s.unknowns...)
	for input, unknown := range s.unknowns {
		if unknown != known {
			b.values[input] = unknowns[unknown]
			b.laneOf[input] = slices.Index(free, unknown)
		}
	}
}

func (p *pass) run(unknowns []float64, days int) error {
	size := (days + 1) * p.width
	p.record = slices.Grow(p.record[:0], size)[:size]
	p.recorded = 0
	p.switched = false
	for f := range p.outcomes {
		p.outcomes[f] = p.outcomes[f][:0]
	}
	p.start.bind(p.segments[0], unknowns, p.free)
	p.initialFrame.prepare(p.start, len(p.free))
	p.beforeFrame.prepare(p.start, len(p.free))
	p.initialFrame.evaluate(0, nil, p.y)
	clear(p.yesterday)
	options := ode.Options{Step: longestStep, RelTol: p.tolerance, AbsTol: p.tolerance, MaxSteps: stepsPerDay * (days + 10)}
	p.integrator.Start(p.problem(), options, p.y)
	from := 0
	for _, s := range p.segments {
		p.enter(s, from, unknowns)
		if from == 0 {
			p.endSegment(0)
		}
		until := min(s.until, days)
		if err := p.advance(s, until); err != nil {
			return err
		}
		if until > from {
			p.endSegment(until)
		}
		from = until
		if from == days {
			break
		}
	}
	return nil
}

func (p *pass) problem() ode.Problem {
	problem := ode.Problem{Derivative: p.derivative, Controlled: p.states}
	if p.forcings != nil {
		problem.NextStop = p.stops.Next
	}
	if len(p.lags) > 0 {
		problem.Delay = &ode.Delay{To: len(p.y), History: p.fromHistory, Delays: p.delaysAt, Constant: p.constantDelays}
	}
	return problem
}

// enter takes up the inputs of a segment that starts on the given day.
func (p *pass) enter(s segment, day int, unknowns []float64) {
	active := 0
	for lane, unknown := range p.free {
		if p.firstUse[unknown] <= day {
			active = lane + 1
		}
	}
	p.now.bind(s, unknowns, p.free)
	for _, f := range p.rateFrames {
		f.prepare(p.now, active)
	}
	p.outFrame.prepare(p.now, active)
	p.delayFrame.prepare(p.now, 0)
}

// findStops sets the times between two days on which steps must land, so that none passes over a pulse in time.
func (p *pass) findStops(from, until int) {
	p.stops = p.stops[:0]
	for _, forcing := range p.forcings {
		// A search that gives up leaves the rest to the error control. Solving the fitted scenario warns of that.
		times, _ := forcing.With(func(name string) float64 { return p.now.values[p.inputIndex[name]] }).Breaks(from, until)
		p.stops.Add(times)
	}
}

// advance integrates over whole days, and records all but the last.
func (p *pass) advance(s segment, until int) error {
	p.findStops(s.from, until)
	stride := float64(until - s.from)
	if p.alternates {
		stride = presence.Dusk
	}
	visit := func() {
		for p.recorded < until && float64(p.recorded) <= p.integrator.T {
			p.integrator.Sample(float64(p.recorded), p.y)
			p.observe(p.y)
		}
	}
	for turn := 0; p.integrator.T < float64(until); turn++ {
		p.current = p.rateFrames[0]
		if presence.Daytime(turn%2, 2) {
			p.current = p.rateFrames[s.daytime]
		}
		p.integrator.Restart()
		// One solve is brief, so the search checks for cancellation between them.
		if err := p.integrator.Advance(context.Background(), p.integrator.T+stride, visit); err != nil {
			return err
		}
	}
	return nil
}

// endSegment makes the introductions of a day on which a segment ends, and records it.
func (p *pass) endSegment(day int) {
	for _, j := range p.jumps {
		if j.day == day {
			j.apply(p.integrator.Y)
		}
	}
	copy(p.y, p.integrator.Y)
	p.observe(p.y)
}

// apply moves the introduced cases: stayers first, and then commuters in proportion.
func (j jump) apply(y []float64) {
	left := j.count
	for i, from := range j.from {
		taken := min(left, y[from])
		if i > 0 && left > 0 {
			rest := 0.0
			for _, state := range j.from[i:] {
				rest += y[state]
			}
			taken = min(taken, left*y[from]/max(rest, left))
		}
		y[from] -= taken
		y[from+j.offset] += taken
		left -= taken
	}
}

// sinceYesterday turns a running total into the day's part of it, and keeps the total for tomorrow.
func sinceYesterday(today, yesterday *float64) {
	total := *today
	*today -= *yesterday
	*yesterday = total
}

// observe records the next day's outputs from its states, which it overwrites.
func (p *pass) observe(y []float64) {
	for _, state := range p.entries {
		sinceYesterday(&y[state], &p.yesterday[state])
		today := p.lanes(y, state)
		yesterday := p.lanes(p.yesterday, state)
		for k := range today {
			sinceYesterday(&today[k], &yesterday[k])
		}
	}
	p.outFrame.evaluate(float64(p.recorded), y, p.day(p.recorded))
	p.recorded++
}

func (p *pass) derivative(t float64, y, dy []float64) {
	if len(p.lags) > 0 {
		p.recall(t, y)
	}
	p.current.evaluate(t, y, dy)
	if len(p.free) > 0 && len(p.current.switches) > 0 {
		p.watchSwitches()
	}
}

// watchSwitches notes whether any comparison has changed its outcome since the start.
func (p *pass) watchSwitches() {
	f := p.current
	for i, register := range f.switches {
		if i == len(p.outcomes[f]) {
			p.outcomes[f] = append(p.outcomes[f], f.registers[register])
		}
		p.switched = p.switched || p.outcomes[f][i] != f.registers[register]
	}
}
