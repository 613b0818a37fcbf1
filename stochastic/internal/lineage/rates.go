package lineage

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// rounding is how far a chance may stray outside [0, 1] through floating-point error alone.
const rounding = 1e-12

// rates holds the chances of the current step, by site. Those of a place are kept until something changes there.
type rates struct {
	law *Law
	// values holds dt times the outputs of the law's program: the exits, and then the terms.
	values []float64
	// forces holds the chance of taking each route.
	forces []float64
	// chances and ceilings have an entry for each state.
	chances  []chance
	ceilings []ceiling
	// strongest holds, for each source, the highest hazard that one case of weight 1 puts on anyone in the site.
	strongest []float64
	// perHead is N / N_b, all who are present over those of the site's age.
	perHead []float64

	changes [2]changes
	// These are scratch space for one place. people and weighted are by age and state, and totals by state.
	registers, people, weighted, totals []float64
	present                             float64
	// prepared are the parameters in the registers, or nil.
	prepared []float64
}

// chance describes the people of one state in one site.
type chance struct {
	// leave is the chance q / (1 - p) of an exit, for someone who is not hit.
	leave float64
	// scale is 1, or less where chances add up to more than 1.
	scale float64
	// boost turns the chance that one case gives a target into a hazard: scale × g(p).
	boost float64
	// reach is the height under which a source's points may hit someone.
	reach float64
}

// changes tells which places must be updated before the next step of a shift.
type changes struct {
	// pending lists the places with the flag isPending, and reached all that ever had it.
	pending, reached []int32
	flags            []uint8
	outdated         bool
}

const (
	isPending = 1 << iota
	isReached
	// isEvaluated tells that the place's values hold whatever its people do.
	isEvaluated
)

func (c *changes) mark(place int32) { c.markUnless(isPending, place) }

// markUnless makes a place pending, unless it has one of some flags, among which is isPending.
func (c *changes) markUnless(spared uint8, place int32) {
	if c.flags[place]&spared == 0 {
		c.add(place)
	}
}

func (c *changes) add(place int32) {
	flags := c.flags[place]
	c.flags[place] = flags | isPending | isReached
	c.pending = append(c.pending, place)
	if flags&isReached == 0 {
		c.reached = append(c.reached, place)
	}
}

func newRates(law *Law, layout *Layout) rates {
	sites := shifts * layout.cells()
	states := len(law.states)
	r := rates{
		law:       law,
		values:    make([]float64, sites*len(law.program.Outputs)),
		forces:    make([]float64, sites*len(law.routes)),
		chances:   make([]chance, sites*states),
		ceilings:  make([]ceiling, sites*states),
		strongest: make([]float64, sites*len(law.sources)),
		perHead:   make([]float64, sites),
		registers: law.program.Registers(),
		people:    make([]float64, layout.Ages*states),
		weighted:  make([]float64, layout.Ages*states),
		totals:    make([]float64, states),
	}
	for shift := range r.changes {
		r.changes[shift].flags = make([]uint8, layout.Places())
	}
	return r
}

// reset leaves the last realization's chances, since a place is evaluated anew before any of them is used.
func (r *rates) reset() {
	for shift := range r.changes {
		c := &r.changes[shift]
		clear(c.flags)
		*c = changes{pending: c.pending[:0], reached: c.reached[:0], flags: c.flags}
	}
}

// outdate has every place evaluated again.
func (r *rates) outdate() {
	r.changes[night].outdated = true
	r.changes[day].outdated = true
}

func (s *Stepper) chanceAt(site, state int) *chance { return &s.rates.chances[site*s.states+state] }

func (r *rates) forcesAt(site int) []float64 { return row(r.forces, site, len(r.law.routes)) }
func (r *rates) valuesAt(site int) []float64 { return row(r.values, site, len(r.law.program.Outputs)) }
func (r *rates) termsAt(site int) []float64  { return r.valuesAt(site)[len(r.law.exits):] }

