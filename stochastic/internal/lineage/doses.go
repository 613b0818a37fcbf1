package lineage

import "iter"

// pools holds, by campaign and cell, the people who may get its dose. A pool of first doses starts as all the
// cell's residents, and is filled when it is first needed. One of later doses fills as the previous dose is given.
type pools struct {
	of [][]pool
}

type pool struct {
	// people are seats in the cell's hall. The first of them have had the dose.
	people []int32
	given  int
}

func (p *pools) reset(campaigns, cells int) {
	p.of = resized(p.of, campaigns)
	for k := range p.of {
		p.of[k] = resized(p.of[k], cells)
		for cell, old := range p.of[k] {
			p.of[k][cell] = pool{people: old.people[:0]}
		}
	}
}

// giveDoses vaccinates at the end of a step. Later doses come first, so that nobody has two at once.
func (s *Stepper) giveDoses(step int) {
	steps := len(s.shiftOf)
	for k := len(s.pools.of) - 1; k >= 0; k-- {
		batches := s.start.Doses.Day(k, step/steps).Batches
		if len(batches) == 0 {
			continue
		}
		_, isLater := s.start.Scenario.PreviousDose(k)
		next := s.laterDoses(k)
		for _, batch := range batches {
			if p := &s.pools.of[k][batch.Cell]; !isLater && len(p.people) == 0 {
				p.people = resized(p.people, int(s.layout.halls[batch.Cell].residents))
				for seat := range p.people {
					p.people[seat] = int32(seat)
				}
			}
			doses, _ := batch.InStep(step/steps, step%steps, steps)
			for range doses {
				s.giveDose(k, batch.Cell, next)
			}
		}
	}
}

// laterDoses returns the campaigns that follow one.
func (s *Stepper) laterDoses(campaign int) (later []int) {
	for k := campaign + 1; k < len(s.pools.of); k++ {
		if previous, found := s.start.Scenario.PreviousDose(k); found && previous == campaign {
			later = append(later, k)
		}
	}
	return later
}

// giveDose draws one person from a pool, without replacement. The draw goes by the dose's turn in its cell, so scenarios
// that differ in their supply vaccinate the same people in the same order.
func (s *Stepper) giveDose(campaign, cell int, later []int) {
	p := &s.pools.of[campaign][cell]
	k := s.root.child(forDoses).child(campaign).child(cell).child(p.given)
	i := p.given + k.below(len(p.people)-p.given)
	seat := p.people[i]
	p.people[i], p.people[p.given] = p.people[p.given], seat
	p.given++
	for _, next := range later {
		joined := &s.pools.of[next][cell]
		joined.people = append(joined.people, seat)
	}
	w := s.restricted(s.layout.seated(int32(cell), seat))
	if transition := s.law.states[s.statuses.of(w.person).state()].dose[campaign]; transition != none {
		h := s.newHit(w, k.child(forCase), transition, w.home)
		s.move(&h, s.recordOf(w.person))
	}
}

// DosedCommuters yields the commuters who have had a campaign's dose.
func (s *Stepper) DosedCommuters(campaign int) iter.Seq[Person] {
	return func(yield func(Person) bool) {
		for cell, p := range s.pools.of[campaign] {
			for _, seat := range p.people[:p.given] {
				if w := s.layout.seated(int32(cell), seat); w.part != w.home && !yield(s.layout.describe(w.person, w.part)) {
					return
				}
			}
		}
	}
}
