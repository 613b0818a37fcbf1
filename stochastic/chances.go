package stochastic

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// load fills in the program's inputs, from those present in each reached place.
func (r *rates) load(t *totals, travel *travel, daytime bool) {
	r.loadParameters(t.reach.places)
	r.loadState(t.present(daytime), t.variables, t.reach.places)
	if travel.underWay() {
		travel.addExpected(r)
	}
}

// update sets the probabilities that are not fixed, for a step with these pieces whose start has been loaded.
func (r *rates) update(t *totals, travel *travel, pieces []float64) error {
	places := t.reach.places
	time := pieces[0]
	r.average(pieces, len(places))
	for compartment, exits := range r.chain.exits {
		if r.stay[compartment].fixed {
			continue
		}
		capped, err := r.setChances(compartment, places, time)
		if err != nil {
			return err
		}
		t.capped = t.capped || capped
		sites := places
		if travel.underWay() {
			sites = travel.mixChances(r, compartment)
		}
		if len(exits) > 1 || t.migrating {
			r.condition(compartment, sites)
		}
		for _, i := range exits {
			r.exits[i].setHazards(sites)
		}
	}
	return nil
}

// average sets the mean of each rate over a step, by the midpoint rule on its pieces. Only t changes between them.
func (r *rates) average(pieces []float64, rows int) {
	if len(pieces) == 2 {
		r.evaluate((pieces[0]+pieces[1])/2, rows)
		for t := range r.means {
			r.means[t] = r.output(t)
		}
		return
	}
	for t, sums := range r.sums {
		clear(sums[:rows])
		r.means[t] = sums
	}
	for i := 1; i < len(pieces); i++ {
		r.evaluate((pieces[i-1]+pieces[i])/2, rows)
		weight := (pieces[i] - pieces[i-1]) / r.dt
		for t, sums := range r.sums {
			floats.AddScaled(sums[:rows], weight, r.output(t)[:rows])
		}
	}
}

// evaluate runs the program at a time.
func (r *rates) evaluate(time float64, rows int) {
	r.setTime(time, rows)
	r.program.RunColumns(r.columns, rows)
}

func (r *rates) setTime(time float64, rows int) {
	times := r.times()[:rows]
	for i := range times {
		times[i] = time
	}
}

// input returns the column of a compartment. The variables, N and t follow the compartments.
func (r *rates) input(i int) []float64 { return r.columns[len(r.chain.Parameters)+i] }

func (r *rates) variable(v int) []float64 { return r.input(r.chain.compartments() + v) }
func (r *rates) present() []float64       { return r.variable(len(r.chain.Variables)) }
func (r *rates) times() []float64         { return r.variable(len(r.chain.Variables) + 1) }

// output returns the column of a transition's rate.
func (r *rates) output(i int) []float64 { return r.columns[r.program.Outputs[i]] }

// loadParameters fills in the parameters of the places that were reached since the last call.
func (r *rates) loadParameters(places []int32) {
	if r.prepared == len(places) {
		return
	}
	for i := r.prepared; i < len(places); i++ {
		for parameter, value := range r.timeline.Parameters(int(places[i])) {
			r.columns[parameter][i] = value
		}
	}
	r.program.PrepareColumns(r.columns, len(places))
	r.prepared = len(places)
}

// loadState fills in the inputs that change with every step.
func (r *rates) loadState(people *placeCounts, variables [][]float64, places []int32) {
	counts := r.counts[:len(places)]
	for compartment, inRates := range r.chain.inRates {
		if inRates {
			people.each[compartment].count(counts, places)
			column := r.input(compartment)[:len(counts)]
			for i, n := range counts {
				column[i] = float64(n)
			}
		}
	}
	for v, values := range variables {
		column := r.variable(v)
		for i, place := range places {
			column[i] = values[place]
		}
	}
	present := r.present()[:len(places)]
	for i, place := range places {
		present[i] = float64(people.people[place])
	}
}

