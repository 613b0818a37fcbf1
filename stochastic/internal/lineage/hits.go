package lineage

import "math/bits"

// throwHits draws the contacts of a case in one step, from the step's word.
func (s *Stepper) throwHits(r *record, word key, shift int, reach float64) {
	cell := r.home
	if shift == day {
		cell = r.day
	}
	ages := s.layout.Ages
	place := int(s.layout.placeOf[cell])
	own := int(cell) - place*ages
	first := s.site(shift, cell) - own
	source := s.law.states[r.state].source
	mixing := s.timeline.Mixing(place, shift == day)
	// The word's low half leads the first gap, as the calendar expects.
	hits := points{process: word, gap: key(bits.RotateLeft64(uint64(word), 32)).unit()}
	for hits.next(reach) {
		age := 0
		if ages > 1 {
			age = hits.key.child(forAge).below(ages)
			if hits.height >= s.reachInto(first, age, own, source, mixing) {
				continue
			}
		}
		target := s.pick(hits.key, shift, int32(place*ages+age))
		st := s.statuses.of(target.person)
		state := &s.law.states[st.state()]
		if !state.isTarget() || st&isAway != 0 {
			continue
		}
		site := first + age
		terms := s.rates.termsAt(site)
		routes := s.law.routes[state.firstRoute:state.pastRoute]
		weight := s.weight(first, age, own, mixing)
		chanceBy := func(i int) float64 { return routes[i].chance(source, terms, weight) }
		chance := 0.0
		for i := range routes {
			chance += chanceBy(i)
		}
		boost := s.rates.chanceAt(s.siteOfTarget(target, shift, site), st.state()).boost
		if hits.height < float64(ages)*float64(s.seated[site])*boost*chance {
			route := hits.key.child(forChoice).choose(len(routes), chanceBy)
			s.hit(hit{target, hits.key.child(forCase), int32(routes[route].transition), int32(place), r.node, true})
		}
	}
}

// chance returns the chance that one case of a source, and of some weight, sends a person along the route.
func (r *route) chance(source int, terms []float64, weight float64) float64 {
	switch term := r.termOf[source]; {
	case term == none:
		return 0
	case r.byAge:
		return terms[term] * weight
	default:
		return terms[term]
	}
}

// siteOfTarget returns the site whose chances an uninfected person meets, who was picked in a given one.
func (s *Stepper) siteOfTarget(w who, shift, site int) int {
	if s.isRoaming(shift) && int(w.part) < s.layout.cells() {
		return s.site(roaming, w.part)
	}
	return site
}

// pick draws one of those seated in a cell. It picks among all who could be there under any scenario, until it finds one who
// is. So two scenarios pick the same person, unless a restriction has moved that very person.
func (s *Stepper) pick(k key, shift int, cell int32) who {
	h := &s.layout.halls[cell]
	if shift == night {
		return s.layout.seated(cell, int32(k.child(0).below(int(h.residents))))
	}
	for attempt := 0; ; attempt++ {
		w := s.layout.seated(cell, int32(k.child(attempt).below(int(h.seats))))
		if w.part == cell || s.dayCell(w) == cell {
			return w
		}
	}
}

// chooseExit returns the transition of someone who leaves a state without a contact.
func (s *Stepper) chooseExit(k key, site, state int) int {
	st := &s.law.states[state]
	if st.pastExit == st.firstExit+1 {
		return s.law.exits[st.firstExit]
	}
	values := s.rates.valuesAt(site)[st.firstExit:st.pastExit]
	return s.law.exits[st.firstExit+k.child(forChoice).choose(len(values), func(i int) float64 { return values[i] })]
}

// hasBackground reports whether anyone who is not followed can take an exit, as when immunity from a vaccine wanes.
func (s *Stepper) hasBackground() bool {
	for state, people := range s.unfollowed {
		if people > 0 && s.law.states[state].hasExits() {
			return true
		}
	}
	return false
}

// hitBackground draws the exits of those who are not followed. Each site throws hits of its own at the highest hazard there,
// and a hit counts if it lies under the hazard of the person whom it picks. It follows the hits by contact.
func (s *Stepper) hitBackground(shift int) {
	step := s.root.child(forBackground).child(s.now)
	for cell := range int32(s.layout.cells()) {
		site := s.site(shift, cell)
		highest := 0.0
		for state, people := range s.unfollowed {
			if people > 0 {
				highest = max(highest, s.rates.chanceAt(site, state).leave)
			}
			if people > 0 && s.isRoaming(shift) {
				highest = max(highest, s.rates.chanceAt(s.site(roaming, cell), state).leave)
			}
		}
		seated := float64(s.seated[site])
		reach := seated * hazard(highest)
		for hits := newPoints(step.child(int(cell))); hits.next(reach); {
			target := s.pick(hits.key, shift, cell)
			st := s.statuses.of(target.person)
			if st&(isFollowed|isMoving) != 0 {
				continue
			}
			own := s.siteOfTarget(target, shift, site)
			if leave := s.rates.chanceAt(own, st.state()).leave; leave == highest || hits.height < seated*hazard(leave) {
				s.hit(hit{target, hits.key.child(forCase), int32(s.chooseExit(hits.key, own, st.state())), s.layout.placeOf[cell], none, false})
			}
		}
	}
}
