package lineage

// moves are the transitions drawn in a step. They are made only when all are drawn, so that nobody moves twice.
type moves struct {
	exits []exit
	// contacts are those that may become hits, and statuses is scratch space for their targets.
	contacts []contact
	statuses []status
	// hits has the first hit that was drawn on each person, and rivals the others.
	hits, rivals []hit
	// winners is scratch space, by person.
	winners map[int32]hit
}

// exit is a transition that a followed person makes unless they are hit.
type exit struct{ record, transition int32 }

// hit is a transition that comes from outside: from a contact, a site or a dose.
type hit struct {
	who
	// key becomes the person's own, if they are followed from here on.
	key             key
	transition      int32
	place, infector int32
	byContact       bool
}

func (s *Stepper) hit(h hit) {
	st := s.statuses.at(h.person)
	if *st&isMoving != 0 {
		s.moves.rivals = append(s.moves.rivals, h)
		return
	}
	*st |= isMoving
	s.moves.hits = append(s.moves.hits, h)
}

// settleRivals keeps, of several hits on one person, that with the lowest key. Each is thus as likely as the others,
// in whatever order they were drawn.
func (m *moves) settleRivals() {
	if len(m.rivals) == 0 {
		return
	}
	if m.winners == nil {
		m.winners = map[int32]hit{}
	}
	for _, h := range m.rivals {
		if best, ok := m.winners[h.person]; !ok || h.key < best.key {
			m.winners[h.person] = h
		}
	}
	for i, h := range m.hits {
		if best, ok := m.winners[h.person]; ok && best.key < h.key {
			m.hits[i] = best
		}
	}
	clear(m.winners)
	m.rivals = m.rivals[:0]
}

// makeMoves makes the transitions of a step in a shift, and files those who made them.
func (s *Stepper) makeMoves(shift int) {
	m := &s.moves
	m.settleRivals()
	for _, e := range m.exits {
		r := &s.calendar.records[e.record]
		if s.law.states[r.state].isTarget() && s.statuses.of(r.person)&isMoving != 0 {
			continue
		}
		to := s.law.Transitions[e.transition].To
		if s.law.staysInfected[e.transition] {
			// The commonest kind of exit changes neither the status nor the tree.
			s.count(&r.who, !r.away, int(r.state), to)
			r.state = uint8(to)
			s.file(e.record, s.now)
			s.start.Ledger.Moved(int(r.home), int(e.transition), false)
			continue
		}
		s.move(&hit{r.who, r.key, e.transition, s.layout.placeOf[r.cellIn(shift)], none, false}, e.record)
	}
	for i := range m.hits {
		s.move(&m.hits[i], s.recordOf(m.hits[i].person))
	}
	m.exits = m.exits[:0]
	m.hits = m.hits[:0]
}

// recordOf returns the record of someone in a findable state, or none.
func (s *Stepper) recordOf(person int32) int32 {
	if len(s.calendar.recordOf) == 0 || s.statuses.of(person)&isFollowed == 0 {
		return none
	}
	return s.calendar.recordOf[person]
}

// move makes a transition, of a person with a record or none.
func (s *Stepper) move(h *hit, i int32) {
	first := s.enter(h, i, s.law.Transitions[h.transition].To)
	s.start.Ledger.Moved(int(h.home), int(h.transition), first)
}

// enter puts a person, with a record or none, into a state. It reports whether this is their first infection.
func (s *Stepper) enter(h *hit, i int32, to int) (first bool) {
	c := &s.calendar
	next := &s.law.states[to]
	st := s.statuses.at(h.person)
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
	case next.infected || h.byContact && next.hasExits():
		*st |= isFollowed
		s.unfollowed[from]--
		i = c.open()
		c.records[i] = record{key: h.key, who: h.who, due: notDue}
	default:
		s.count(&h.who, true, from, to)
		s.unfollowed[from]--
		s.unfollowed[to]++
		return false
	}
	r := &c.records[i]
	r.state = uint8(to)
	if h.byContact {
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
		r.node = int32(tree.Infected(s.layout.describe(r.person, r.part), int(r.state), int(h.place), int(h.infector)))
	}
}

// carryOn files a followed person from the current step, or stops following one who will do nothing more unless hit.
func (s *Stepper) carryOn(i int32) {
	r := &s.calendar.records[i]
	state := &s.law.states[r.state]
	if r.away || s.law.states[r.state].infected || state.hasExits() {
		s.file(i, s.now)
		return
	}
	*s.statuses.at(r.person) &^= isFollowed
	s.unfollowed[r.state]++
	if state.findable {
		delete(s.calendar.recordOf, r.person)
	}
	s.calendar.close(i)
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
