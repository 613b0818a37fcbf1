package stochastic

import (
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
)

// migration moves people along links for good. With it, each place is one group, and all are reached.
type migration struct {
	on bool
	// strengths are by compartment.
	strengths []float64
	// flowThrough[i] is the open flow on link i and on the earlier links from its home.
	flowThrough []float64
	arriving    []int64
}

func (r *Runner) planMigration(scenario *metapop.Scenario) error {
	m := &r.migration
	m.on = scenario.Migration != nil
	if !m.on {
		return nil
	}
	if scenario.Travel > 0 {
		return fault.New("occasional travel belongs to commuting, and this scenario has migration", "leave out one of the two")
	}
	m.strengths = make([]float64, len(r.chain.exits))
	if m.arriving == nil {
		m.flowThrough = make([]float64, len(r.layout.links))
		m.arriving = make([]int64, len(r.layout.residents))
	}
	mobile := 0.0 // the largest share of a place that is on its links
	for place, people := range r.layout.residents {
		if people > 0 {
			mobile = max(mobile, float64(r.layout.commutersFrom(place))/float64(people))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(scenario.Migration)) {
		compartment, err := r.chain.Compartment(name)
		if err != nil {
			return err
		}
		m.strengths[compartment] = scenario.Migration[name]
		if err := r.rates.checkStep(compartment, m.strengths[compartment]*mobile); err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) commutersFrom(place int) (people int64) {
	for _, link := range l.links[l.firstLink[place]:l.firstLink[place+1]] {
		people += int64(link.Commuters)
	}
	return people
}

// weighLinks takes up the day's restrictions.
func (r *Runner) weighLinks() {
	shares := r.timeline.Keep()
	through := r.migration.flowThrough
	for i, link := range r.layout.links {
		through[i] = float64(link.Commuters)
		if shares != nil {
			through[i] *= shares[i]
		}
		if i > r.layout.firstLink[link.Home] {
			through[i] += through[i-1]
		}
	}
}

// migrate draws migrants among those who made no transition, as the last exit of the same multinomial.
func (r *Runner) migrate() {
	m := &r.migration
	g := &r.groups
	for s, state := range r.chain.states {
		if m.strengths[state.compartment] == 0 {
			continue
		}
		clear(m.arriving)
		for place, people := range r.layout.residents {
			first := r.layout.firstLink[place]
			past := r.layout.firstLink[place+1]
			if first == past || g.counts[s][g.first[place]] == 0 {
				continue
			}
			p := m.strengths[state.compartment] * m.flowThrough[past-1] / float64(people) * r.rates.dt
			stay := r.rates.stay[state.compartment].at(place)
			r.result.Capped = r.result.Capped || p > stay+rounding
			migrants := r.stream.Binomial(g.counts[s][g.first[place]], given(p, stay))
			m.arriving[place] -= migrants
			r.spread(migrants, first, past, 0)
		}
		for place, n := range m.arriving {
			g.counts[s][g.first[place]] += n
			r.home.people[place] += n
			r.home.put(state.compartment, place, n)
		}
	}
}

// spread shares migrants among a range of links by halving it, which skips the links that get nobody.
// The flow on the home's links before that range is given.
func (r *Runner) spread(migrants int64, first, past int, before float64) {
	m := &r.migration
	if migrants == 0 {
		return
	}
	if past == first+1 {
		m.arriving[r.layout.links[first].Work] += migrants
		return
	}
	middle := (first + past) / 2
	lower := r.stream.Binomial(migrants, given(m.flowThrough[middle-1]-before, m.flowThrough[past-1]-before))
	r.spread(lower, first, middle, before)
	r.spread(migrants-lower, middle, past, m.flowThrough[middle-1])
}
