package lineage

import "math"

// ceiling bounds the chances of one state in one site, as shares of 2^32: of an exit, and of throwing any hit.
type ceiling struct{ exit, hit uint32 }

// setCeiling follows a change in the chances of a state in a site. The chance of a hit, 1 - exp(-reach), is under reach.
func (s *Stepper) setCeiling(site, state int) {
	c := s.chanceAt(site, state)
	s.rates.ceilings[site*s.states+state] = ceiling{exit: highestWord(c.leave), hit: highestWord(c.reach)}
}

// highestWord returns the highest 32 bits that can lead a uniform number below a chance.
func highestWord(chance float64) uint32 {
	return uint32(min(int64(min(chance, 1)*(1<<32)), math.MaxUint32))
}

// boundPlace sets the reach of the sources in a place, and the ceilings.
func (s *Stepper) boundPlace(shift, place int) {
	first := s.site(shift, int32(s.layout.Cell(place, 0)))
	for age := range s.layout.Ages {
		s.setStrongest(shift, first+age)
	}
	mixing := s.timeline.Mixing(place, shift == day)
	for age := range s.layout.Ages {
		site := first + age
		for state, people := range s.peopleAt(site) {
			if source := s.law.states[state].source; source != none {
				if people == 0 {
					continue
				}
				s.chanceAt(site, state).reach = s.reach(first, age, source, mixing)
			}
			s.setCeiling(site, state)
		}
	}
}

// setStrongest finds, for each source, the target in a site on whom it puts the highest hazard.
func (s *Stepper) setStrongest(shift, site int) {
	r := &s.rates
	l := s.law
	terms := r.termsAt(site)
	strongest := row(r.strongest, site, len(l.sources))
	clear(strongest)
	for _, target := range l.targets {
		boost := s.chanceAt(site, target).boost
		if s.isRoaming(shift) {
			boost = max(boost, s.chanceAt(site+s.cells, target).boost)
		}
		if boost == 0 {
			continue
		}
		routes := l.routes[l.states[target].firstRoute:l.states[target].pastRoute]
		for source := range strongest {
			total := 0.0
			for i := range routes {
				if term := routes[i].termOf[source]; term != none {
					total += terms[term]
				}
			}
			if boost*total > strongest[source] {
				strongest[source] = boost * total
			}
		}
	}
}

// weight returns N M_ab / N_b: how much a case of age b counts for a person of age a, in the place of a first site.
func (s *Stepper) weight(first, a, b int, mixing []float64) float64 {
	if mixing == nil {
		return 1
	}
	return mixing[a*s.layout.Ages+b] * s.rates.perHead[first+b]
}

// reachInto returns the height under which the points of a case of age b may hit someone of age a. Each age gets an equal
// share of the points, whatever the contacts, so that fewer contacts keep a subset of the hits.
func (s *Stepper) reachInto(first, a, b, source int, mixing []float64) float64 {
	weight := s.weight(first, a, b, mixing)
	if s.law.mixesEvenly {
		weight = max(weight, 1)
	}
	return float64(s.layout.Ages) * float64(s.seated[first+a]) * weight * s.rates.strongest[(first+a)*len(s.law.sources)+source]
}

func (s *Stepper) reach(first, b, source int, mixing []float64) (highest float64) {
	for a := range s.layout.Ages {
		if reach := s.reachInto(first, a, b, source, mixing); reach > highest {
			highest = reach
		}
	}
	return highest
}
