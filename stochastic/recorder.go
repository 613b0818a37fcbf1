package stochastic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/metapop"
)

// recorder turns the totals into a realization's days, and answers the timeline's triggers. Its groups are those of
// the results: group 0 is the whole network. A stratum is one age of one group, and has the index group × ages + age.
type recorder struct {
	chain     *chain
	layout    *layout
	totals    *totals
	campaigns *campaign.Plan
	groupOf   []int32
	// runs divide all places into neighbours of one group.
	runs   []run
	result Realization

	// These are by stratum: the residents on day 0, each edge's moves until yesterday, those ever infected, and the
	// space for one sum.
	residents []int64
	moved     [][]int64
	infected  []int64
	sums      []int64
	// outbreak tells an outbreak in the network, and localOutbreak one in each place.
	outbreak      outbreakRule
	localOutbreak []outbreakRule
	// These are by row: the infected now, and those ever infected.
	prevalence, finalSize []float64
	// atDawn is the moves by edge and home as they were a day ago, for triggers.
	atDawn [][]int64
}

// run is the places of one group from first up to past.
type run struct{ group, first, past int }

func newRecorder(c *chain, e *engine, l *layout, t *totals) *recorder {
	strata := (1 + e.reported) * l.Ages
	r := &recorder{
		chain:      c,
		layout:     l,
		totals:     t,
		groupOf:    e.groupOf,
		moved:      table[int64](len(c.edges), strata),
		infected:   make([]int64, strata),
		sums:       make([]int64, strata),
		prevalence: make([]float64, l.cells()),
		finalSize:  make([]float64, l.cells()),
		atDawn:     table[int64](len(c.edges), l.cells()),
	}
	total := int64(0)
	for place, people := range l.Residents {
		total += people
		if place == 0 || e.groupOf[place] != e.groupOf[place-1] {
			r.runs = append(r.runs, run{group: int(e.groupOf[place]), first: place})
		}
		r.runs[len(r.runs)-1].past = place + 1
		r.localOutbreak = append(r.localOutbreak, newOutbreakRule(people))
	}
	r.residents = slices.Clone(r.sumByStratum(l.ResidentsByAge, true))
	r.outbreak = newOutbreakRule(total)
	return r
}

// smallestLocalOutbreak keeps a few cases in a hamlet from counting as an outbreak of the network.
const smallestLocalOutbreak = 20

// outbreakRule tells an outbreak among N people from a chain of infections that dies out.
type outbreakRule struct {
	people int64
	// size is N^(2/3). That is the order of an epidemic's final size at the threshold R0 = 1 (Martin-Löf 1998), so it
	// lies between the sizes of minor and of major outbreaks.
	size float64
}

func newOutbreakRule(people int64) outbreakRule {
	return outbreakRule{people: people, size: math.Pow(float64(people), 2.0/3)}
}

// holds reports whether enough people caught the infection, besides those introduced. Half of the others are always
// enough, since many introductions can leave fewer than N^(2/3) people to infect.
func (o outbreakRule) holds(caught, introduced int64) bool {
	return float64(caught) >= o.size || 2*caught >= o.people-introduced
}

