package stochastic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
)

// recorder turns the totals into a realization's days, and answers the timeline's triggers. Its groups are those of
// the results: group 0 is the whole network.
type recorder struct {
	chain   *chain
	totals  *totals
	groupOf []int32
	result  Realization

	// These are by group: the residents on day 0, each edge's moves until yesterday, and the space for one sum.
	residents []int64
	moved     [][]int64
	sums      []int64
	// outbreak is the number of infections from which an epidemic is an outbreak: in the network, or in one place.
	outbreak      float64
	localOutbreak []float64
	// These are by reached place: the infected now, and those ever infected.
	prevalence, infected []int64
	// atDawn is the moves by edge and home as they were a day ago, for triggers.
	atDawn [][]int64
}

func newRecorder(c *chain, e *engine, t *totals) *recorder {
	places := e.layout.Places()
	groups := 1 + e.reported
	r := &recorder{
		chain:      c,
		totals:     t,
		groupOf:    e.groupOf,
		residents:  make([]int64, groups),
		moved:      table[int64](len(c.edges), groups),
		sums:       make([]int64, groups),
		prevalence: make([]int64, places),
		infected:   make([]int64, places),
		atDawn:     table[int64](len(c.edges), places),
	}
	for place, people := range e.layout.Residents {
		r.residents[e.groupOf[place]] += people
		r.localOutbreak = append(r.localOutbreak, max(outbreakSize(people), smallestLocalOutbreak))
	}
	totalInFirst(r.residents)
	r.outbreak = outbreakSize(r.residents[0])
	return r
}

// smallestLocalOutbreak keeps a few cases in a hamlet from counting as an outbreak of the network.
const smallestLocalOutbreak = 20

// outbreakSize returns N^(2/3). That is the order of an epidemic's final size among N people at the threshold R0 = 1
// (Martin-Löf 1998), so it lies between the sizes of minor and of major outbreaks.
func outbreakSize(people int64) float64 { return math.Pow(float64(people), 2.0/3) }

// start begins a realization, in the storage of the last one.
func (r *recorder) start(plan *plan, run int) {
	old := r.result
	groups := len(r.residents)
	width := 2 * r.chain.compartments()
	r.result = Realization{
		Run:    run,
		Places: unreached(old.Places, len(r.groupOf)),
		Groups: unreached(old.Groups, groups),
		Tree:   old.Tree,
		width:  width,
		rows:   slices.Grow(old.rows[:0], (plan.scenario.Days+1)*groups*width),
	}
	clearAll(r.moved)
}

// unreached returns n outcomes of places that nothing has reached, in the given storage.
func unreached(outcomes []Outcome, n int) []Outcome {
	outcomes = slices.Grow(outcomes[:0], n)[:n]
	for i := range outcomes {
		outcomes[i] = Outcome{Arrival: -1}
	}
	return outcomes
}

// recordDay adds a day to the result.
func (r *recorder) recordDay(day int) {
	result := &r.result
	result.days = day
	start := len(result.rows)
	result.rows = result.rows[:start+len(result.Groups)*result.width]
	r.recordRows(result.rows[start:])
	r.recordPlaces(day)
	r.recordGroups(day)

	total := result.Groups[0]
	result.PeakDay = total.PeakDay
	result.Peak = total.Peak
	result.FinalSize = total.FinalSize
	result.Extinct = total.Prevalence == 0 && !r.isOutbreak()
	result.Capped = r.totals.capped
	result.NotIntroduced = r.totals.notIntroduced
	result.CommuterDaysLost = r.totals.commuterDaysLost
}

// isOutbreak reports whether enough people have caught the infection, in the network or in some place.
func (r *recorder) isOutbreak() bool {
	if float64(r.result.FinalSize-r.totals.seededTotal) >= r.outbreak {
		return true
	}
	return slices.ContainsFunc(r.totals.reach.places, func(place int32) bool {
		return float64(r.result.Places[place].FinalSize-r.totals.seeded[place]) >= r.localOutbreak[place]
	})
}

