package stochastic

import (
	"sort"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// travel sends non-commuters to other places for a day. With it, all places are reached, in order.
//
// Infected travellers are whole people, who leave at dawn as tokens and are home by dusk. The others
// are taken in expectation: they add their mean to the people present, and each makes a transition with
// the probability averaged over where they may be.
type travel struct {
	people *population
	// trips are those of today until dusk, and nil otherwise.
	trips *schedule.Trips
	// sites holds each cohort's site by day, and allSites every site.
	sites, allSites []int32
	// residentsBefore[p] is the population of the places before p.
	residentsBefore []int64
	// away is each place's probability of being elsewhere.
	away []float64
	// values and sums are scratch space, by place.
	values, sums []float64
}

func (x *travel) underWay() bool { return x.trips != nil }

// allocate makes the tables on first use, so that a scenario without travel has none.
func (x *travel) allocate() {
	if x.away != nil {
		return
	}
	residents := x.people.layout.Residents
	x.away = make([]float64, len(residents))
	x.values = make([]float64, len(residents))
	x.sums = make([]float64, len(residents))
	x.residentsBefore = []int64{0}
	for place, people := range residents {
		x.residentsBefore = append(x.residentsBefore, x.residentsBefore[place]+people)
	}
	for site := range 2 * len(residents) {
		x.allSites = append(x.allSites, int32(site))
	}
}

// leave begins a day's trips, if there are any. Each non-commuter wants to make one with the given chance.
func (x *travel) leave(trips *schedule.Trips, chance float64) {
	x.trips = trips
	if trips == nil {
		return
	}
	x.allocate()
	c := &x.people.cohorts
	x.sites = append(x.sites[:0], c.day...)
	for place := range x.away {
		x.sites[c.first[place]] = int32(len(x.away) + place)
		x.values[place] = 1
	}
	trips.Outward(x.away, x.values)
	for s := range x.people.chain.states {
		if x.travelsWhole(s) {
			x.drawTravellers(s, chance)
		}
	}
}

// travelsWhole reports whether the travellers of a state are drawn one by one.
func (x *travel) travelsWhole(s int) bool {
	c := x.people.chain
	return s != naive && c.Infected[c.states[s].compartment]
}

// drawTravellers makes tokens of the stayers in state s who want to make a trip, and whom restrictions let go.
func (x *travel) drawTravellers(s int, chance float64) {
	p := x.people
	for home, away := range x.away {
		if away <= 0 {
			continue
		}
		stayers := p.cohorts.stayers(s, home)
		for range p.stream.Binomial(*stayers, chance) {
			day := x.destination(home)
			if keep := x.trips.Keep(home, day); keep == 1 || p.stream.Float64() < keep {
				*stayers--
				p.travellers.of[s] = append(p.travellers.of[s], newToken(home, day))
				x.countTrip(s, home, day)
			}
		}
	}
}

// destination draws a place other than home, in proportion to population: the home of a random resident of the others.
func (x *travel) destination(home int) int {
	before := x.residentsBefore
	own := before[home+1] - before[home]
	others := before[len(before)-1] - own
	resident := int64(random.Below(x.people.stream.Uint64(), uint64(others)))
	if resident >= before[home] {
		resident += own
	}
	return sort.Search(len(before), func(i int) bool { return before[i] > resident }) - 1
}

// countTrip moves one person of state s between places, in the totals by day.
func (x *travel) countTrip(s, from, to int) {
	day := &x.people.day
	day.people[from]--
	day.people[to]++
	day.shift(x.people.chain.states[s].compartment, from, to, 1)
}

// comeHome ends the day's trips, unless they have ended.
func (x *travel) comeHome() {
	if !x.underWay() {
		return
	}
	p := x.people
	for s, pool := range p.travellers.of {
		for _, t := range pool {
			*p.cohorts.stayers(s, t.home())++
			p.cohorts.occupied[s] = true
			x.countTrip(s, t.day(), t.home())
		}
	}
	p.travellers.reset()
	x.trips = nil
}

// addExpected corrects the rates' inputs for the mean flows of those who are not infected.
func (x *travel) addExpected(r *rates) {
	p := x.people
	for s, state := range p.chain.states {
		if x.travelsWhole(s) || !p.cohorts.occupied[s] {
			continue
		}
		for place := range x.values {
			x.values[place] = float64(*p.cohorts.stayers(s, place))
		}
		x.trips.Inward(x.sums, x.values)
		present := r.present()
		column := r.input(state.compartment)
		for place, visitors := range x.sums {
			gain := visitors - x.away[place]*x.values[place]
			present[place] += gain
			if p.chain.inRates[state.compartment] {
				column[place] += gain
			}
		}
	}
}

// mixChances sets a compartment's probabilities for non-commuters, and returns all sites. For those of place o it is
//
//	(1 - away(o)) p(o) + Σ_d P(o to d) p(d)
func (x *travel) mixChances(r *rates, compartment int) []int32 {
	for _, t := range r.chain.exits[compartment] {
		chances := r.exits[t].chances
		local := chances[:len(x.away)]
		mixed := chances[len(x.away):]
		if r.chain.Infected[compartment] { // those who are away have left their cohort
			copy(mixed, local)
			continue
		}
		x.trips.Outward(mixed, local)
		for place, away := range x.away {
			mixed[place] = min(max(mixed[place]+(1-away)*local[place], 0), 1)
		}
	}
	return x.allSites
}