func row(table []float64, i, width int) []float64 { return table[i*width:][:width] }

// updateRates brings the chances and ceilings of a shift up to date, in every place where they may be used.
func (s *Stepper) updateRates(shift int, pieces []float64) error {
	c := &s.rates.changes[shift]
	if (s.isRoaming(shift) || s.hasBackground()) && len(c.reached) < len(c.flags) {
		for place := range c.flags {
			c.mark(int32(place))
		}
	}
	if c.outdated || s.law.readsTime || s.isRoaming(shift) {
		c.outdated = false
		for _, place := range c.reached {
			c.flags[place] &^= isEvaluated
			c.mark(place)
		}
	}
	if s.isRoaming(shift) {
		s.expectVisitors()
	}
	for _, place := range c.pending {
		c.flags[place] &^= isPending
		if err := s.updatePlace(shift, int(place), pieces); err != nil {
			return err
		}
	}
	if s.isRoaming(shift) {
		s.averageOverTrips()
	}
	for _, place := range c.pending {
		s.boundPlace(shift, int(place))
	}
	c.pending = c.pending[:0]
	return nil
}

func (s *Stepper) updatePlace(shift, place int, pieces []float64) error {
	first := s.site(shift, int32(s.layout.Cell(place, 0)))
	s.countPlace(shift, place, first)
	flags := &s.rates.changes[shift].flags[place]
	evaluate := *flags&isEvaluated == 0
	if evaluate {
		lasting := !s.law.readsPeople
		for age := range s.layout.Ages {
			s.evaluate(first+age, age, s.timeline.ParametersOf(place, age), pieces)
			sound, err := s.checkValues(first+age, place, age, pieces[0])
			if err != nil {
				return err
			}
			lasting = lasting && sound
		}
		if lasting {
			*flags |= isEvaluated
		}
	}
	for age := range s.layout.Ages {
		s.setChances(first+age, age, evaluate)
	}
	return nil
}

// countPlace fills the scratch space with the people of a place, whose first site is given. For age a, an infected state
// X is weighted to N Σ_b M_ab X_b / N_b.
func (s *Stepper) countPlace(shift, place, first int) {
	r := &s.rates
	ages := s.layout.Ages
	states := len(r.totals)
	for i, people := range s.present[first*states:][:len(r.people)] {
		r.people[i] = float64(people)
	}
	if s.isRoaming(shift) {
		for i, gain := range row(s.travel.gains, place, len(r.people)) {
			r.people[i] = max(r.people[i]+gain, 0)
		}
	}
	perHead := r.perHead[first:][:ages]
	clear(r.totals)
	r.present = 0
	for age := range perHead {
		ofAge := 0.0
		for state, people := range row(r.people, age, states) {
			r.totals[state] += people
			ofAge += people
		}
		perHead[age] = ofAge
		r.present += ofAge
	}
	mixing := s.timeline.Mixing(place, shift == day)
	if mixing == nil {
		for age := range ages {
			copy(row(r.weighted, age, states), r.totals)
		}
		return
	}
	clear(r.weighted)
	for b, ofAge := range perHead {
		if ofAge == 0 {
			continue
		}
		perHead[b] = r.present / ofAge
		for _, state := range s.law.weighted {
			if share := r.people[b*states+state] * perHead[b]; share > 0 {
				for a := range ages {
					r.weighted[a*states+state] += mixing[a*ages+b] * share
				}
			}
		}
	}
}

