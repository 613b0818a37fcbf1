package campaign

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/apportion"
	"github.com/pendolo/pendolo/metapop"
)

// unlimited is the supply of a later dose that has as many as are due.
const unlimited = math.MaxInt64

// allocator fills a plan day by day.
type allocator struct {
	*Plan
	accounts  []account
	allPlaces []int
	// cells, room and shares are scratch space for the cells that share some doses.
	cells        []int
	room, shares []int64
}

// account is the state of one campaign. Its slices have an entry for each cell.
type account struct {
	*metapop.Campaign
	// previous is the index of the previous dose's campaign, or -1.
	previous int
	// due counts those whose turn has come: all residents, or those who had the previous dose long enough ago.
	due []int64
	// given counts the doses before today, and today those of today.
	given, today []int64
	leftOver     int64
	// lent is the part of today's supply that later doses took.
	lent       int64
	deliveries map[int][]metapop.Delivery
	// fractions carries over what is less than a whole dose, for each set of ages.
	fractions map[metapop.AgeSet]float64
}

func newAllocator(p *Plan, scenario *metapop.Scenario) *allocator {
	a := &allocator{Plan: p}
	for place := range p.census.Places() {
		a.allPlaces = append(a.allPlaces, place)
	}
	cells := len(p.census.ResidentsByAge)
	for k := range scenario.Campaigns {
		c := account{
			Campaign:   &scenario.Campaigns[k],
			previous:   -1,
			due:        p.census.ResidentsByAge,
			given:      make([]int64, cells),
			today:      make([]int64, cells),
			deliveries: map[int][]metapop.Delivery{},
			fractions:  map[metapop.AgeSet]float64{},
		}
		if previous, found := scenario.PreviousDose(k); found {
			c.previous = previous
			c.due = make([]int64, cells)
		}
		for _, delivery := range c.Deliveries {
			if delivery.Places != nil {
				delivery.Places = slices.Clone(delivery.Places)
				slices.Sort(delivery.Places)
				delivery.Places = slices.Compact(delivery.Places)
			}
			c.deliveries[delivery.Day] = append(c.deliveries[delivery.Day], delivery)
		}
		a.accounts = append(a.accounts, c)
	}
	return a
}

// allocate plans one day. Later doses come first, since they may take from the supply of an earlier one.
func (a *allocator) allocate(day int) {
	for k := range slices.Backward(a.accounts) {
		a.spend(&a.accounts[k], day)
	}
	for k := range a.accounts {
		a.days[k] = append(a.days[k], a.batches(&a.accounts[k]))
	}
	for k := range a.accounts {
		c := &a.accounts[k]
		for _, batch := range a.days[k][day].Batches {
			c.given[batch.Cell] += batch.Doses
			c.today[batch.Cell] = 0
		}
		c.leftOver = 0
		c.lent = 0
	}
}

// spend gives out a campaign's supply for one day.
func (a *allocator) spend(c *account, day int) {
	if earlier := day - max(c.After, 1); c.previous >= 0 && earlier >= 0 {
		for _, batch := range a.days[c.previous][earlier].Batches {
			c.due[batch.Cell] += batch.Doses
		}
	}
	if !c.Contains(day) {
		return
	}
	everyone := metapop.Delivery{Day: day}
	switch {
	case c.SharedSupply:
		if lender := &a.accounts[c.previous]; lender.Contains(day) {
			lender.lent += a.give(c, everyone, int64(lender.Doses)-lender.lent)
		}
	case c.After > 0 && c.Doses == 0 && len(c.Deliveries) == 0:
		a.give(c, everyone, unlimited)
	default:
		everyone.Doses = c.Doses - float64(c.lent)
		for _, delivery := range append(c.deliveries[day], everyone) {
			doses := c.whole(delivery)
			c.leftOver += doses - a.give(c, delivery, doses)
		}
	}
}

// whole returns the whole doses of a delivery, and keeps the fraction for the next one to the same ages.
func (c *account) whole(delivery metapop.Delivery) int64 {
	const roundingError = 1e-6
	doses := delivery.Doses + c.fractions[delivery.Ages]
	whole := math.Floor(doses + roundingError)
	c.fractions[delivery.Ages] = doses - whole
	return int64(whole)
}

// give offers doses to the groups of a campaign's order in turn, within the ages and places of a delivery. It returns
// the number taken.
func (a *allocator) give(c *account, to metapop.Delivery, doses int64) (taken int64) {
	order := c.Order
	if order == nil {
		order = []metapop.Priority{{Uptake: 1}}
	}
	for _, group := range order {
		if taken == doses {
			break
		}
		total := min(a.findRoom(c, group, to), doses-taken)
		a.shares = slices.Grow(a.shares[:0], len(a.room))[:len(a.room)]
		apportion.Systematic(a.shares, a.room, total, to.Day)
		for i, cell := range a.cells {
			c.today[cell] += a.shares[i]
		}
		taken += total
	}
	return taken
}

// findRoom lists the cells in which people of a group still wait, and returns the number waiting.
func (a *allocator) findRoom(c *account, group metapop.Priority, to metapop.Delivery) (waiting int64) {
	a.cells = a.cells[:0]
	a.room = a.room[:0]
	places := to.Places
	if places == nil {
		places = a.allPlaces
	}
	for age := range group.Ages.Among(a.census.Ages) {
		if !to.Ages.Has(age) {
			continue
		}
		// Rounding the running sum over places keeps the age's total at uptake × due.
		var due, willing int64
		for _, place := range places {
			cell := a.census.Cell(place, age)
			due += c.due[cell]
			here := int64(math.Round(group.Uptake*float64(due))) - willing
			willing += here
			if room := min(here, c.due[cell]) - c.given[cell] - c.today[cell]; room > 0 {
				a.cells = append(a.cells, cell)
				a.room = append(a.room, room)
				waiting += room
			}
		}
	}
	return waiting
}

// batches lists today's doses of a campaign.
func (a *allocator) batches(c *account) Day {
	day := Day{LeftOver: c.leftOver}
	for cell, doses := range c.today {
		if doses == 0 {
			continue
		}
		batch := Batch{Cell: cell, Doses: doses, Pool: a.census.ResidentsByAge[cell] - c.given[cell]}
		if c.previous >= 0 {
			previous := &a.accounts[c.previous]
			batch.Pool = previous.given[cell] - c.given[cell]
			batch.Joining = previous.today[cell]
		}
		day.Batches = append(day.Batches, batch)
		day.Given += doses
	}
	day.Batches = slices.Clone(day.Batches) // without the room that append left
	return day
}