// setChances sets the probability of each exit from a compartment. Where they add up to more than 1, it
// scales them down and reports so.
func (r *rates) setChances(compartment int, places []int32, time float64) (capped bool, err error) {
	exits := r.chain.exits[compartment]
	// While each exit stays under this limit, their sum cannot pass 1.
	limit := 1 / float64(len(exits))
	over := false
	for _, t := range exits {
		chances := r.exits[t].chances
		rates := r.means[t][:len(places)]
		dt := r.dt
		for i, place := range places {
			p := rates[i] * dt
			if !(p >= 0 && p <= limit) {
				p, err = r.oddChance(p, t, i, place, time)
				if err != nil {
					return false, err
				}
				over = over || p > limit
			}
			chances[place] = p
		}
	}
	return over && r.capChances(exits, places), nil
}

// oddChance settles a probability that is large, negative or not a number. Where nobody is there to
// make the transition, it does not matter.
func (r *rates) oddChance(p float64, transition, i int, place int32, time float64) (float64, error) {
	from := r.chain.Transitions[transition].From
	switch {
	case r.present()[i] == 0, r.chain.inRates[from] && r.input(from)[i] == 0, p < 0 && p > -rounding:
		return 0, nil
	case p > 0 && !math.IsInf(p, 0):
		return p, nil
	case math.IsNaN(p) && r.nobodyInfected(i): // 0/0, as in I / (N - D) where all have died
		return 0, nil
	}
	return 0, fault.New(fmt.Sprintf("%s, the rate of %s is %.4g", r.describe(i, place, time), r.name(transition), p/r.dt),
		"write the model so that rates stay finite and not negative, for example with max(0, ...)", fault.Transition(transition))
}

// nobodyInfected reports whether the rates use infected compartments, and those are empty in a place.
func (r *rates) nobodyInfected(i int) bool {
	used := false
	for c, inRates := range r.chain.inRates {
		if inRates && r.chain.Infected[c] {
			used = true
			if r.input(c)[i] > 0 {
				return false
			}
		}
	}
	return used
}

// describe gives the time and place of a numerical failure, and the inputs in row i.
func (r *rates) describe(i int, place int32, time float64) string {
	var state []string
	show := func(name string, column []float64) { state = append(state, fmt.Sprintf("%s = %.10g", name, column[i])) }
	for c, name := range r.chain.Model.Compartments {
		if r.chain.inRates[c] {
			show(name, r.input(c))
		}
	}
	if r.chain.readsVariables {
		for v, name := range r.chain.Variables {
			show(name, r.variable(v))
		}
	}
	show("N", r.present())
	p := r.network.Places()[place]
	return fmt.Sprintf("at day %.6g in %q (%s), with %s", time, p.Name, p.ID, strings.Join(state, ", "))
}

// capChances scales down the exits wherever they add up to more than 1.
func (r *rates) capChances(exits []int, places []int32) (capped bool) {
	for _, place := range places {
		total := 0.0
		for _, t := range exits {
			total += r.exits[t].chances[place]
		}
		if total > 1 {
			capped = capped || total > 1+rounding
			for _, t := range exits {
				r.exits[t].chances[place] /= total
			}
		}
	}
	return capped
}

// condition turns the probability of each exit into that given that no earlier one is taken:
// p_k / (1 - p_1 - ... - p_(k-1)).
func (r *rates) condition(compartment int, sites []int32) {
	for _, site := range sites {
		stay := 1.0
		for _, t := range r.chain.exits[compartment] {
			p := r.exits[t].chances[site]
			r.exits[t].chances[site] = given(p, stay)
			stay -= p
		}
		r.stay[compartment].chances[site] = stay
	}
}

// setHazards sets -log(1 - p) for each site, and the highest p.
func (e *exit) setHazards(sites []int32) {
	highest := 0.0
	chances := e.chances
	hazards := e.hazards
	for _, site := range sites {
		p := chances[site]
		hazards[site] = random.Hazard(p)
		if p > highest {
			highest = p
		}
	}
	e.highest = highest
}
