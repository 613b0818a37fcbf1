package lineage

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// moves are the transitions drawn in a step. They are made only when all are drawn, so that nobody moves twice.
type moves struct {
	// exits are the followed people who leave their state unless they are hit.
	exits []visit
	hits  []hit
	// rivals lists the hits on people who had been hit before, and winners is scratch space for them, by person.
	rivals  []int
	winners map[int32]int
	// attempts is scratch space for finding whom the hits reach.
	attempts []attempt
}

// hit is a transition that comes from outside: from a contact, a site or a dose.
type hit struct {
	who
	// key becomes the person's own, if they are followed from here on.
	key key
	// transition is none once the hit has failed.
	transition int32
	// cell is where it happens, and slot is where the person's status is.
	cell int32
	slot uint32
	// These describe a contact: the infector's node in the tree, its source, and its weight on the person. Without a
	// contact, the first two are none.
	infector, source int32
	weight, height   float64
}

// newHit returns a hit that is no contact.
func (s *Stepper) newHit(w who, k key, transition int, cell int32) hit {
	return hit{who: w, key: k, transition: int32(transition), cell: cell, slot: s.statuses.slot(w.person), infector: none, source: none}
}

// addHit returns room for a hit, whose fields are not cleared. To fill it in place is faster than to copy it.
func (m *moves) addHit() *hit {
	n := len(m.hits)
	m.hits = slices.Grow(m.hits, 1)[:n+1]
	return &m.hits[n]
}

func (s *Stepper) hit(h hit) {
	s.moves.hits = append(s.moves.hits, h)
	s.claim(len(s.moves.hits) - 1)
}

// claim marks the person of hit i as moving, or notes that they are already.
func (s *Stepper) claim(i int) {
	st := &s.statuses.all[s.moves.hits[i].slot]
	if *st&isMoving != 0 {
		s.moves.rivals = append(s.moves.rivals, i)
	}
	*st |= isMoving
}

// settleRivals keeps, of several hits on one person, that with the lowest key. Each is thus as likely as the others,
// in whatever order they were drawn.
func (s *Stepper) settleRivals() {
	m := &s.moves
	if len(m.rivals) == 0 {
		return
	}
	for _, i := range m.rivals {
		s.statuses.all[m.hits[i].slot] |= isContested
	}
	for i := range m.hits {
		h := &m.hits[i]
		if h.transition == none || s.statuses.all[h.slot]&isContested == 0 {
			continue
		}
		best, known := m.winners[h.person]
		if known && m.hits[best].key < h.key {
			h.transition = none
			continue
		}
		if known {
			m.hits[best].transition = none
		}
		m.winners[h.person] = i
	}
	clear(m.winners)
	m.rivals = m.rivals[:0]
}

// makeMoves makes the transitions of a step in a shift.
func (s *Stepper) makeMoves(shift int) {
	m := &s.moves
	s.settleRivals()
	for _, v := range m.exits {
		r := &s.followed.records[v.record]
		if s.law.states[r.state].isTarget() && s.statuses.of(r.person)&isMoving != 0 {
			continue
		}
		transition := s.chooseExit(v.word, int(v.site), int(r.state))
		if s.law.staysInfected[transition] {
			s.progress(v.record, transition)
			continue
		}
		h := s.newHit(r.who, r.key, transition, r.cellIn(shift))
		s.move(&h, v.record)
	}
	for i := range m.hits {
		if h := &m.hits[i]; h.transition != none {
			s.move(h, s.recordOf(h.person))
		}
	}
	m.exits = m.exits[:0]
	m.hits = m.hits[:0]
}

// progress makes the commonest kind of move, from one infected state to another. It changes neither a status nor the tree.
func (s *Stepper) progress(i int32, transition int) {
	r := &s.followed.records[i]
	to := s.law.Transitions[transition].To
	s.count(&r.who, !r.away, int(r.state), to)
	r.state = uint8(to)
	s.start.Moved[transition][0][r.home]++
	s.updateWatch(r)
}

