package lineage

// To seed is to move residents of a cell from the first compartment into a state, without a transition. Both methods take
// the naive, and if they run out, the stayers who have returned to the first state. They return how many are missing.

// Introduce seeds stayers, and commuters once those run out.
func (s *Stepper) Introduce(cell, state int, wanted int64) (missing int64) {
	wanted -= s.seedStayers(cell, state, wanted, isNaive)
	return s.SeedInProportion(cell, state, wanted)
}

// SeedInProportion gives the stayers and the commuters of each link their share, by systematic sampling (Madow 1949):
// with one uniform offset u, the parts that hold the first k of the n people get floor(wanted k / n + u) seeds together.
func (s *Stepper) SeedInProportion(cell, state int, wanted int64) (missing int64) {
	if wanted == 0 {
		return 0
	}
	h := &s.layout.halls[cell]
	available := s.naiveAmong(h.firstPerson, h.residents)
	seeds := min(wanted, available)
	k := s.root.child(forSampling).child(s.now).child(cell).child(state).child(int(available))
	offset := int64(k.below(int(available))) // floor(u n), which gives the same floors in whole numbers
	var seen, done int64
	share := func(people int64) int64 {
		seen += people
		before := done
		done = (seeds*seen + offset) / max(available, 1)
		return done - before
	}
	s.seedStayers(cell, state, share(s.naiveAmong(h.firstPerson, h.stayers)), isNaive)
	for _, r := range h.residentRows() {
		i := r.part
		people := s.naiveAmong(s.layout.parts[i].first, s.layout.parts[i].people)
		s.seedCommuters(k, i, state, share(people), people)
	}
	wanted -= seeds
	return wanted - s.seedStayers(cell, state, wanted, func(st status) bool { return st.state() == 0 })
}

func isNaive(st status) bool { return st == naive }

func (s *Stepper) naiveAmong(first, people int32) int64 {
	n := int64(people)
	for range s.statuses.among(first, first+people) {
		n--
	}
	return n
}

// seedStayers seeds up to n eligible stayers, and returns how many there were. Stayers have no ranks, so the first will do.
func (s *Stepper) seedStayers(cell, state int, n int64, eligible func(status) bool) (done int64) {
	p := &s.layout.parts[cell]
	for person := p.first; person < p.first+p.people && done < n; person++ {
		if eligible(s.statuses.of(person)) {
			s.seed(stayer(person, int32(cell)), state)
			done++
		}
	}
	return done
}

// seedCommuters seeds n of the naive people in a part, by selection sampling (Knuth, TAOCP volume 2, algorithm 3.4.2 S).
func (s *Stepper) seedCommuters(k key, part int32, state int, n, people int64) {
	p := &s.layout.parts[part]
	for person := p.first; n > 0; person++ {
		if s.statuses.of(person) != naive {
			continue
		}
		if int64(k.child(int(person)).below(int(people))) < n {
			s.seed(s.restricted(who{person, part, p.home, p.work}), state)
			n--
		}
		people--
	}
}

// seed seeds one person. A case's key goes by its turn in the cell, so it is the same whoever was still there to be taken.
func (s *Stepper) seed(w who, state int) {
	home := w.home
	h := s.newHit(w, 0, none, home)
	if s.law.Infected[state] {
		h.key = s.root.child(forSeeds).child(int(home)).child(int(s.seeds[home]))
		s.seeds[home]++
	}
	s.start.Seeded(int(home), state, s.enter(&h, s.recordOf(w.person), state))
}
