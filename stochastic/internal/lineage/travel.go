package lineage

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
)

// travel sends stayers to other places for a day. The infected travel as whole people, and their own key decides when and
// where. The others are taken in expectation: they add their mean to those present, and meet the chances of the roaming shift.
type travel struct {
	// trips is nil in a scenario without travel.
	trips *schedule.Trips
	// travellers are the records of those who are away.
	travellers []int32
	// away is each place's chance of being elsewhere, and residentsUpTo the population of the places up to it.
	away          []float64
	residentsUpTo []int64
	// gains holds, by cell and state, the expected visitors less the expected absent.
	gains []float64
	// abroad holds, by cell and state, the hazard that a stayer meets in other places.
	abroad []float64
	// values and sums are scratch space, by place.
	values, sums []float64
	// casesAt lists the tree's nodes by day site and state. It is made when first needed in the step casesStep.
	casesAt   map[[2]int][]int32
	casesStep int
}

func (x *travel) reset(trips *schedule.Trips) {
	x.trips = trips
	x.travellers = x.travellers[:0]
	x.casesStep = none
}

func (x *travel) allocate(l *Layout, states int) {
	x.away = make([]float64, l.Places())
	x.values = make([]float64, l.Places())
	x.sums = make([]float64, l.Places())
	x.gains = make([]float64, l.cells()*states)
	x.abroad = make([]float64, l.cells()*states)
	var people int64
	for _, residents := range l.Residents {
		people += residents
		x.residentsUpTo = append(x.residentsUpTo, people)
	}
}

// isRoaming reports whether stayers may be travelling during a shift.
func (s *Stepper) isRoaming(shift int) bool { return shift == day && s.travel.trips != nil }

// sendTravellers draws the infected stayers who want to make a trip today, and whom restrictions let go.
func (s *Stepper) sendTravellers() {
	x := &s.travel
	if x.away == nil {
		x.allocate(s.layout, s.states)
	}
	for place := range x.values {
		x.values[place] = 1
	}
	x.trips.Outward(x.away, x.values)
	for i := range s.followed.records {
		r := &s.followed.records[i]
		if r.position == vacant || r.part != r.home || !s.law.states[r.state].infected {
			continue
		}
		k := r.key.child(forTrips).child(s.now)
		home := int(s.layout.placeOf[r.home])
		if k.unit() >= s.start.Scenario.Travel || x.away[home] <= 0 {
			continue
		}
		if place := x.destination(k.child(forDestination), home, s.layout.Residents[home]); k.child(forPermission).unit() < x.trips.Keep(home, place) {
			x.travellers = append(x.travellers, int32(i))
			s.moveTraveller(int32(i), r.home+int32((place-home)*s.layout.Ages))
		}
	}
}

// destination draws a place other than home, in proportion to population: the home of a random resident of the others.
func (x *travel) destination(k key, home int, own int64) int {
	resident := int64(k.below(int(x.residentsUpTo[len(x.residentsUpTo)-1] - own)))
	if resident >= x.residentsUpTo[home]-own {
		resident += own
	}
	place, _ := slices.BinarySearch(x.residentsUpTo, resident+1)
	return place
}

// moveTraveller takes a stayer to another cell, or back home.
func (s *Stepper) moveTraveller(i, cell int32) {
	r := &s.followed.records[i]
	s.relocate(int(r.state), r.day, cell, 1)
	r.day = cell
	r.away = !r.away
	*s.statuses.at(r.person) ^= isAway
	stayers := &s.peopleAt(s.site(roaming, r.home))[r.state]
	if r.away {
		*stayers--
	} else {
		*stayers++
	}
	s.carryOn(i)
}

func (s *Stepper) bringTravellersHome() {
	for _, i := range s.travel.travellers {
		s.moveTraveller(i, s.followed.records[i].home)
	}
	s.travel.travellers = s.travel.travellers[:0]
}

// expectVisitors works out the mean flows of the stayers who are not infected.
func (s *Stepper) expectVisitors() {
	x := &s.travel
	l := s.layout
	states := s.states
	for state, infected := range s.law.Infected {
		for age := 0; age < l.Ages && !infected; age++ {
			for place := range x.values {
				x.values[place] = float64(s.peopleAt(s.site(roaming, int32(l.Cell(place, age))))[state])
			}
			x.trips.Inward(x.sums, x.values)
			for place, visitors := range x.sums {
				x.gains[l.Cell(place, age)*states+state] = visitors - x.away[place]*x.values[place]
			}
		}
	}
}

// averageOverTrips sets the chances of the roaming shift from those of the day.
// For a stayer of place o, a chance p becomes (1 - away(o)) p(o) + Σ_d P(o to d) p(d).
func (s *Stepper) averageOverTrips() {
	for state, infected := range s.law.Infected {
		if infected {
			continue
		}
		st := &s.law.states[state]
		for age := range s.layout.Ages {
			for exit := st.firstExit; exit < st.pastExit; exit++ {
				s.sumOverDestinations(state, age, func(site int) *float64 { return &s.rates.valuesAt(site)[exit] })
			}
			for route := st.firstRoute; route < st.pastRoute; route++ {
				s.sumOverDestinations(state, age, func(site int) *float64 { return &s.rates.forcesAt(site)[route] })
			}
		}
		for cell := range int32(s.cells) {
			s.setRoamingChance(cell, state)
			s.setCeiling(s.site(roaming, cell), state)
		}
	}
}

