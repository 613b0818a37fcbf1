package lineage

import (
	"math"
	"math/bits"
)

// contact is a point of a case's Poisson process that may hit someone.
type contact struct {
	key    key
	height float64
	// record is the case's, and cell is that of those whom it may hit.
	record, cell int32
	target       who
}

// throwHits draws the contacts of a case in one step, from the step's word.
func (s *Stepper) throwHits(i int32, word key, shift int, reach float64) {
	// The word's low half leads the first gap, as the calendar expects.
	hits := points{process: word, gap: key(bits.RotateLeft64(uint64(word), 32)).unit()}
	r := &s.calendar.records[i]
	own := r.cellIn(shift)
	for hits.next(reach) {
		cell := own
		if ages := s.layout.Ages; ages > 1 {
			a := hits.key.child(forAge).below(ages)
			b := int(own) % ages
			mixing := s.timeline.Mixing(int(s.layout.placeOf[own]), shift == day)
			if hits.height >= s.reachInto(s.site(shift, own)-b, a, b, s.law.states[r.state].source, mixing) {
				continue
			}
			cell += int32(a - b)
		}
		s.moves.contacts = append(s.moves.contacts, contact{key: hits.key, height: hits.height, record: i, cell: cell})
	}
}

// landContacts finds whom each contact reaches, and hits them if it lies under their hazard. Each stage may miss the cache.
// In a short loop of its own, the processor overlaps the misses.
func (s *Stepper) landContacts(shift int) {
	contacts := s.moves.contacts
	for i := range contacts {
		contacts[i].target = s.pick(contacts[i].key, shift, contacts[i].cell)
	}
	states := resized(s.moves.statuses, len(contacts))
	for i := range contacts {
		states[i] = s.statuses.of(contacts[i].target.person)
	}
	for i, st := range states {
		if s.law.states[st.state()].isTarget() && st&isAway == 0 {
			s.land(&contacts[i], shift, st.state())
		}
	}
	s.moves.statuses = states
	s.moves.contacts = contacts[:0]
}

func (s *Stepper) land(c *contact, shift, state int) {
	r := &s.calendar.records[c.record]
	place := s.layout.placeOf[c.cell]
	site := s.site(shift, c.cell)
	weight := 1.0
	if mixing := s.timeline.Mixing(int(place), shift == day); mixing != nil {
		first := place * int32(s.layout.Ages)
		weight = s.weight(s.site(shift, first), int(c.cell-first), int(r.cellIn(shift)-first), mixing)
	}
	source := s.law.states[r.state].source
	terms := s.rates.termsAt(site)
	routes := s.law.routes[s.law.states[state].firstRoute:s.law.states[state].pastRoute]
	chance := 0.0
	for i := range routes {
		chance += routes[i].chance(source, terms, weight)
	}
	boost := s.chanceAt(s.siteOfTarget(c.target, shift, site), state).boost
	if c.height >= float64(s.layout.Ages)*float64(s.seated[site])*boost*chance {
		return
	}
	route := 0
	if len(routes) > 1 {
		route = c.key.child(forChoice).choose(len(routes), func(i int) float64 { return routes[i].chance(source, terms, weight) })
	}
	s.hit(hit{c.target, c.key.child(forCase), int32(routes[route].transition), place, r.node, true})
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
	if s.isRoaming(shift) && int(w.part) < s.cells {
		return s.site(roaming, w.part)
	}
	return site
}

// pick draws one of those seated in a cell. It picks among all who could be there under any scenario, until it finds one who
// is. So two scenarios pick the same person, unless a restriction has moved that very person.
func (s *Stepper) pick(k key, shift int, cell int32) who {
	h := &s.layout.halls[cell]
	if shift == night {
		return s.restricted(s.layout.seated(cell, int32(k.child(0).below(int(h.residents)))))
	}
	for attempt := 0; ; attempt++ {
		if w := s.restricted(s.layout.seated(cell, int32(k.child(attempt).below(int(h.seats))))); w.day == cell {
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
		for hits := newPoints(step.child(int(cell))); hits.next(reach); {
			target := s.pick(hits.key, shift, cell)
			st := s.statuses.of(target.person)
			if st&(isFollowed|isMoving) != 0 {
				continue
			}
			own := s.siteOfTarget(target, shift, site)
			if leave := s.chanceAt(own, st.state()).leave; leave == highest || hits.height < seated*hazard(leave) {
				s.hit(hit{target, hits.key.child(forCase), int32(s.chooseExit(hits.key, own, st.state())), s.layout.placeOf[cell], none, false})
			}
		}
	}
}
