package lineage

import (
	"math"
)

// throwHits draws the contacts of a case in one step. Each becomes a hit that has yet to land.
func (s *Stepper) throwHits(v visit, shift int) {
	r := &s.followed.records[v.record]
	own := r.cellIn(shift)
	reach := s.chanceAt(int(v.site), int(r.state)).reach
	source := s.law.states[r.state].source
	var contacts points
	contacts.process = v.word
	contacts.gap = firstGap(v.word)
	for contacts.next(reach) {
		cell := own
		weight := 1.0
		if ages := s.layout.Ages; s.start.Scenario.Ages != nil {
			a := contacts.key.child(forAge).below(ages)
			b := int(own) % ages
			mixing := s.timeline.Mixing(int(s.layout.placeOf[own]), shift == day)
			if contacts.height >= s.reachInto(int(v.site)-b, a, b, source, mixing) {
				continue
			}
			cell += int32(a - b)
			weight = s.weight(int(v.site)-b, a, b, mixing)
		}
		h := s.moves.addHit()
		h.key = contacts.key
		h.cell = cell
		h.infector = r.node
		h.source = int32(source)
		h.height = contacts.height
		h.weight = weight
	}
}

// landContacts finds whom each contact reaches, and hits them if it lies under their hazard. Each stage may miss the cache.
// In a short loop of its own, the processor overlaps the misses.
func (s *Stepper) landContacts(shift int) {
	hits := s.moves.hits
	s.pickPeople(hits, shift)
	for i := range hits {
		hits[i].slot = s.statuses.find(hits[i].person)
	}
	for i := range hits {
		h := &hits[i]
		if h.slot < blockSize { // the shared block of the naive, which must not be written
			h.slot = s.statuses.slot(h.person)
		}
		h.transition = int32(s.routeOf(h, shift, s.statuses.all[h.slot]))
		if h.transition != none {
			h.key = h.key.child(forCase)
			s.claim(i)
		}
	}
}

// routeOf returns the transition that a contact causes in someone of a status, or none.
func (s *Stepper) routeOf(h *hit, shift int, st status) int {
	state := &s.law.states[st.state()]
	if !state.isTarget() || st&isAway != 0 {
		return none
	}
	site := s.site(shift, h.cell)
	terms := s.rates.termsAt(site)
	routes := s.law.routes[state.firstRoute:state.pastRoute]
	chance := 0.0
	for i := range routes {
		chance += routes[i].chance(int(h.source), terms, h.weight)
	}
	boost := s.chanceAt(s.siteOfTarget(&h.who, shift, site), st.state()).boost
	switch {
	case h.height >= float64(s.layout.Ages)*float64(s.seated[site])*boost*chance:
		return none
	case len(routes) == 1:
		return routes[0].transition
	}
	return routes[h.key.child(forChoice).choose(len(routes), func(i int) float64 { return routes[i].chance(int(h.source), terms, h.weight) })].transition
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
func (s *Stepper) siteOfTarget(w *who, shift, site int) int {
	if s.isRoaming(shift) && int(w.part) < s.cells {
		return s.site(roaming, w.part)
	}
	return site
}

// chooseExit returns the transition of someone who leaves a state without a contact.
func (s *Stepper) chooseExit(k key, site, state int) int {
	st := &s.law.states[state]
	if st.pastExit == st.firstExit+1 {
		return s.law.exits[st.firstExit]
	}
	values := s.rates.valuesAt(site)[st.firstExit:st.pastExit]
	left := k.child(forChoice).unit() * sum(values)
	chosen := st.firstExit
	for _, value := range values[:len(values)-1] {
		left -= value
		chosen += int(^math.Float64bits(left) >> 63) // 1 unless left is negative, without a branch
	}
	return s.law.exits[chosen]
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
	for cell := range int32(s.cells) {
		site := s.site(shift, cell)
		highest := 0.0
		for state, people := range s.unfollowed {
			if people > 0 {
				highest = max(highest, s.chanceAt(site, state).leave)
			}
			if people > 0 && s.isRoaming(shift) {
				highest = max(highest, s.chanceAt(s.site(roaming, cell), state).leave)
			}
		}
		seated := float64(s.seated[site])
		reach := seated * hazard(highest)
		first := len(s.moves.hits)
		for thrown := newPoints(step.child(int(cell))); thrown.next(reach); {
			*s.moves.addHit() = hit{key: thrown.key, height: thrown.height, cell: cell, transition: none, infector: none, source: none}
		}
		s.pickPeople(s.moves.hits[first:], shift)
		for i := first; i < len(s.moves.hits); i++ {
			h := &s.moves.hits[i]
			st := s.statuses.of(h.person)
			if st&(isFollowed|isMoving) != 0 {
				continue
			}
			own := s.siteOfTarget(&h.who, shift, site)
			if leave := s.chanceAt(own, st.state()).leave; leave == highest || h.height < seated*hazard(leave) {
				*h = s.newHit(h.who, h.key.child(forCase), s.chooseExit(h.key, own, st.state()), cell)
				s.claim(i)
			}
		}
	}
}
