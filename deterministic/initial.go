package deterministic

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// observeNothing keeps every trigger from firing.
func observeNothing(compile.Measure, []int) float64 { return math.Inf(-1) }

// placeInitial sets the states of day 0: from the scenario, or else the history, or else zero. The first
// compartment then holds the rest of each cell.
func (s *Solver) placeInitial() error {
	l := s.local
	s.initial = zeros(s.initial, l.size())
	fill(s.initial, math.NaN())
	for _, in := range s.scenario.Initial {
		s.addInitial(in)
	}
	for cell := range l.cells {
		if err := s.completeInitial(cell); err != nil {
			return err
		}
	}
	for c, stock := range l.never {
		if stock != none {
			copy(column(s.initial, stock, l.cells), column(s.initial, c, l.cells))
		}
	}
	return nil
}

// addInitial shares a count among the ages that it selects. Every age has all of a variable.
func (s *Solver) addInitial(in metapop.Initial) {
	state := slices.Index(s.local.states, in.Compartment)
	byAge := column(column(s.initial, state, s.local.cells), in.Place, s.ages)
	isVariable := state >= s.local.stocks
	for age, value := range byAge {
		if math.IsNaN(value) && (isVariable || in.Ages.Has(age)) {
			byAge[age] = 0
		}
	}
	if isVariable {
		floats.AddConst(in.Count, byAge)
		return
	}
	for age, share := range s.census.Shares(in.Place, in.Ages) {
		byAge[age] += in.Count * share
	}
}

// completeInitial fills the states of a cell that the scenario leaves open, which are NaN. The first compartment
// comes last, since it takes the rest.
func (s *Solver) completeInitial(cell int) error {
	l := s.local
	others := 0.0
	for state := len(l.states) - 1; state >= 0; state-- {
		i := state*l.cells + cell
		switch {
		case !math.IsNaN(s.initial[i]):
		case s.history.programs[state] != nil:
			s.history.fill(0, i, s.initial[i:i+1])
			if v := s.initial[i]; !text.Finite(v) || v < 0 && state < l.people {
				return fault.New(fmt.Sprintf("the history of %s comes to %v on day 0", l.states[state], v), "check its expression", fault.Key("model"))
			}
		case state == 0 && l.people > 0:
			population := s.residents(cell)
			s.initial[i] = max(population-others, 0)
			if others > population*(1+1e-12) {
				return fault.New(fmt.Sprintf("the initial state%s holds %.10g people, but %.0f live there", s.inCell(cell), others, population),
					"lower the counts", fault.Key("initial"))
			}
		default:
			s.initial[i] = 0
		}
		if state < l.people {
			others += s.initial[i]
			if l.Infected[state] {
				s.record.seeded[cell] += s.initial[i]
			}
		}
	}
	return nil
}

func (s *Solver) introduce(in metapop.Introduction) {
	compartment := slices.Index(s.local.states, in.Compartment)
	for age, share := range s.census.Shares(in.Place, in.Ages) {
		s.introduceInto(s.census.Cell(in.Place, age), compartment, in.Count*share, in.Day)
	}
}

func (s *Solver) introduceInto(cell, compartment int, count float64, day int) {
	found, fresh := s.coupling.introduce(cell, compartment, count)
	if s.local.Infected[compartment] {
		s.record.seeded[cell] += fresh
	}
	if found >= count*(1-1e-9) {
		return
	}
	shortage := fmt.Sprintf("%.6g cases cannot be introduced%s on day %d, when %s holds %.6g people",
		count, s.inCell(cell), day, s.local.states[0], found)
	if day > 0 {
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

// residents returns the people of a cell on day 0. Without ages, they need not be a whole number.
func (s *Solver) residents(cell int) float64 {
	if s.local.aged() {
		return float64(s.census.ResidentsByAge[cell])
	}
	return s.network.Places()[cell].Population
}

// inCell names a cell for a message: its place, unless that is the only one, and any age.
func (s *Solver) inCell(cell int) (where string) {
	if places := s.network.Places(); len(places) > 1 {
		place := &places[cell/s.ages]
		where = " in " + text.Label(place.ID, place.Name)
	}
	if s.local.aged() {
		where += " at ages " + s.scenario.Ages.Labels[cell%s.ages]
	}
	return where
}