// evaluate sets a site's values to their integrals over the step, by the midpoint rule on its pieces.
func (s *Stepper) evaluate(site, age int, parameters, pieces []float64) {
	r := &s.rates
	program := s.law.program
	if r.prepared == nil || !slices.Equal(r.prepared, parameters) {
		r.prepared = r.registers[:copy(r.registers, parameters)]
		program.Prepare(r.registers)
	}
	states := len(r.totals)
	inputs := r.registers[len(parameters):]
	copy(inputs, r.totals)
	copy(inputs[states:], row(r.weighted, age, states))
	inputs[2*states] = r.present
	values := r.valuesAt(site)
	clear(values)
	for i := 1; i < len(pieces); i++ {
		length := pieces[i] - pieces[i-1]
		if len(pieces) == 2 {
			length = 1 / float64(len(s.shiftOf)) // without the rounding of a difference
		}
		inputs[2*states+1] = (pieces[i-1] + pieces[i]) / 2
		program.Run(r.registers)
		for j, output := range program.Outputs {
			values[j] += length * r.registers[output]
		}
	}
}

// checkValues refuses a value that is negative or not finite. Where nobody is there for it to act on, it becomes 0, and
// the values are not sound: they must be checked again when people come.
func (s *Stepper) checkValues(site, place, age int, time float64) (sound bool, err error) {
	r := &s.rates
	l := s.law
	sound = true
	values := r.valuesAt(site)
	for i, value := range values {
		if value >= 0 && !math.IsInf(value, 0) {
			continue
		}
		values[i] = 0
		sound = false
		var transition int
		matters := !(value < 0 && value > -rounding)
		if i < len(l.exits) {
			transition = l.exits[i]
			matters = matters && !(math.IsNaN(value) && s.nobodyInfected()) // 0/0, as in I / (N - D) where all have died
		} else {
			t := l.terms[i-len(l.exits)]
			transition = l.routes[t.route].transition
			matters = matters && r.totals[l.sources[t.source]] > 0
		}
		if t := &l.Transitions[transition]; matters && r.people[age*len(r.totals)+t.From] > 0 {
			p := s.network.Places()[place]
			return false, fault.New(fmt.Sprintf("at day %.6g in %q (%s), with N = %.10g, the rate of %s has a term of %.4g", time, p.Name, p.ID, r.present, l.name(transition), value*float64(len(s.shiftOf))),
				"write the model so that rates stay finite and not negative, for example with max(0, ...)", fault.Transition(t.Declared))
		}
	}
	return sound, nil
}

func (s *Stepper) nobodyInfected() bool {
	return !slices.ContainsFunc(s.law.sources, func(state int) bool { return s.rates.totals[state] > 0 })
}

// setChances works out what may happen to the targets in a site, and to the other states too if its values are new.
func (s *Stepper) setChances(site, age int, evaluated bool) {
	r := &s.rates
	l := s.law
	states := len(l.states)
	values := r.valuesAt(site)
	forces := r.forcesAt(site)
	clear(forces)
	for i, coefficient := range values[len(l.exits):] {
		t := l.terms[i]
		people := r.totals
		if l.routes[t.route].byAge {
			people = row(r.weighted, age, states)
		}
		forces[t.route] += coefficient * people[l.sources[t.source]]
	}
	for state, people := range row(r.people, age, states) {
		st := &l.states[state]
		if !st.isTarget() && !evaluated {
			continue
		}
		p := 0.0
		if people > 0 { // or else hits would be thrown for nobody
			p = sum(forces[st.firstRoute:st.pastRoute])
		}
		q := sum(values[st.firstExit:st.pastExit])
		s.chanceAt(site, state).set(p, q)
		s.Capped = s.Capped || p+q > 1+rounding
	}
}

// set describes people with the chance p of a contact, and q of an exit. A sum above 1 is scaled down.
func (c *chance) set(p, q float64) {
	c.scale = 1
	c.boost = 0
	if p+q > 1 {
		c.scale = 1 / (p + q)
	}
	c.leave = q * c.scale
	if p > 0 {
		capped := p * c.scale
		if q == 0 && p >= 1 {
			capped = 1 // whatever the rounding
		}
		c.boost = hazard(capped) / p
		if q > 0 {
			c.leave = min(c.leave/(1-min(capped, 1)), 1)
		}
	}
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
