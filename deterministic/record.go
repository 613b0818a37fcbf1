package deterministic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

// record turns the ledger, day by day, into a solution.
type record struct {
	Solution
	// peaks say where the integrator holds each of the solution's.
	peaks []peakSum
	// seeded counts those who were infected from the start, or introduced as infected.
	seeded []float64
	// moved is the ledger's moves at the latest dawn, and daily what the day before added to them.
	moved, daily []float64
	// These are by cell, and then as the solution's outcomes.
	prevalence, infected []float64
	// negative tells that a compartment has been found below zero.
	negative bool
}

// peakSum is the components that add up to a measure, so many times over: a variable has a copy for each age.
type peakSum struct {
	spans  []ode.Span
	copies float64
}

func newRecord(l *local) record {
	var r record
	r.Measures = append(measure.Columns(l.Model.Compartments), l.Variables...)
	watch := func(name string, copies int, counts func(state int) bool) {
		sum := peakSum{copies: float64(copies)}
		for state := range l.states {
			if counts(state) {
				sum.spans = append(sum.spans, ode.Span{From: state * l.cells, To: (state + 1) * l.cells})
			}
		}
		if sum.spans != nil {
			r.Peaks = append(r.Peaks, Peak{Measure: name})
			r.peaks = append(r.peaks, sum)
		}
	}
	for _, name := range l.Model.Compartments {
		watch(name, 1, func(state int) bool { return l.name(state) == name })
	}
	for _, name := range l.Variables {
		watch(name, l.ages, func(state int) bool { return l.name(state) == name })
	}
	watch(measure.Measure{Kind: measure.Prevalence}.String(), 1, func(state int) bool { return state < l.people && l.Infected[state] })
	return r
}

func (s *Solver) startRecord() error {
	r := &s.record
	l := s.local
	groups := 1
	if s.options.Groups != nil {
		groups += 1 + slices.Max(s.options.Groups)
	}
	r.days = s.scenario.Days
	r.campaigns = len(s.scenario.Campaigns)
	r.ages = 0
	if l.aged() {
		r.ages = s.ages
	}
	outcomes := groups * (1 + r.ages)
	values := (r.days + 1) * outcomes * len(r.Measures)
	if values > valueLimit {
		return tooLarge("the solution", values, "solve fewer days, or report larger groups of places")
	}
	r.rows = zeros(r.rows, values)
	r.doses = zeros(r.doses, (r.days+1)*r.campaigns*2*s.ages)
	r.leftOver = zeros(r.leftOver, (r.days+1)*r.campaigns)
	r.Places = unreached(r.Places, s.census.Places())
	r.outcomes = unreached(r.outcomes, outcomes)
	r.Groups = r.outcomes[:groups:groups]
	r.CommuterDaysLost = 0
	r.Warnings = nil
	r.negative = false
	r.seeded = zeros(r.seeded, l.cells)
	r.moved = zeros(r.moved, len(l.Transitions)*l.cells)
	r.daily = zeros(r.daily, len(l.Transitions)*l.cells)
	r.prevalence = zeros(r.prevalence, l.cells+outcomes)
	r.infected = zeros(r.infected, l.cells+outcomes)
	for i := range r.Peaks {
		r.Peaks[i].Time = 0
		r.Peaks[i].Value = math.Inf(-1)
	}
	return nil
}

func unreached(outcomes []Outcome, n int) []Outcome {
	outcomes = outcomes[:0]
	for range n {
		outcomes = append(outcomes, Outcome{Arrival: -1})
	}
	return outcomes
}

// recordDay writes a day's rows of the solution, and updates the outcomes.
func (s *Solver) recordDay(day int, ledger []float64) {
	r := &s.record
	l := s.local
	width := len(r.Measures)
	rows := r.rows[day*len(r.outcomes)*width:]
	compartments := len(l.Model.Compartments)
	clear(r.prevalence)
	setPadded(r.infected, r.seeded)
	for state, c := range l.CompartmentOf {
		people := column(ledger, state, l.cells)
		if s.addUp(rows[c:], width, people) < 0 {
			s.checkNegative(rows[c:], day, state, people)
		}
		if l.Infected[state] {
			add(r.prevalence, people)
		}
	}
	for v := range l.Variables {
		s.addUpVariable(rows[2*compartments+v:], width, column(ledger, l.stocks+v, l.cells))
	}
	for i, m := range l.moves {
		if m.first {
			add(r.infected, column(ledger, len(l.states)+i, l.cells))
		}
	}
	for i, t := range l.Transitions {
		daily := s.sinceYesterday(day, i, column(ledger, len(l.states)+i, l.cells))
		if c, counted := l.Enters(t); counted {
			s.addUp(rows[compartments+c:], width, daily)
		}
	}
	if day > 0 {
		s.recordDoses(day)
	}
	s.recordOutcomes(day)
	if s.Watch != nil && day >= s.watched {
		s.watched = day + 1
		s.Watch(day)
	}
}

