package stochastic

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// update sets the probabilities that are not fixed, for a step with these pieces.
func (r *rates) update(t *totals, travel *travel, daytime bool, pieces []float64) error {
	r.prepare()
	for i := range r.exits {
		if e := &r.exits[i]; !e.fixed {
			e.highest = 0
		}
	}
	for first := 0; first < len(r.reach.cells); first += r.rows {
		r.load(t, travel, daytime, first)
		r.average(pieces)
		for kind := range r.chain.exits {
			if r.stay[kind].fixed {
				continue
			}
			if err := r.updateWindow(kind, t, travel, pieces[0]); err != nil {
				return err
			}
		}
	}
	return nil
}

// updateWindow sets the probabilities and hazards of the exits from one kind of state, in the rows of the window.
func (r *rates) updateWindow(kind int, t *totals, travel *travel, time float64) error {
	exits := r.chain.exits[kind]
	// bound is a probability that those of all exits together do not pass.
	bound := 0.0
	for _, i := range exits {
		bound += vector.Scale(r.exits[i].chances[r.first:][:r.rows], r.means[i], r.dt)
	}
	if bound > 1 {
		capped, err := r.mendChances(exits, time)
		if err != nil {
			return err
		}
		t.capped = t.capped || capped
	}
	past := r.first + r.rows
	if travel.underWay() {
		past = travel.mixChances(r, kind)
	}
	if len(exits) > 1 || t.migrating {
		r.condition(kind, past)
	}
	for _, i := range exits {
		e := &r.exits[i]
		chances := e.chances[r.first:past]
		highest := bound
		if len(exits) > 1 || bound > 1 || travel.underWay() {
			highest = vector.Scale(chances, chances, 1)
		}
		random.Hazards(e.hazards[r.first:past], chances, highest)
		e.highest = max(e.highest, highest)
	}
	return nil
}

// average sets the mean of each rate over a step, by the midpoint rule on its pieces. Only t changes between them.
func (r *rates) average(pieces []float64) {
	if len(pieces) == 2 {
		r.evaluate((pieces[0] + pieces[1]) / 2)
		for t := range r.means {
			r.means[t] = r.output(t)
		}
		return
	}
	rows := r.rows
	for t, sums := range r.sums {
		clear(sums[:rows])
		r.means[t] = sums
	}
	for i := 1; i < len(pieces); i++ {
		r.evaluate((pieces[i-1] + pieces[i]) / 2)
		weight := (pieces[i] - pieces[i-1]) / r.dt
		for t, sums := range r.sums {
			floats.AddScaled(sums[:rows], weight, r.output(t)[:rows])
		}
	}
}

// mendChances settles the odd probabilities of some exits. Where they add up to more than 1, it scales them down and
// reports so.
func (r *rates) mendChances(exits []int, time float64) (capped bool, err error) {
	for row := range r.rows {
		total := 0.0
		for _, t := range exits {
			p := &r.exits[t].chances[r.first+row]
			if !(*p > 0 && *p <= 1) {
				if *p, err = r.oddChance(*p, t, row, time); err != nil {
					return false, err
				}
			}
			total += *p
		}
		if total > 1 {
			capped = capped || total > 1+rounding
			for _, t := range exits {
				r.exits[t].chances[r.first+row] /= total
			}
		}
	}
	return capped, nil
}

// oddChance settles a probability that is zero, large, negative or not a number. Where nobody is there to
// make the transition, it does not matter.
func (r *rates) oddChance(p float64, transition, row int, time float64) (float64, error) {
	from := r.chain.CompartmentOf[r.chain.Transitions[transition].From]
	switch {
	case r.everyoneInCell[row] == 0, r.chain.inRates[from] && r.inCell[from][row] == 0, p <= 0 && p > -rounding:
		return 0, nil
	case p > 0 && !math.IsInf(p, 0):
		return p, nil
	case math.IsNaN(p) && r.nobodyInfected(row): // 0/0, as in I / (N - D) where all have died
		return 0, nil
	}
	return 0, fault.New(fmt.Sprintf("%s, the rate of %s is %.4g", r.describe(row, time), r.name(transition), p/r.dt),
		"write the model so that rates stay finite and not negative, for example with max(0, ...)", fault.Transition(r.chain.Transitions[transition].Declared))
}

// inPlace returns the people of a compartment, of all ages, in the place of a row.
func (r *rates) inPlace(compartment, row int) float64 {
	first := row - r.layout.ageOf(row)
	return floats.Sum(r.inCell[compartment][first:][:r.layout.Ages])
}

// nobodyInfected reports whether the rates use infected compartments, and those are empty in a place.
func (r *rates) nobodyInfected(row int) bool {
	used := false
	for c, inRates := range r.chain.inRates {
		if inRates && r.chain.Infected[c] {
			used = true
			if r.inPlace(c, row) > 0 {
				return false
			}
		}
	}
	return used
}

// describe gives the time and place of a numerical failure, and the state there.
func (r *rates) describe(row int, time float64) string {
	var state []string
	show := func(name string, value float64) { state = append(state, fmt.Sprintf("%s = %.10g", name, value)) }
	for c, name := range r.chain.Model.Compartments {
		if r.chain.inRates[c] {
			show(name, r.inPlace(c, row))
		}
	}
	if r.chain.readsVariables {
		for v, name := range r.chain.Variables {
			show(name, r.variable(v)[row])
		}
	}
	show("N", r.present()[row])
	p := r.network.Places()[r.layout.placeOf(int(r.reach.cells[r.first+row]))]
	return fmt.Sprintf("at day %.6g in %q (%s), with %s", time, p.Name, p.ID, strings.Join(state, ", "))
}

// condition turns the probability of each exit into that given that no earlier one is taken:
// p_k / (1 - p_1 - ... - p_(k-1)). It does so from the window's first row up to past.
func (r *rates) condition(kind, past int) {
	stay := r.stay[kind].chances[r.first:past]
	for i, t := range r.chain.exits[kind] {
		chances := r.exits[t].chances[r.first:past]
		if i == 0 {
			vector.Sub(stay, r.certain, chances)
			continue
		}
		for row, p := range chances {
			chances[row] = given(p, stay[row])
			stay[row] -= p
		}
	}
	if len(r.chain.exits[kind]) == 0 {
		copy(stay, r.certain)
	}
}
