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
	// peaks are the components of the integrator that make up each of the solution's.
	peaks [][]ode.Span
	// seeded counts those who were infected from the start, or introduced as infected.
	seeded []float64
	// moved is the ledger's moves at the latest dawn, and daily what the day before added to them.
	moved, daily []float64
	// These are by place, and then by group.
	prevalence, infected []float64
	// negative tells that a compartment has been found below zero.
	negative bool
}

func newRecord(e *equations, places int) record {
	var r record
	r.Measures = measure.Columns(e.Model.Compartments)
	var infected []ode.Span
	for state, name := range e.states {
		span := ode.Span{From: state * places, To: (state + 1) * places}
		if state < e.compartments {
			if e.Infected[state] {
				infected = append(infected, span)
			}
		} else if state < e.stocks {
			continue
		}
		r.Peaks = append(r.Peaks, Peak{Measure: name})
		r.peaks = append(r.peaks, []ode.Span{span})
	}
	if infected != nil {
		r.Peaks = append(r.Peaks, Peak{Measure: measure.Measure{Kind: measure.Prevalence}.String()})
		r.peaks = append(r.peaks, infected)
	}
	r.Measures = append(r.Measures, e.Variables...)
	return r
}

func (s *Solver) startRecord() error {
	r := &s.record
	l := s.local
	groups := 1
	if s.options.Groups != nil {
		groups += 1 + slices.Max(s.options.Groups)
	}
	cells := (s.scenario.Days + 1) * groups * len(r.Measures)
	if cells > cellLimit {
		return tooLarge("the solution", cells, "solve fewer days, or report larger groups of places")
	}
	r.days = s.scenario.Days
	r.rows = zeros(r.rows, cells)
	r.Places = unreached(r.Places, l.places)
	r.Groups = unreached(r.Groups, groups)
	r.CommuterDaysLost = 0
	r.Warnings = nil
	r.negative = false
	r.seeded = zeros(r.seeded, l.places)
	r.moved = zeros(r.moved, len(l.Transitions)*l.places)
	r.daily = zeros(r.daily, len(l.Transitions)*l.places)
	r.prevalence = zeros(r.prevalence, l.places+groups)
	r.infected = zeros(r.infected, l.places+groups)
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
	rows := r.rows[day*len(r.Groups)*width:]
	clear(r.prevalence)
	setPadded(r.infected, r.seeded)
	for c := range l.compartments {
		people := column(ledger, c, l.places)
		if s.addUp(rows[c:], width, people) < 0 {
			s.checkNegative(rows[c:], day, c, people)
		}
		if l.Infected[c] {
			add(r.prevalence, people)
		}
	}
	for v := range l.Variables {
		s.addUp(rows[2*l.compartments+v:], width, column(ledger, l.stocks+v, l.places))
	}
	for i, m := range l.moves {
		moved := column(ledger, len(l.states)+i, l.places)
		if m.first {
			add(r.infected, moved)
		}
		if i < len(l.Transitions) {
			s.addUp(rows[l.compartments+m.to:], width, s.sinceYesterday(day, i, moved))
		}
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

// addUp adds a column of places to the cells of the total and of each group, which lie stride apart. It
// returns the least value if that is negative.
func (s *Solver) addUp(cells []float64, stride int, values []float64) (least float64) {
	total := 0.0
	for _, value := range values {
		total += value
		if value < least {
			least = value
		}
	}
	cells[0] += total
	for place, group := range s.options.Groups {
		cells[(1+group)*stride] += values[place]
	}
	return least
}

// sinceYesterday returns the people who made a transition during the day that has just ended.
func (s *Solver) sinceYesterday(day, transition int, moved []float64) []float64 {
	before := column(s.record.moved, transition, len(moved))
	daily := column(s.record.daily, transition, len(moved))
	for place, people := range moved {
		daily[place] = people - before[place]
		if daily[place] < 0 && s.negligible(daily[place], people) {
			daily[place] = 0
		} else if daily[place] < 0 {
			s.refuseBackwards(day, transition, place)
		}
		before[place] = people
	}
	return daily
}

func (s *Solver) recordOutcomes(day int) {
	r := &s.record
	places := s.local.places
	s.addUp(r.prevalence[places:], 1, r.prevalence[:places])
	s.addUp(r.infected[places:], 1, r.infected[:places])
	for place := range r.Places {
		r.Places[place].update(day, r.prevalence[place], r.infected[place])
	}
	for group := range r.Groups {
		r.Groups[group].update(day, r.prevalence[places+group], r.infected[places+group])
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
	for i, spans := range s.record.peaks {
		if t, value := s.integrator.Highest(spans); value > s.record.Peaks[i].Value {
			s.record.Peaks[i].Time = t
			s.record.Peaks[i].Value = value
		}
	}
}

// raisePeaks looks at a state that no step has led to.
func (s *Solver) raisePeaks(t float64, states []float64) {
	for i, spans := range s.record.peaks {
		if value := ode.Sum(states, spans); value > s.record.Peaks[i].Value {
			s.record.Peaks[i].Time = t
			s.record.Peaks[i].Value = value
		}
	}
}

// observe answers the triggers.
func (s *Solver) observe(m compile.Measure, places []int) (total float64) {
	count := func(table []float64, columns []int) {
		for _, i := range columns {
			values := column(table, i, s.local.places)
			for place := 0; places == nil && place < len(values); place++ {
				total += values[place]
			}
			for _, place := range places {
				total += values[place]
			}
		}
	}
	count(s.coupling.ledger(), m.Compartments)
	count(s.record.daily, m.Transitions)
	return total
}