// start begins a realization, in the storage of the last one.
func (r *recorder) start(plan *plan, run int) {
	old := r.result
	strata := len(r.residents)
	groups := strata / r.layout.Ages
	width := 2 * r.chain.compartments()
	days := plan.scenario.Days + 1
	r.campaigns = plan.campaigns
	r.result = Realization{
		Run:       run,
		Places:    unreached(old.Places, len(r.groupOf)),
		Groups:    unreached(old.Groups, groups),
		Tree:      old.Tree,
		width:     width,
		rows:      slices.Grow(old.rows[:0], days*groups*width),
		campaigns: len(r.chain.doses),
		doses:     old.doses[:0],
	}
	if plan.scenario.Ages != nil {
		r.result.ages = r.layout.Ages
		r.result.ageRows = slices.Grow(old.ageRows[:0], days*strata*width)
		r.result.ageOutcomes = unreached(old.ageOutcomes, strata)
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

// extend adds n zeros to a slice, and returns them.
func extend(values *[]int64, n int) []int64 {
	start := len(*values)
	*values = slices.Grow(*values, n)[:start+n]
	clear((*values)[start:])
	return (*values)[start:]
}

// recordDay adds a day to the result.
func (r *recorder) recordDay(day int) {
	r.totals.reach.assignRows()
	result := &r.result
	result.days = day
	r.recordPlannedDoses(day)
	rows := extend(&result.rows, len(result.Groups)*result.width)
	if result.ages == 0 {
		r.recordRows(rows)
	} else {
		ageRows := extend(&result.ageRows, len(r.residents)*result.width)
		r.recordRows(ageRows)
		r.recordAges(day, rows, ageRows)
	}
	for group := range result.Groups {
		infected := sum(r.infected[group*r.layout.Ages:][:r.layout.Ages])
		result.Groups[group].update(day, r.infectedIn(result.Row(group, day)), infected)
	}
	r.recordPlaces(day)

	total := result.Groups[0]
	result.PeakDay = total.PeakDay
	result.Peak = total.Peak
	result.FinalSize = total.FinalSize
	result.Extinct = total.Prevalence == 0 && !r.isOutbreak()
	result.Capped = r.totals.capped
	result.NotIntroduced = r.totals.notIntroduced
	result.CommuterDaysLost = r.totals.commuterDaysLost
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}

// isOutbreak reports whether enough people have caught the infection, in the network or in some place.
func (r *recorder) isOutbreak() bool {
	if r.outbreak.holds(r.result.FinalSize-r.totals.seededTotal, r.totals.seededTotal) {
		return true
	}
	return slices.ContainsFunc(r.totals.reach.places, func(place int32) bool {
		first, past := r.layout.cellsOf(int(place))
		introduced := sum(r.totals.seeded[first:past])
		caught := r.result.Places[place].FinalSize - introduced
		return caught >= smallestLocalOutbreak && r.localOutbreak[place].holds(caught, introduced)
	})
}

// recordPlannedDoses enters the doses of the day that has ended, all as wasted. Those that moved someone are taken off later.
func (r *recorder) recordPlannedDoses(day int) {
	ages := r.layout.Ages
	for k := range r.result.campaigns {
		entry := extend(&r.result.doses, 2*ages+1)
		if day == 0 {
			continue
		}
		planned := r.campaigns.Day(k, day-1)
		for _, batch := range planned.Batches {
			entry[r.layout.ageOf(batch.Cell)] += batch.Doses
		}
		copy(entry[ages:], entry[:ages])
		entry[2*ages] = planned.LeftOver
	}
}

// recordRows fills one day's rows by stratum, and counts those ever infected. Everyone starts in the first compartment,
// and is moved from there.
func (r *recorder) recordRows(rows []int64) {
	home := &r.totals.home
	width := r.result.width
	residents := r.residents
	if r.totals.migrating {
		residents = r.sumByStratum(home.people, false)
	}
	for stratum, people := range residents {
		rows[stratum*width] = people
	}
	for c, used := range home.used {
		if !used {
			continue
		}
		for stratum, people := range r.sumByStratum(home.placed[c], false) {
			rows[stratum*width] -= people
			rows[stratum*width+c] += people
		}
	}
	copy(r.infected, r.sumByStratum(r.totals.seeded, false))
	for i := range r.chain.edges {
		r.recordEdge(i, rows)
	}
}

// recordEdge moves those who have followed edge i in a day's rows.
func (r *recorder) recordEdge(i int, rows []int64) {
	e := &r.chain.edges[i]
	from := r.chain.states[e.from].compartment
	to := r.chain.states[e.to].compartment
	if e.staysInCompartment {
		return
	}
	moved := r.sumByStratum(r.totals.home.moved[i], e.isDose())
	yesterday := r.moved[i]
	width := r.result.width
	for stratum, people := range moved {
		row := rows[stratum*width:][:width]
		row[from] -= people
		row[to] += people
		row[width/2+to] += people - yesterday[stratum]
		if e.first {
			r.infected[stratum] += people
		}
	}
	if e.isDose() {
		wasted := r.result.Doses(e.campaign, r.result.days).Wasted
		for age := range wasted {
			wasted[age] -= moved[age] - yesterday[age]
		}
	}
	copy(yesterday, moved)
}

// recordAges updates the outcomes by age, and adds up a day's rows over the ages.
func (r *recorder) recordAges(day int, rows, ageRows []int64) {
	width := r.result.width
	for stratum := range r.residents {
		row := ageRows[stratum*width:][:width]
		r.result.ageOutcomes[stratum].update(day, r.infectedIn(row), r.infected[stratum])
		sums := rows[stratum/r.layout.Ages*width:][:width]
		for i, people := range row {
			sums[i] += people
		}
	}
}

// infectedIn returns the prevalence in a row.
func (r *recorder) infectedIn(row []int64) (prevalence int64) {
	for c, people := range row[:len(row)/2] {
		if r.chain.Infected[c] {
			prevalence += people
		}
	}
	return prevalence
}

func (r *recorder) recordPlaces(day int) {
	reach := &r.totals.reach
	prevalence := r.prevalence[:len(reach.cells)]
	finalSize := r.finalSize[:len(reach.cells)]
	r.totals.home.infected.count(prevalence, reach, 0)
	r.totals.everInfected.count(finalSize, reach, 0)
	ages := r.layout.Ages
	for i, place := range reach.places {
		var now, ever float64
		for row := i * ages; row < (i+1)*ages; row++ {
			now += prevalence[row]
			ever += finalSize[row]
		}
		r.result.Places[place].update(day, int64(now), int64(ever))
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

// shortRun is the mean length under which runs cost more than they save, as where the order of the places mixes the groups.
const shortRun = 8

// sumByStratum sums a column by cell, over the reached places or everywhere. The sums are valid until the next call.
func (r *recorder) sumByStratum(column []int64, everywhere bool) []int64 {
	sums := r.sums
	ages := r.layout.Ages
	clear(sums)
	switch {
	case !everywhere && !r.totals.reach.complete():
		for _, place := range r.totals.reach.places {
			addTo(sums[int(r.groupOf[place])*ages:][:ages], column[int(place)*ages:])
		}
	case ages == 1 && len(r.runs)*shortRun > len(column):
		for place, group := range r.groupOf {
			sums[group] += column[place]
		}
	default:
		for _, run := range r.runs {
			vector.Fold(sums[run.group*ages:][:ages], column[run.first*ages:run.past*ages])
		}
	}
	vector.Fold(sums[:ages], sums[ages:])
	return sums
}

func addTo(sums, values []int64) {
	for i, value := range values[:len(sums)] {
		sums[i] += value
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
	for _, kind := range measure.Compartments {
		if kind >= r.chain.compartments() {
			continue // a measure has all the states of a compartment, and the first stands for them
		}
		for _, term := range home.each[kind] {
			total += int64(term.sign) * r.sumOver(term.column, places, measure.Ages)
		}
	}
	for i, e := range r.chain.edges {
		if r.result.days > 0 && slices.Contains(measure.Transitions, e.transition) {
			total += r.sumOver(home.moved[i], places, measure.Ages) - r.sumOver(r.atDawn[i], places, measure.Ages)
		}
	}
	return float64(total)
}

// sumOver sums a column over some ages of some places, or of all places if they are nil.
func (r *recorder) sumOver(column []int64, places []int, ages metapop.AgeSet) (total int64) {
	stride := r.layout.Ages
	for age := range ages.Among(stride) {
		for cell := age; places == nil && cell < len(column); cell += stride {
			total += column[cell]
		}
		for _, place := range places {
			total += column[place*stride+age]
		}
	}
	return total
}
