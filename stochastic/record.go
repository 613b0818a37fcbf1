package stochastic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
)

// record is the scratch space in which the home ledger becomes a realization's days.
type record struct {
	// seeded counts those who were infected from the start, or introduced as infected.
	seeded      []int64
	seededTotal int64
	// These are sums by group: of residents, of each edge's moves until yesterday, and of one column.
	residents []int64
	moved     [][]int64
	sums      []int64
	// minor is the number of infections below which an epidemic is no outbreak.
	minor float64
	// These are by reached place.
	prevalence, infected []int64
	// atDawn is the home ledger's moves as they were a day ago, for triggers.
	atDawn [][]int64
}

func newRecord(c *chain, e *engine) record {
	places := len(e.groupOf)
	x := record{
		seeded: make([]int64, places), prevalence: make([]int64, places), infected: make([]int64, places),
		residents: make([]int64, 1+e.reported), sums: make([]int64, 1+e.reported),
		moved: table[int64](len(c.edges), 1+e.reported), atDawn: table[int64](len(c.edges), places),
	}
	total := int64(0)
	for place, people := range e.layout.residents {
		total += people
		x.residents[e.groupOf[place]] += people
	}
	x.residents[0] = total
	x.minor = math.Pow(float64(total), 2.0/3)
	return x
}

func (r *Runner) resetResult(run int) {
	x := &r.record
	old := &r.result
	width := 2 * len(r.chain.exits)
	cells := (r.scenario.Days + 1) * (1 + r.reported) * width
	r.result = Realization{
		Run: run, width: width, rows: slices.Grow(old.rows[:0], cells),
		Places: unreached(old.Places, len(r.groupOf)), Groups: unreached(old.Groups, 1+r.reported),
	}
	clear(x.seeded)
	clearAll(x.moved)
	x.seededTotal = 0
	if r.chain.Infected[0] {
		copy(x.seeded, r.layout.residents)
	}
}

func unreached(outcomes []Outcome, n int) []Outcome {
	outcomes = slices.Grow(outcomes[:0], n)[:n]
	for i := range outcomes {
		outcomes[i] = Outcome{Arrival: -1}
	}
	return outcomes
}

func (r *Runner) recordDay(day int) {
	result := &r.result
	result.days = day
	result.rows = result.rows[:len(result.rows)+len(result.Groups)*result.width]
	rows := result.rows[day*len(result.Groups)*result.width:]
	r.recordRows(rows)
	r.recordPlaces(day)
	compartments := len(r.chain.exits)
	prevalence := int64(0)
	for group, infected := range slices.Backward(r.sumByGroup(r.record.infected, nil)) {
		prevalence = 0
		for c, people := range rows[group*result.width:][:compartments] {
			if r.chain.Infected[c] {
				prevalence += people
			}
		}
		result.Groups[group].update(day, prevalence, infected)
	}
	total := result.Groups[0]
	result.PeakDay = total.PeakDay
	result.Peak = total.Peak
	result.FinalSize = total.FinalSize
	result.Extinct = prevalence == 0 && float64(total.FinalSize-r.record.seededTotal) < r.record.minor
}

func (o *Outcome) update(day int, prevalence, infected int64) {
	o.FinalSize, o.Prevalence = infected, prevalence
	if o.Arrival < 0 && infected > 0 {
		o.Arrival = day
	}
	if prevalence > o.Peak {
		o.Peak = prevalence
		o.PeakDay = day
	}
}

func (r *Runner) recordRows(rows []int64) {
	x := &r.record
	compartments := len(r.chain.exits)
	width := r.result.width
	clear(rows)
	residents := x.residents
	if r.migration.on {
		residents = r.sumByGroup(r.home.people, r.reach.places)
	}
	for group, people := range residents {
		rows[group*width] = people
	}
	for c, used := range r.home.used {
		if !used {
			continue
		}
		for group, people := range r.sumByGroup(r.home.placed[c], r.reach.places) {
			rows[group*width] -= people
			rows[group*width+c] += people
		}
	}
	for i, e := range r.chain.edges {
		t := &r.chain.Transitions[e.transition]
		yesterday := x.moved[i]
		for group, people := range r.sumByGroup(r.home.moved[i], r.reach.places) {
			row := rows[group*width:][:width]
			row[t.From] -= people
			row[t.To] += people
			row[compartments+t.To] += people - yesterday[group]
			yesterday[group] = people
		}
	}
}

func (r *Runner) recordPlaces(day int) {
	x := &r.record
	places := r.reach.places
	prevalence := x.prevalence[:len(places)]
	infected := x.infected[:len(places)]
	r.home.infected.count(prevalence, places)
	clear(infected)
	gather(infected, x.seeded, places, 1)
	for i, e := range r.chain.edges {
		if e.first {
			gather(infected, r.home.moved[i], places, 1)
		}
	}
	for i, place := range places {
		r.result.Places[place].update(day, prevalence[i], infected[i])
	}
}

// sumByGroup sums a column over the reached places. The column is indexed by place if they are given,
// and otherwise in their order. The sums are valid until the next call.
func (r *Runner) sumByGroup(column []int64, places []int32) []int64 {
	sums := r.record.sums
	groupOf := r.groupOf
	total := int64(0)
	clear(sums)
	if places == nil {
		for i, place := range r.reach.places {
			sums[groupOf[place]] += column[i]
		}
	}
	for _, place := range places {
		sums[groupOf[place]] += column[place]
	}
	for _, sum := range sums {
		total += sum
	}
	sums[0] = total
	return sums
}

func (x *record) rememberMoves(home *ledger) {
	for i, moved := range home.moved {
		copy(x.atDawn[i], moved)
	}
}

// observe answers the timeline's triggers.
func (r *Runner) observe(measure compile.Measure, places []int) float64 {
	var total int64
	add := func(column []int64, sign int64) {
		for place := 0; places == nil && place < len(column); place++ {
			total += sign * column[place]
		}
		for _, place := range places {
			total += sign * column[place]
		}
	}
	for _, compartment := range measure.Compartments {
		for _, term := range r.home.each[compartment] {
			add(term.column, term.sign)
		}
	}
	for i, e := range r.chain.edges {
		if r.result.days > 0 && slices.Contains(measure.Transitions, e.transition) {
			add(r.home.moved[i], 1)
			add(r.record.atDawn[i], -1)
		}
	}
	return float64(total)
}
