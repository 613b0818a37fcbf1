package lineage

// moves are the transitions drawn in a step. They are made only when all are drawn, so that nobody moves twice.
type moves struct {
	exits []exit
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

func (s *Stepper) makeMoves() {
	m := &s.moves
	m.settleRivals()
	for _, e := range m.exits {
		r := &s.calendar.records[e.record]
		if s.law.states[r.state].isTarget() && s.statuses.of(r.person)&isMoving != 0 {
			continue
		}
		cell := r.home
		if s.start.Tree != nil && s.shiftOf[(s.now-1)%len(s.shiftOf)] == day {
			cell = r.day
		}
		s.move(&hit{r.who, r.key, e.transition, s.layout.placeOf[cell], none, false}, e.record)
	}
	for i := range m.hits {
		s.move(&m.hits[i], s.recordOf(m.hits[i].person))
	}
	m.exits = m.exits[:0]
	m.hits = m.hits[:0]
}

// recordOf returns the record of someone in a findable state, or none.
func (s *Stepper) recordOf(person int32) int32 {
	if s.statuses.of(person)&isFollowed == 0 {
		return none
	}
	return s.calendar.recordOf[person]
}

// move makes a transition, of a person with a record or none.
func (s *Stepper) move(h *hit, i int32) {
	home, first := s.enter(h, i, s.law.Transitions[h.transition].To)
	s.start.Ledger.Moved(int(home), int(h.transition), first)
}

// enter puts a person, with a record or none, into a state. It returns their home cell, and whether this is their first infection.
func (s *Stepper) enter(h *hit, i int32, to int) (home int32, first bool) {
	l := s.law
	c := &s.calendar
	st := s.statuses.at(h.person)
	from := st.state()
	first = l.Infected[to] && *st&wasInfected == 0
	*st = st.in(to)
	if first {
		*st |= wasInfected
	}
	if i == none {
		if !l.Infected[to] && !(h.byContact && l.states[to].hasExits()) {
			home = s.layout.parts[h.part].home
			s.count(home, s.dayCell(h.who), h.part == home, from, to)
			s.unfollowed[from]--
			s.unfollowed[to]++
			return home, false
		}
		*st |= isFollowed
		s.unfollowed[from]--
		i = c.open()
		c.records[i] = record{key: h.key, who: h.who, home: s.layout.parts[h.part].home, day: s.dayCell(h.who), due: notDue}
	} else if l.states[from].findable {
		delete(c.recordOf, h.person)
	}
	r := &c.records[i]
	r.state = uint8(to)
	if h.byContact {
		r.key = h.key
	}
	s.count(r.home, r.day, r.part == r.home && !r.away, from, to)
	if l.Infected[to] != l.Infected[from] {
		s.noteInfection(r, h)
	}
	if l.states[to].findable {
		c.recordOf[h.person] = i
	}
	s.carryOn(i)
	return r.home, first
}

// noteInfection counts a person who has just entered the infected states, or left them.
func (s *Stepper) noteInfection(r *record, h *hit) {
	tree := s.start.Tree
	if !s.law.Infected[r.state] {
		s.infected--
		if tree != nil {
			tree.Ended(int(r.node))
		}
		return
	}
	s.infected++
	if tree != nil {
		r.node = int32(tree.Infected(s.layout.describe(r.who), int(r.state), int(h.place), int(h.infector)))
	}
}

// carryOn files a followed person from the current step, or stops following one who will do nothing more unless hit.
func (s *Stepper) carryOn(i int32) {
	r := &s.calendar.records[i]
	state := &s.law.states[r.state]
	if r.away || s.law.Infected[r.state] || state.hasExits() {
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

// count moves one person between states, in the cells where they spend the night and the day.
func (s *Stepper) count(home, byDay int32, isStayer bool, from, to int) {
	s.countAt(s.site(night, home), from, to)
	s.countAt(s.site(day, byDay), from, to)
	if isStayer && s.travel.trips != nil {
		s.countAt(s.site(roaming, home), from, to)
	}
	s.rates.changes[night].mark(s.layout.placeOf[home])
	s.rates.changes[day].mark(s.layout.placeOf[byDay])
}

func (s *Stepper) countAt(site, from, to int) {
	people := s.peopleAt(site)
	people[from]--
	people[to]++
}

// relocate moves people of one state between the cells in which they spend the day.
func (s *Stepper) relocate(state int, from, to, people int32) {
	s.peopleAt(s.site(day, from))[state] -= people
	s.peopleAt(s.site(day, to))[state] += people
}