func add(sums, values []float64) {
	for i, value := range values {
		sums[i] += value
	}
}

// addUp adds a column of cells to the sums of the total, of each group, and of their ages. These are ordered as the
// outcomes, and lie stride apart. It returns the least value if that is negative.
func (s *Solver) addUp(sums []float64, stride int, values []float64) (least float64) {
	total := 0.0
	for _, value := range values {
		total += value
		if value < least {
			least = value
		}
	}
	sums[0] += total
	if s.record.ages > 0 {
		s.addUpByAge(sums, stride, values)
		return least
	}
	for place, group := range s.options.Groups {
		sums[(1+group)*stride] += values[place]
	}
	return least
}

// addUpByAge is the part of [Solver.addUp] that follows the total, in a scenario with ages.
func (s *Solver) addUpByAge(sums []float64, stride int, values []float64) {
	r := &s.record
	for place := range r.Places {
		for age, value := range column(values, place, s.ages) {
			sums[r.byAge(0, age)*stride] += value
			if s.options.Groups != nil {
				group := 1 + s.options.Groups[place]
				sums[group*stride] += value
				sums[r.byAge(group, age)*stride] += value
			}
		}
	}
}

// addUpVariable is [Solver.addUp] for a variable, which counts once in a place however many ages hold it.
func (s *Solver) addUpVariable(sums []float64, stride int, values []float64) {
	r := &s.record
	s.addUp(sums, stride, values)
	for group := 0; r.ages > 0 && group < len(r.Groups); group++ {
		sums[group*stride] = sums[r.byAge(group, 0)*stride]
	}
}

// sinceYesterday returns the people who made a transition during the day that has just ended.
func (s *Solver) sinceYesterday(day, transition int, moved []float64) []float64 {
	before := column(s.record.moved, transition, len(moved))
	daily := column(s.record.daily, transition, len(moved))
	for cell, people := range moved {
		daily[cell] = people - before[cell]
		if daily[cell] < 0 && s.negligible(daily[cell], people) {
			daily[cell] = 0
		} else if daily[cell] < 0 {
			s.refuseBackwards(day, s.local.Transitions[transition], cell)
		}
		before[cell] = people
	}
	return daily
}

func (s *Solver) recordOutcomes(day int) {
	r := &s.record
	cells := s.local.cells
	s.addUp(r.prevalence[cells:], 1, r.prevalence[:cells])
	s.addUp(r.infected[cells:], 1, r.infected[:cells])
	for place := range r.Places {
		var prevalence, infected float64
		for cell := place * s.ages; cell < (place+1)*s.ages; cell++ {
			prevalence += r.prevalence[cell]
			infected += r.infected[cell]
		}
		r.Places[place].update(day, prevalence, infected)
	}
	for i := range r.outcomes {
		r.outcomes[i].update(day, r.prevalence[cells+i], r.infected[cells+i])
	}
}

func (o *Outcome) update(day int, prevalence, infected float64) {
	o.FinalSize = infected
	if o.Arrival < 0 && infected >= 1 {
		o.Arrival = day
	}
	if prevalence > o.Peak {
		o.Peak = prevalence
		o.PeakDay = day
	}
}

// findPeaks looks within the latest step, and at its end, where a peak may be a corner.
func (s *Solver) findPeaks() {
	for i, sum := range s.record.peaks {
		t, value := s.integrator.Highest(sum.spans)
		s.record.Peaks[i].raise(t, value/sum.copies)
	}
}

// raisePeaks looks at a state that no step has led to.
func (s *Solver) raisePeaks(t float64, states []float64) {
	for i, sum := range s.record.peaks {
		s.record.Peaks[i].raise(t, ode.Sum(states, sum.spans)/sum.copies)
	}
}

func (p *Peak) raise(t, value float64) {
	if value > p.Value {
		p.Time = t
		p.Value = value
	}
}

// observe answers the triggers.
func (s *Solver) observe(m compile.Measure, places []int) (total float64) {
	countPlace := func(values []float64, place int) {
		for age, value := range column(values, place, s.ages) {
			if m.Ages.Has(age) {
				total += value
			}
		}
	}
	count := func(table []float64, columns []int) {
		for _, i := range columns {
			values := column(table, i, s.local.cells)
			for place := 0; places == nil && place < s.census.Places(); place++ {
				countPlace(values, place)
			}
			for _, place := range places {
				countPlace(values, place)
			}
		}
	}
	count(s.coupling.ledger(), m.Compartments)
	count(s.record.daily, m.Transitions)
	return total
}
