package stochastic

// migration moves people along links for good. With it, each place is one cohort, and all are reached.
//
// In a step, a person follows a link with probability dt * strength * (open flow on the link) / (residents of its
// origin on day 0).
type migration struct {
	people *population
	// flowThrough[i] is the open flow on link i and on the earlier links from its home.
	flowThrough []float64
	// arriving is each place's net gain, in the state that is being moved.
	arriving []int64
}

// weighLinks takes up the share kept on each link, which is nil without restrictions.
func (m *migration) weighLinks(shares []float64) {
	l := m.people.layout
	if m.arriving == nil {
		m.flowThrough = make([]float64, l.Links())
		m.arriving = make([]int64, l.Places())
	}
	for place := range l.Places() {
		through := 0.0
		for link, past := l.LinksFrom(place); link < past; link++ {
			flow := float64(l.Commuters(link).People)
			if shares != nil {
				flow *= shares[link]
			}
			through += flow
			m.flowThrough[link] = through
		}
	}
}

// move draws migrants among those who made no transition, as the last exit of the same multinomial.
// The strengths are by compartment.
func (m *migration) move(strengths []float64, rates *rates) {
	p := m.people
	for s, state := range p.chain.states {
		strength := strengths[state.compartment]
		if strength == 0 {
			continue
		}
		clear(m.arriving)
		for place, residents := range p.layout.Residents {
			first, past := p.layout.LinksFrom(place)
			people := *p.cohorts.stayers(s, place)
			if first == past || people == 0 {
				continue
			}
			chance := strength * m.flowThrough[past-1] / float64(residents) * rates.dt
			stay := rates.stay[state.compartment].at(place)
			p.capped = p.capped || chance > stay+rounding
			migrants := p.stream.Binomial(people, given(chance, stay))
			m.arriving[place] -= migrants
			m.distribute(migrants, first, past, 0)
		}
		for place, n := range m.arriving {
			*p.cohorts.stayers(s, place) += n
			p.home.people[place] += n
			p.home.put(state.compartment, place, n)
		}
	}
}

// distribute shares migrants among a range of links, in proportion to their flows. It draws the multinomial by halving
// the range, which skips the links that get nobody. The flow on the home's links before that range is given.
func (m *migration) distribute(migrants int64, first, past int, before float64) {
	if migrants == 0 {
		return
	}
	if past == first+1 {
		m.arriving[m.people.layout.Commuters(first).Work] += migrants
		return
	}
	middle := (first + past) / 2
	lowerShare := given(m.flowThrough[middle-1]-before, m.flowThrough[past-1]-before)
	lower := m.people.stream.Binomial(migrants, lowerShare)
	m.distribute(lower, first, middle, before)
	m.distribute(migrants-lower, middle, past, m.flowThrough[middle-1])
}
