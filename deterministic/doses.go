package deterministic

import (
	"cmp"
	"slices"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/presence"
)

// dosing is the doses of the current day.
type dosing struct {
	plan *campaign.Plan
	day  int
	// batches are by campaign.
	batches [][]campaign.Batch
	// fastest is the limit on the rate of [campaign.Batch.RateAt].
	fastest float64
}

// dawn takes up the doses of a day. It reports whether they make the equations differ from the day before.
func (d *dosing) dawn(day int) (changed bool) {
	changed = d.active()
	d.day = day
	for k := range d.batches {
		d.batches[k] = d.plan.Day(k, day).Batches
	}
	return changed || d.active()
}

func (d *dosing) active() bool {
	return slices.ContainsFunc(d.batches, func(batches []campaign.Batch) bool { return len(batches) > 0 })
}

// rates sets a column for each campaign to the rates of its doses at a time of the current day, from a first cell on.
func (d *dosing) rates(table []float64, t float64, first int) {
	clear(table)
	for k, batches := range d.batches {
		rates := column(table, k, len(table)/len(d.batches))
		start, _ := slices.BinarySearchFunc(batches, first, func(b campaign.Batch, cell int) int { return cmp.Compare(b.Cell, cell) })
		for _, batch := range batches[start:] {
			if batch.Cell >= first+len(rates) {
				break
			}
			rates[batch.Cell-first] = batch.RateAt(t-float64(d.day), d.fastest)
		}
	}
}

// noon and midnight are the middles of the two halves of a day.
const (
	noon     = presence.Dusk / 2
	midnight = (presence.Dusk + 1) / 2
)

// vaccinate gives, at once, the doses between two times of the current day.
//
// Doses go by residence, so their rates differ between the groups that share a place by day, which a [propagator] cannot
// have. Each half of the day is therefore set between the two halves of its doses (Strang 1968). The number of doses is
// exact, and the error in their timing is of second order.
func (c *commuting) vaccinate(from, to float64) {
	l := c.local
	g := &c.groups
	// Later doses come first, so that nobody has two at once.
	for k, batches := range slices.Backward(c.dosing.batches) {
		for i, m := range l.moves {
			if m.campaign != k {
				continue
			}
			tally := column(c.totals[l.size():], i, l.cells)
			for _, batch := range batches {
				share := min(float64(batch.Doses)*(to-from)/batch.PoolAt(from), 1)
				tally[batch.Cell] += share * c.totals[m.from*l.cells+batch.Cell]
				m.take(share, c.totals[batch.Cell:], l.cells, 1)
				m.take(share, g.stayers[batch.Cell:], l.cells, 1)
				stocks, stride, n := g.of(batch.Cell)
				m.take(share, stocks, stride, n)
			}
		}
	}
}

// take makes a share of each of n groups move. Their stocks lie stride apart.
func (m move) take(share float64, stocks []float64, stride, n int) {
	for i := range n {
		moved := share * stocks[m.from*stride+i]
		stocks[m.from*stride+i] -= moved
		if m.to != none {
			stocks[m.to*stride+i] += moved
		}
	}
}

// startDosing plans the scenario's campaigns, unless the plan of the one before serves.
func (s *Solver) startDosing() (err error) {
	d := &s.dosing
	d.batches = make([][]campaign.Batch, len(s.scenario.Campaigns))
	d.fastest = campaign.FastestRate
	if s.options.Method != DormandPrince {
		d.fastest = 1 / s.options.Step // a faster rate would make a fixed step unstable
	}
	if d.plan == nil || !d.plan.Serves(s.census, s.scenario) {
		d.plan, err = campaign.New(s.census, s.scenario)
	}
	return err
}

// recordDoses writes the doses of the day that has just ended. Those that moved nobody to another compartment are wasted.
func (s *Solver) recordDoses(day int) {
	r := &s.record
	for k := range s.scenario.Campaigns {
		doses := r.Doses(k, day)
		planned := s.dosing.plan.Day(k, day-1)
		r.leftOver[day*r.campaigns+k] = float64(planned.LeftOver)
		for _, batch := range planned.Batches {
			wasted := float64(batch.Doses)
			for i, t := range s.local.Transitions {
				if t.Campaign == k && movesOn(s.local.System, t) {
					wasted -= column(r.daily, i, s.local.cells)[batch.Cell]
				}
			}
			age := batch.Cell % s.ages
			doses.Given[age] += float64(batch.Doses)
			doses.Wasted[age] += max(wasted, 0)
		}
	}
}

// movesOn reports whether a transition leads to another compartment.
func movesOn(sys *compile.System, t compile.Transition) bool {
	_, counted := sys.Enters(t)
	return counted
}
