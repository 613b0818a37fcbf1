package stochastic

import (
	"sort"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// travel sends non-commuters to other places for a day. With it, all places are reached, so rows are cells.
//
// Infected travellers are whole people, who leave at dawn as tokens and are home by dusk. The others
// are taken in expectation: they add their mean to the people present, and each makes a transition with
// the probability averaged over where they may be.
type travel struct {
	people *population
	// trips are those of today until dusk, and nil otherwise.
	trips *schedule.Trips
	// sites holds each cohort's row by day.
	sites []int32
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
	cells := x.people.layout.cells()
	for cell := range cells {
		x.sites[c.first[cell]] = int32(cells + cell)
	}
	for place := range x.values {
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
	for home := range p.layout.cells() {
		origin := p.layout.placeOf(home)
		if x.away[origin] <= 0 {
			continue
		}
		stayers := p.cohorts.stayers(s, home)
		for range p.stream.Binomial(*stayers, chance) {
			destination := x.destination(origin)
			if keep := x.trips.Keep(origin, destination); keep == 1 || p.stream.Float64() < keep {
				day := p.layout.Cell(destination, p.layout.ageOf(home))
				*stayers--
				p.travellers.of[s] = append(p.travellers.of[s], newToken(int32(home), int32(day)))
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

// countTrip moves one person of state s between cells, in the totals by day.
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
			x.countTrip(s, t.work(), t.home())
		}
	}
	p.travellers.reset()
	x.trips = nil
}

// addExpected corrects the rates' inputs for the mean flows of those who are not infected.
func (x *travel) addExpected(in *inputs) {
	p := x.people
	for s, state := range p.chain.states {
		if x.travelsWhole(s) || !p.cohorts.occupied[s] {
			continue
		}
		for age := range p.layout.Ages {
			for place := range x.values {
				x.values[place] = float64(*p.cohorts.stayers(s, p.layout.Cell(place, age)))
			}
			x.trips.Inward(x.sums, x.values)
			for place, visitors := range x.sums {
				gain := visitors - x.away[place]*x.values[place]
				in.everyoneInCell[p.layout.Cell(place, age)] += gain
				if p.chain.inRates[state.compartment] {
					in.inCell[state.compartment][p.layout.Cell(place, age)] += gain
				}
			}
		}
	}
}

// mixChances sets the probabilities of one kind of state for non-commuters, and returns the number of rows with theirs.
// For those of place o, at each age, it is
//
//	(1 - away(o)) p(o) + Σ_d P(o to d) p(d)
func (x *travel) mixChances(r *rates, kind int) (rows int) {
	l := x.people.layout
	for _, t := range r.chain.exits[kind] {
		local := r.exits[t].chances[:l.cells()]
		mixed := r.exits[t].chances[l.cells():]
		if r.chain.Infected[kind] { // those who are away have left their cohort
			copy(mixed, local)
			continue
		}
		for age := range l.Ages {
			for place := range x.values {
				x.values[place] = local[l.Cell(place, age)]
			}
			x.trips.Outward(x.sums, x.values)
			for place, away := range x.away {
				mixed[l.Cell(place, age)] = min(max(x.sums[place]+(1-away)*x.values[place], 0), 1)
			}
		}
	}
	return 2 * l.cells()
}
