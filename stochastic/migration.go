package stochastic

import "github.com/pendolo/pendolo/internal/model/schedule"

// migration moves people along links for good. With it, each cell is one cohort, and all are reached.
//
// In a step, a person follows a link with probability dt * strength * (open flow on the link) / (residents of its
// origin on day 0).
type migration struct {
	people *population
	// flowThrough holds, by link, the open flow on it and on the earlier links from its home. It has a list for each
	// age, or one for all ages.
	flowThrough [][]float64
	// arriving is each place's net gain, in the state and the age that are being moved.
	arriving []int64
}

// weighLinks takes up the shares that the timeline keeps on the links.
func (m *migration) weighLinks(timeline *schedule.Timeline) {
	l := m.people.layout
	ages := 1
	if timeline.KeepsByAge() {
		ages = l.Ages
	}
	if len(m.flowThrough) != ages {
		m.flowThrough = table[float64](ages, l.Links())
		m.arriving = make([]int64, l.Places())
	}
	for age, flowThrough := range m.flowThrough {
		shares := timeline.KeepOf(age)
		for place := range l.Places() {
			through := 0.0
			for link, past := l.LinksFrom(place); link < past; link++ {
				flow := float64(l.Commuters(link).People)
				if shares != nil {
					flow *= shares[link]
				}
				through += flow
				flowThrough[link] = through
			}
		}
	}
}

// move draws migrants among those who made no transition, as the last exit of the same multinomial.
// The strengths are by compartment.
func (m *migration) move(strengths []float64, rates *rates) {
	for s, state := range m.people.chain.states {
		strength := strengths[state.compartment]
		for age := 0; strength > 0 && age < m.people.layout.Ages; age++ {
			m.moveAge(s, age, strength*rates.dt, &rates.stay[state.kind])
		}
	}
}

// moveAge draws the migrants of one state and age, given the strength in one step.
func (m *migration) moveAge(s, age int, strength float64, stay *exit) {
	p := m.people
	flowThrough := m.flowThrough[min(age, len(m.flowThrough)-1)]
	clear(m.arriving)
	for place, residents := range p.layout.Residents {
		cell := p.layout.Cell(place, age)
		first, past := p.layout.LinksFrom(place)
		people := *p.cohorts.stayers(s, cell)
		if first == past || people == 0 {
			continue
		}
		chance := strength * flowThrough[past-1] / float64(residents)
		p.capped = p.capped || chance > stay.at(cell)+rounding
		migrants := p.stream.Binomial(people, given(chance, stay.at(cell)))
		m.arriving[place] -= migrants
		m.distribute(migrants, flowThrough, first, past, 0)
	}
	for place, n := range m.arriving {
		cell := p.layout.Cell(place, age)
		*p.cohorts.stayers(s, cell) += n
		p.home.people[cell] += n
		p.home.put(p.chain.states[s].compartment, cell, n)
	}
}

// distribute shares migrants among a range of links, in proportion to their flows. It draws the multinomial by halving
// the range, which skips the links that get nobody. The flow on the home's links before that range is given.
func (m *migration) distribute(migrants int64, flowThrough []float64, first, past int, before float64) {
	if migrants == 0 {
		return
	}
	if past == first+1 {
		m.arriving[m.people.layout.Commuters(first).Work] += migrants
		return
	}
	middle := (first + past) / 2
	lowerShare := given(flowThrough[middle-1]-before, flowThrough[past-1]-before)
	lower := m.people.stream.Binomial(migrants, lowerShare)
	m.distribute(lower, flowThrough, first, middle, before)
	m.distribute(migrants-lower, flowThrough, middle, past, flowThrough[middle-1])
}
