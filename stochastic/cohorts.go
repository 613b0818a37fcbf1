package stochastic

import (
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// cohorts are people with one cell at home and one by day, simulated as counts. A counted group of the layout becomes
// one cohort when the epidemic reaches it, and restrictions may split that. The columns are dense, so that each pass
// over them is a short loop.
type cohorts struct {
	counts  [][]int64       // by state and cohort
	leaving [][]random.Move // by edge: those who follow it in this step
	// occupied tells which states have held anyone; the others are skipped.
	occupied []bool
	// These are by cohort.
	home, day []int32
	ranks     []rankRange
	// first is each group's first cohort, or none.
	first  []int32
	groups []group
	// order and spare are scratch space for sorting.
	order []int32
	spare struct {
		cells  []int32
		ranks  []rankRange
		counts []int64
	}
}

// rankRange says which of a group's people a cohort holds: those of rank low up to high.
type rankRange struct {
	group     int32
	next      int32 // the group's next cohort, or none
	low, high int64
}

const none = -1

func newCohorts(c *chain, l *layout) cohorts {
	first := make([]int32, len(l.counted))
	for i := range first {
		first[i] = none
	}
	return cohorts{
		counts:   make([][]int64, len(c.states)),
		leaving:  make([][]random.Move, len(c.edges)),
		occupied: make([]bool, len(c.states)),
		first:    first,
		groups:   l.counted,
	}
}

func (c *cohorts) reset() {
	for _, r := range c.ranks {
		c.first[r.group] = none
	}
	c.home = c.home[:0]
	c.day = c.day[:0]
	c.ranks = c.ranks[:0]
	for s := range c.counts {
		c.counts[s] = c.counts[s][:0]
		c.occupied[s] = s == naive
	}
}

// stayers returns the count of a reached cell's non-commuters in a state. They are always one cohort.
func (c *cohorts) stayers(state, cell int) *int64 { return &c.counts[state][c.first[cell]] }

// add appends an empty cohort, and returns its index.
func (c *cohorts) add(ranks rankRange, day int32) int32 {
	c.home = append(c.home, c.groups[ranks.group].home)
	c.day = append(c.day, day)
	c.ranks = append(c.ranks, ranks)
	for s := range c.counts {
		c.counts[s] = append(c.counts[s], 0)
	}
	return int32(len(c.ranks) - 1)
}

// activate makes a cohort of a group's naive people, unless it has one. It reports whether it did.
func (c *cohorts) activate(group int32, people int64) bool {
	if c.first[group] != none {
		return false
	}
	cohort := c.add(rankRange{group: group, next: none, high: people}, c.groups[group].work)
	c.first[group] = cohort
	c.counts[naive][cohort] = people
	return true
}

// split makes a new cohort of the ranks from cut upwards. A cohort's people have shared one history, so those ranks
// are a random sample of them, whose counts by state are multivariate hypergeometric.
func (c *cohorts) split(i int32, cut int64, stream *random.Stream) {
	whole := c.ranks[i]
	upper := c.add(rankRange{whole.group, whole.next, cut, whole.high}, c.day[i])
	c.ranks[i].next = upper
	c.ranks[i].high = cut
	people := whole.high - whole.low
	wanted := whole.high - cut
	for _, counts := range c.counts {
		counts[upper] = stream.Hypergeometric(people, counts[i], wanted)
		people -= counts[i]
		wanted -= counts[upper]
		counts[i] -= counts[upper]
	}
}

// sort puts the cohorts in the order of some groups. Binomials are drawn for many neighbours at once, and take as long
// as the largest of them, so it pays to keep like sizes together.
func (c *cohorts) sort(groups []int32) {
	c.order = c.order[:0]
	for _, group := range groups {
		if old := c.first[group]; old != none {
			c.first[group] = int32(len(c.order))
			for ; old != none; old = c.ranks[old].next {
				c.order = append(c.order, old)
			}
		}
	}
	permute(c.home, c.order, &c.spare.cells)
	permute(c.day, c.order, &c.spare.cells)
	permute(c.ranks, c.order, &c.spare.ranks)
	for _, counts := range c.counts {
		permute(counts, c.order, &c.spare.counts)
	}
	for i := range c.ranks {
		if c.ranks[i].next != none {
			c.ranks[i].next = int32(i + 1)
		}
	}
}

// permute sets values[i] to what was values[order[i]].
func permute[T int32 | int64 | rankRange](values []T, order []int32, spare *[]T) {
	*spare = append((*spare)[:0], values...)
	for i, old := range order {
		values[i] = (*spare)[old]
	}
}

// admit puts those who followed edge i into their new state, and adds them to the totals.
func (c *cohorts) admit(i int, e *edge, t *totals) {
	leaving := c.leaving[i]
	if len(leaving) == 0 {
		return
	}
	c.leaving[i] = leaving[:0]
	c.occupied[e.to] = true
	arrive(leaving, c.counts[e.to], t.home.moved[i], c.home)
	for _, change := range e.byDay {
		countMoves(leaving, t.day.column(change.compartment), c.day, change.sign)
	}
	if e.spreads && !t.reach.complete() {
		for _, move := range leaving {
			t.reach.addCell(int(c.home[move.Index]))
			t.reach.addCell(int(c.day[move.Index]))
		}
	}
}

// arrive adds moves to their cohorts' counts, and to those of their cells. Inlined, these loops would run out of registers.
//
//go:noinline
func arrive(moves []random.Move, byCohort, byCell []int64, cells []int32) {
	cells = cells[:len(byCohort)]
	for _, move := range moves {
		byCohort[move.Index] += move.People
		byCell[cells[move.Index]] += move.People
	}
}

//go:noinline
func countMoves(moves []random.Move, byCell []int64, cells []int32, sign int64) {
	for _, move := range moves {
		byCell[cells[move.Index]] += sign * move.People
	}
}