// recordRows fills one day's rows. Everyone starts in the first compartment, and is moved from there.
func (r *recorder) recordRows(rows []int64) {
	home := &r.totals.home
	compartments := r.chain.compartments()
	width := r.result.width
	clear(rows)
	residents := r.residents
	if r.totals.migrating {
		residents = r.sumByGroup(home.people)
	}
	for group, people := range residents {
		rows[group*width] = people
	}
	for c, used := range home.used {
		if !used {
			continue
		}
		for group, people := range r.sumByGroup(home.placed[c]) {
			rows[group*width] -= people
			rows[group*width+c] += people
		}
	}
	for i, e := range r.chain.edges {
		t := &r.chain.Transitions[e.transition]
		yesterday := r.moved[i]
		for group, people := range r.sumByGroup(home.moved[i]) {
			row := rows[group*width:][:width]
			row[t.From] -= people
			row[t.To] += people
			row[compartments+t.To] += people - yesterday[group]
			yesterday[group] = people
		}
	}
}

func (r *recorder) recordPlaces(day int) {
	home := &r.totals.home
	places := r.totals.reach.places
	prevalence := r.prevalence[:len(places)]
	infected := r.infected[:len(places)]
	home.infected.count(prevalence, places)
	clear(infected)
	gather(infected, r.totals.seeded, places, 1)
	for i, e := range r.chain.edges {
		if e.first {
			gather(infected, home.moved[i], places, 1)
		}
	}
	for i, place := range places {
		r.result.Places[place].update(day, prevalence[i], infected[i])
	}
}

// recordGroups follows recordRows and recordPlaces, whose counts it adds up.
func (r *recorder) recordGroups(day int) {
	infected := r.sums
	clear(infected)
	for i, place := range r.totals.reach.places {
		infected[r.groupOf[place]] += r.infected[i]
	}
	totalInFirst(infected)
	for group := range r.result.Groups {
		row := r.result.Row(group, day)
		prevalence := int64(0)
		for c, isInfected := range r.chain.Infected {
			if isInfected {
				prevalence += row[c]
			}
		}
		r.result.Groups[group].update(day, prevalence, infected[group])
	}
}

func (o *Outcome) update(day int, prevalence, infected int64) {
	o.FinalSize = infected
	o.Prevalence = prevalence
	if o.Arrival < 0 && infected > 0 {
		o.Arrival = day
	}
	if prevalence > o.Peak {
		o.Peak = prevalence
		o.PeakDay = day
	}
}

// sumByGroup sums a column by place over the reached places. The sums are valid until the next call.
func (r *recorder) sumByGroup(column []int64) []int64 {
	sums := r.sums
	groupOf := r.groupOf
	clear(sums)
	for _, place := range r.totals.reach.places {
		sums[groupOf[place]] += column[place]
	}
	totalInFirst(sums)
	return sums
}

// totalInFirst adds the sums of all groups to that of group 0.
func totalInFirst(sums []int64) {
	for _, sum := range sums[1:] {
		sums[0] += sum
	}
}

// rememberDawn keeps the moves so far, so that observe can tell tomorrow what today added.
func (r *recorder) rememberDawn() {
	for i, moved := range r.totals.home.moved {
		copy(r.atDawn[i], moved)
	}
}

// observe is the timeline's observer: it returns a measure among the residents of some places, or of all if nil.
func (r *recorder) observe(measure compile.Measure, places []int) float64 {
	home := &r.totals.home
	var total int64
	for _, compartment := range measure.Compartments {
		for _, term := range home.each[compartment] {
			total += term.sign * sumOver(term.column, places)
		}
	}
	for i, e := range r.chain.edges {
		if r.result.days > 0 && slices.Contains(measure.Transitions, e.transition) {
			total += sumOver(home.moved[i], places) - sumOver(r.atDawn[i], places)
		}
	}
	return float64(total)
}

// sumOver sums a column over some places, or over all if they are nil.
func sumOver(column []int64, places []int) (sum int64) {
	if places == nil {
		for _, value := range column {
			sum += value
		}
	}
	for _, place := range places {
		sum += column[place]
	}
	return sum
}
