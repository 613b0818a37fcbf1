package deterministic

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// observeNothing keeps every trigger from firing.
func observeNothing(compile.Measure, []int) float64 { return math.Inf(-1) }

// placeInitial sets the states of day 0: from the scenario, or else the history, or else zero. The first
// compartment then holds the rest of each place.
func (s *Solver) placeInitial() error {
	l := s.local
	s.initial = zeros(s.initial, l.size())
	for i := range s.initial {
		s.initial[i] = math.NaN()
	}
	for _, in := range s.scenario.Initial {
		cell := &s.initial[slices.Index(l.states, in.Compartment)*l.places+in.Place]
		if math.IsNaN(*cell) {
			*cell = 0
		}
		*cell += in.Count
	}
	for place := range l.places {
		if err := s.completeInitial(place); err != nil {
			return err
		}
	}
	for c, stock := range l.never {
		if stock != none {
			copy(column(s.initial, stock, l.places), column(s.initial, c, l.places))
		}
	}
	return nil
}

// completeInitial fills the states of a place that the scenario leaves open, which are NaN. The first compartment
// comes last, since it takes the rest.
func (s *Solver) completeInitial(place int) error {
	l := s.local
	others := 0.0
	for state := len(l.states) - 1; state >= 0; state-- {
		i := state*l.places + place
		switch {
		case !math.IsNaN(s.initial[i]):
		case s.history.programs[state] != nil:
			s.history.fill(0, i, s.initial[i:i+1])
			if v := s.initial[i]; math.IsNaN(v) || math.IsInf(v, 0) || v < 0 && state < l.compartments {
				return fault.New(fmt.Sprintf("the history of %s comes to %v on day 0", l.states[state], v), "check its expression", fault.Key("model"))
			}
		case state == 0 && l.compartments > 0:
			population := s.network.Places()[place].Population
			s.initial[i] = max(population-others, 0)
			if others > population*(1+1e-12) {
				return fault.New(fmt.Sprintf("the initial state%s holds %.10g people, but %.0f live there", s.in(place), others, population),
					"lower the counts", fault.Key("initial"))
			}
		default:
			s.initial[i] = 0
		}
		if state < l.compartments {
			others += s.initial[i]
			if l.Infected[state] {
				s.record.seeded[place] += s.initial[i]
			}
		}
	}
	return nil
}

func (s *Solver) introduce(in metapop.Introduction) {
	compartment := slices.Index(s.local.states, in.Compartment)
	found, fresh := s.coupling.introduce(in.Place, compartment, in.Count)
	if s.local.Infected[compartment] {
		s.record.seeded[in.Place] += fresh
	}
	if found >= in.Count*(1-1e-9) {
		return
	}
	shortage := fmt.Sprintf("%.6g cases cannot be introduced%s on day %d, when %s holds %.6g people",
		in.Count, s.in(in.Place), in.Day, s.local.states[0], found)
	if in.Day > 0 {
		s.record.Warnings = append(s.record.Warnings, shortage+"; all of those were taken")
	} else if s.refused == nil {
		s.refused = fault.New(shortage, "introduce fewer", fault.Key("introduce"))
	}
}

// transfer moves up to count people of one group from the first compartment to another, the never-infected
// first. The group's stocks lie stride apart.
func (e *equations) transfer(stocks []float64, stride, compartment int, count float64) (found, fresh float64) {
	found = min(count, max(stocks[0], 0))
	stocks[0] -= found
	stocks[compartment*stride] += found
	switch never := e.never[0]; never {
	case none:
		return found, 0
	case 0:
		return found, found
	default:
		fresh = min(found, max(stocks[never*stride], 0))
		stocks[never*stride] -= fresh
		if to := e.never[compartment]; to != none {
			stocks[to*stride] += fresh
		}
		return found, fresh
	}
}

// in names a place for a message, unless it is the only one.
func (s *Solver) in(place int) string {
	places := s.network.Places()
	if len(places) == 1 {
		return ""
	}
	return " in " + text.Label(places[place].ID, places[place].Name)
}
