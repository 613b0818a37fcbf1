package stochastic

import (
	"sort"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

// travel is the scratch space of occasional travel. With it, all places are reached, in order.
//
// Infected travellers are whole people, who leave at dawn as tokens and are home by dusk. The others
// are taken in expectation: they add their mean to the people present, and each makes a transition with
// the probability averaged over where they may be.
type travel struct {
	// sites holds each group's site by day, and allSites every site.
	sites, allSites []int32
	// residentsBefore[p] is the population of the places before p.
	residentsBefore []int64
	// away is each place's probability of being elsewhere.
	away, values, sums []float64
}

func (x *travel) prepare(l *layout) {
	if x.away != nil {
		return
	}
	places := len(l.residents)
	x.away = make([]float64, places)
	x.values = make([]float64, places)
	x.sums = make([]float64, places)
	x.residentsBefore = []int64{0}
	for place, people := range l.residents {
		x.residentsBefore = append(x.residentsBefore, x.residentsBefore[place]+people)
	}
	for site := range 2 * places {
		x.allSites = append(x.allSites, int32(site))
	}
}

// destination draws a place other than home, in proportion to population.
func (x *travel) destination(home int, stream *random.Stream) int {
	before := x.residentsBefore
	own := before[home+1] - before[home]
	resident := int64(random.Below(stream.Uint64(), uint64(before[len(before)-1]-own)))
	if resident >= before[home] {
		resident += own
	}
	return sort.Search(len(before), func(i int) bool { return before[i] > resident }) - 1
}

// sendTravellers draws the day's infected travellers.
func (r *Runner) sendTravellers() {
	x := &r.travel
	g := &r.groups
	trips := r.timeline.Trips()
	if trips == nil {
		return
	}
	x.prepare(r.layout)
	x.sites = append(x.sites[:0], g.day...)
	for place := range x.away {
		x.sites[g.first[place]] = int32(len(x.away) + place)
		x.values[place] = 1
	}
	trips.Outward(x.away, x.values)
	for s, state := range r.chain.states {
		if !r.travelsWhole(s) {
			continue
		}
		for home, away := range x.away {
			count := &g.counts[s][g.first[home]]
			if away <= 0 {
				continue
			}
			for range r.stream.Binomial(*count, r.scenario.Travel) {
				day := x.destination(home, &r.stream)
				if keep := trips.Keep(home, day); keep == 1 || r.stream.Float64() < keep {
					*count--
					r.travellers.of[s] = append(r.travellers.of[s], newToken(home, day))
					r.moveTraveller(state.compartment, home, day)
				}
			}
		}
	}
}

func (r *Runner) travelsWhole(s int) bool {
	return s != untouched && r.chain.Infected[r.chain.states[s].compartment]
}

func (r *Runner) moveTraveller(compartment, from, to int) {
	r.day.people[from]--
	r.day.people[to]++
	r.day.shift(compartment, from, to, 1)
}

func (r *Runner) bringTravellersHome() {
	for s, pool := range r.travellers.of {
		for _, t := range pool {
			r.groups.counts[s][r.groups.first[t.home()]]++
			r.groups.occupied[s] = true
			r.moveTraveller(r.chain.states[s].compartment, t.day(), t.home())
		}
	}
	r.travellers.reset()
}

// addExpectedTravellers corrects the people present for the mean flows of those who are not infected.
func (r *Runner) addExpectedTravellers() {
	x := &r.travel
	trips := r.timeline.Trips()
	if trips == nil {
		return
	}
	for s, state := range r.chain.states {
		if r.travelsWhole(s) || !r.groups.occupied[s] {
			continue
		}
		for place := range x.values {
			x.values[place] = float64(r.groups.counts[s][r.groups.first[place]])
		}
		trips.Inward(x.sums, x.values)
		present := r.rates.present()
		column := r.rates.input(state.compartment)
		for place, visitors := range x.sums {
			gain := visitors - x.away[place]*x.values[place]
			present[place] += gain
			if r.chain.watched[state.compartment] {
				column[place] += gain
			}
		}
	}
}

// mixChances sets a compartment's probabilities for non-commuters, and returns all sites.
func (r *Runner) mixChances(compartment int) []int32 {
	x := &r.travel
	for _, t := range r.chain.exits[compartment] {
		chances := r.rates.exits[t].chances
		local := chances[:len(x.away)]
		mixed := chances[len(x.away):]
		if r.chain.Infected[compartment] { // those who are away have left their group
			copy(mixed, local)
			continue
		}
		r.timeline.Trips().Outward(mixed, local)
		for place, away := range x.away {
			mixed[place] = min(max(mixed[place]+(1-away)*local[place], 0), 1)
		}
	}
	return x.allSites
}
