package stochastic

import "github.com/pendolo/pendolo/internal/numeric/random"

// groups are people with one home and one place by day, simulated as counts. A crowd is one group,
// until restrictions split it. The columns are dense, so that each pass over them is a short loop.
type groups struct {
	counts [][]int64       // by state
	taken  [][]random.Move // by edge: those who leave in this step
	// occupied tells which states have held anyone; the others are skipped.
	occupied  []bool
	home, day []int32
	bands     []band
	// first is each crowd's first group, or none.
	first  []int32
	crowds []crowd
}

// band says which of a crowd's people a group holds: those of rank low up to high.
type band struct {
	crowd     int32
	next      int32 // the crowd's next group, or none
	low, high int64
}

const none = -1

func newGroups(c *chain, l *layout) groups {
	g := groups{
		counts:   make([][]int64, len(c.states)),
		taken:    make([][]random.Move, len(c.edges)),
		occupied: make([]bool, len(c.states)),
		first:    make([]int32, len(l.crowds)),
		crowds:   l.crowds,
	}
	for i := range g.first {
		g.first[i] = none
	}
	return g
}

func (g *groups) reset() {
	for _, b := range g.bands {
		g.first[b.crowd] = none
	}
	g.home = g.home[:0]
	g.day = g.day[:0]
	g.bands = g.bands[:0]
	for s := range g.counts {
		g.counts[s] = g.counts[s][:0]
		g.occupied[s] = s == untouched
	}
}

// add appends an empty group.
func (g *groups) add(b band, day int32) int32 {
	g.home = append(g.home, g.crowds[b.crowd].home)
	g.day = append(g.day, day)
	g.bands = append(g.bands, b)
	for s := range g.counts {
		g.counts[s] = append(g.counts[s], 0)
	}
	return int32(len(g.bands) - 1)
}

// wake makes a group of a crowd, and reports whether it had none.
func (g *groups) wake(c int32, size int64) bool {
	if g.first[c] != none {
		return false
	}
	g.first[c] = g.add(band{c, none, 0, size}, g.crowds[c].work)
	g.counts[untouched][g.first[c]] = size
	return true
}

// takeFromGroups draws those who follow an edge, and removes them from its state.
func (r *Runner) takeFromGroups(i int, daytime bool) {
	g := &r.groups
	e := &r.chain.edges[i]
	counts := g.counts[e.from]
	exit := &r.rates.exits[e.transition]
	taken := g.taken[i][:0]
	switch {
	case !g.occupied[e.from]:
	case r.plain:
		for j, site := range r.sites(daytime) {
			if k := r.stream.Binomial(counts[j], exit.at(int(site))); k > 0 {
				counts[j] = counts[j] - k
				taken = append(taken, random.Move{Index: j, People: k})
			}
		}
	case exit.fixed:
		taken = exit.tables.Thin(&r.stream, counts, taken)
	default:
		taken = r.stream.Strike(counts, taken, r.sites(daytime), exit.chances, exit.hazards)
	}
	g.taken[i] = taken
}

// sites returns, for each group, the index of the rates that it meets.
func (r *Runner) sites(daytime bool) []int32 {
	switch {
	case !daytime:
		return r.groups.home
	case r.timeline.Trips() != nil:
		return r.travel.sites
	}
	return r.groups.day
}

// admitToGroups puts those who followed an edge into their new state, and books them.
func (r *Runner) admitToGroups(i int) {
	g := &r.groups
	e := &r.chain.edges[i]
	taken := r.groups.taken[i]
	if len(taken) == 0 {
		return
	}
	g.occupied[e.to] = true
	counts := g.counts[e.to]
	byHome := r.home.moved[i]
	homes := g.home
	for _, move := range taken {
		counts[move.Index] += move.People
		byHome[homes[move.Index]] += move.People
	}
	if byDay, days := r.day.moved[i], g.day; e.watched {
		for _, move := range taken {
			byDay[days[move.Index]] += move.People
		}
	}
	if e.from == untouched && !r.reach.complete() {
		for _, move := range taken {
			r.reach.add(int(g.home[move.Index]))
			r.reach.add(int(g.day[move.Index]))
		}
	}
}
