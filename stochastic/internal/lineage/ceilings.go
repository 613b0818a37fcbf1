package lineage

import "math"

// ceiling bounds the chances of one state in one site, as shares of 2^32: of an exit, and of throwing any hit.
// Everyone in the calendar was filed under ceilings at least this high.
type ceiling struct{ exit, hit uint32 }

const (
	// unknown is the ceiling of a site that has had nobody in the state. The first to come is due at once.
	unknown = math.MaxUint32
	// headroom is the factor by which a new ceiling exceeds its chance. To raise one later means filing everyone anew.
	headroom = 1.06
)

// cover makes a ceiling hold a chance, and reports whether it had to rise.
func cover(ceiling *uint32, chance float64) (raised bool) {
	scaled := chance * (1 << 32)
	raised = scaled > float64(*ceiling) && *ceiling != unknown
	if raised || *ceiling == unknown {
		*ceiling = uint32(min(scaled*headroom+1, unknown))
	}
	return raised
}

// boundPlace sets the reach of the sources in a place, and the ceilings. It reports whether one rose.
func (s *Stepper) boundPlace(shift, place int) (raised bool) {
	first := s.site(shift, int32(s.layout.Cell(place, 0)))
	for age := range s.layout.Ages {
		s.setStrongest(shift, first+age)
	}
	mixing := s.timeline.Mixing(place, shift == day)
	for age := range s.layout.Ages {
		site := first + age
		for state, people := range s.peopleAt(site) {
			c := s.chanceAt(site, state)
			if source := s.law.states[state].source; source != none {
				if people == 0 {
					continue
				}
				c.reach = s.reach(first, age, source, mixing)
			}
			raised = cover(&c.ceiling.exit, c.leave) || raised
			raised = cover(&c.ceiling.hit, c.reach/(1+c.reach/2)) || raised // that is at least 1 - exp(-reach)
		}
	}
	return raised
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