// recordOf returns the record of someone in a findable state, or none.
func (s *Stepper) recordOf(person int32) int32 {
	if len(s.followed.recordOf) == 0 || s.statuses.of(person)&isFollowed == 0 {
		return none
	}
	return s.followed.recordOf[person]
}

// move makes a transition, of a person with a record or none.
func (s *Stepper) move(h *hit, i int32) {
	first := s.enter(h, i, s.law.Transitions[h.transition].To)
	s.start.Moved[h.transition][vector.OneIf[int](first)][h.home]++
}

// enter puts a person, with a record or none, into a state. It reports whether this is their first infection.
func (s *Stepper) enter(h *hit, i int32, to int) (first bool) {
	c := &s.followed
	next := &s.law.states[to]
	st := &s.statuses.all[h.slot]
	from := st.state()
	first = next.infected && *st&wasInfected == 0
	*st = st.in(to)
	if first {
		*st |= wasInfected
	}
	switch {
	case i != none:
		from = int(c.records[i].state)
		if s.law.states[from].findable {
			delete(c.recordOf, h.person)
		}
	case next.infected || h.source != none && next.hasExits():
		*st |= isFollowed
		s.unfollowed[from]--
		i = c.open()
		r := &c.records[i]
		r.key = h.key
		r.who = h.who
		r.away = false
	default:
		s.count(&h.who, true, from, to)
		s.unfollowed[from]--
		s.unfollowed[to]++
		return false
	}
	r := &c.records[i]
	r.state = uint8(to)
	if h.source != none {
		r.key = h.key
	}
	s.count(&r.who, !r.away, from, to)
	if next.infected != s.law.states[from].infected {
		s.noteInfection(r, h)
	}
	if next.findable {
		c.recordOf[h.person] = i
	}
	s.carryOn(i)
	return first
}

// noteInfection counts a person who has just entered the infected states, or left them.
func (s *Stepper) noteInfection(r *record, h *hit) {
	tree := s.start.Tree
	if !s.law.states[r.state].infected {
		s.infected--
		if tree != nil {
			tree.Ended(int(r.node))
		}
		return
	}
	s.infected++
	if tree != nil {
		r.node = int32(tree.Infected(s.layout.describe(r.person, r.part), int(r.state), int(s.layout.placeOf[h.cell]), int(h.infector)))
	}
}

// carryOn updates the watch on a followed person, or stops following one who will do nothing more unless hit.
func (s *Stepper) carryOn(i int32) {
	r := &s.followed.records[i]
	state := &s.law.states[r.state]
	if r.away || s.law.states[r.state].infected || state.hasExits() {
		s.updateWatch(r)
		return
	}
	*s.statuses.at(r.person) &^= isFollowed
	s.unfollowed[r.state]++
	if state.findable {
		delete(s.followed.recordOf, r.person)
	}
	s.followed.close(i)
}

// count moves one person between states, in the cells where they spend the night and the day. mayRoam is false for a
// traveller who is away.
func (s *Stepper) count(w *who, mayRoam bool, from, to int) {
	s.countAt(s.site(night, w.home), from, to)
	s.countAt(s.site(day, w.day), from, to)
	if s.travel.trips != nil && mayRoam && w.part == w.home {
		s.countAt(s.site(roaming, w.home), from, to)
	}
	// Where the values hold, the chances change only with the sources, or when a target gets its first people.
	spared := uint8(isPending)
	if states := s.law.states; states[from].source == none && states[to].source == none && !states[to].isTarget() {
		spared |= isEvaluated
	}
	s.rates.changes[night].markUnless(spared, s.layout.placeOf[w.home])
	s.rates.changes[day].markUnless(spared, s.layout.placeOf[w.day])
}

func (s *Stepper) countAt(site, from, to int) {
	s.present[site*s.states+from]--
	s.present[site*s.states+to]++
}

// relocate moves people of one state between the cells in which they spend the day.
func (s *Stepper) relocate(state int, from, to, people int32) {
	s.peopleAt(s.site(day, from))[state] -= people
	s.peopleAt(s.site(day, to))[state] += people
}