// sumOverDestinations sets one chance of the roaming sites of an age to Σ_d P(o to d) p(d).
func (s *Stepper) sumOverDestinations(state, age int, chanceIn func(site int) *float64) {
	x := &s.travel
	for place := range x.values {
		site := s.site(day, int32(s.layout.Cell(place, age)))
		x.values[place] = *chanceIn(site) * s.chanceAt(site, state).scale
	}
	x.trips.Outward(x.sums, x.values)
	for place, chance := range x.sums {
		*chanceIn(s.site(roaming, int32(s.layout.Cell(place, age)))) = max(chance, 0)
	}
}

// setRoamingChance adds the chances at home to those elsewhere. The roaming forces stay those of other places alone, which
// hitTravellers draws. Its boost is for the hits of the cases at home.
func (s *Stepper) setRoamingChance(cell int32, state int) {
	r := &s.rates
	st := &s.law.states[state]
	site := s.site(roaming, cell)
	local := s.site(day, cell)
	c := s.chanceAt(site, state)
	abroad := &s.travel.abroad[int(cell)*s.states+state]
	if s.peopleAt(site)[state] == 0 {
		c.set(0, 0)
		*abroad = 0
		return
	}
	atHome := max(1-s.travel.away[s.layout.placeOf[cell]], 0) * s.chanceAt(local, state).scale
	exits := r.valuesAt(site)[st.firstExit:st.pastExit]
	for i := range exits {
		exits[i] += atHome * r.valuesAt(local)[st.firstExit+i]
	}
	elsewhere := sum(r.forcesAt(site)[st.firstRoute:st.pastRoute])
	c.set(elsewhere+atHome*sum(r.forcesAt(local)[st.firstRoute:st.pastRoute]), sum(exits))
	*abroad = c.boost * elsewhere
	c.boost *= atHome
}

// hitTravellers draws the contacts that stayers have in other places. These hits belong to their home, and not to a case.
func (s *Stepper) hitTravellers() {
	states := s.states
	step := s.root.child(forVisits).child(s.now)
	for cell := range int32(s.cells) {
		abroad := row(s.travel.abroad, int(cell), states)
		stayers := s.layout.halls[cell].stayers
		reach := float64(stayers) * slices.Max(abroad)
		for hits := newPoints(step.child(int(cell))); hits.next(reach); {
			target := s.layout.seated(cell, int32(hits.key.child(0).below(int(stayers))))
			if st := s.statuses.of(target.person); st&isAway == 0 && hits.height < float64(stayers)*abroad[st.state()] {
				s.hitAbroad(hits.key, target, st.state(), s.site(roaming, cell))
			}
		}
	}
	// One who left infected may have become a target again.
	for _, i := range s.travel.travellers {
		r := &s.followed.records[i]
		st := &s.law.states[r.state]
		site := s.site(day, r.day)
		k := r.key.child(forVisits).child(s.now)
		if k.unit() < s.chanceAt(site, int(r.state)).scale*sum(s.rates.forcesAt(site)[st.firstRoute:st.pastRoute]) {
			s.hitAbroad(k, r.who, int(r.state), site)
		}
	}
}

// hitAbroad hits a person who meets the forces of a site. For the tree, it draws the place and the infector by their shares.
func (s *Stepper) hitAbroad(k key, w who, state, site int) {
	st := &s.law.states[state]
	forces := s.rates.forcesAt(site)[st.firstRoute:st.pastRoute]
	route := st.firstRoute + k.child(forChoice).choose(len(forces), func(i int) float64 { return forces[i] })
	h := s.newHit(w, k.child(forCase), s.law.routes[route].transition, w.home)
	h.source = 0 // any, to mark it as a contact
	if s.start.Tree != nil {
		cell := site % s.cells
		place := int(s.layout.placeOf[cell])
		age := cell % s.layout.Ages
		if site >= s.site(roaming, 0) {
			place = s.placeOfContact(k.child(forDestination), place, age, state, route)
		}
		h.cell = int32(s.layout.Cell(place, age))
		h.infector = s.infector(k.child(forInfector), place, age, &s.law.routes[route])
	}
	s.hit(h)
}

func (s *Stepper) placeOfContact(k key, home, age, state, route int) int {
	return k.choose(s.layout.Places(), func(place int) float64 {
		if place == home {
			return 0
		}
		site := s.site(day, int32(s.layout.Cell(place, age)))
		return s.travel.trips.Keep(home, place) * float64(s.layout.Residents[place]) * s.rates.forcesAt(site)[route] * s.chanceAt(site, state).scale
	})
}

// infector draws one of the cases who spend the day in a place, by its share of the force on one age.
func (s *Stepper) infector(k key, place, age int, r *route) int32 {
	x := &s.travel
	if x.casesStep != s.now {
		x.casesStep = s.now
		x.casesAt = map[[2]int][]int32{}
		for i := range s.followed.records {
			if c := &s.followed.records[i]; c.position != vacant && s.law.states[c.state].source != none {
				at := [2]int{s.site(day, c.day), int(c.state)}
				x.casesAt[at] = append(x.casesAt[at], c.node)
			}
		}
	}
	sources := s.law.sources
	first := s.site(day, int32(s.layout.Cell(place, 0)))
	mixing := s.timeline.Mixing(place, true)
	chosen := k.choose(s.layout.Ages*len(sources), func(i int) float64 {
		b, source := i/len(sources), i%len(sources)
		return float64(s.peopleAt(first + b)[sources[source]]) * r.chance(source, s.rates.termsAt(first+age), s.weight(first, age, b, mixing))
	})
	cases := x.casesAt[[2]int{first + chosen/len(sources), sources[chosen%len(sources)]}]
	if len(cases) == 0 { // the force was an error of rounding
		return none
	}
	return cases[k.child(0).below(len(cases))]
}
