// Package campaign works out how many doses each vaccination campaign gives on each day, to each age in each place.
//
// Doses go to people whatever their state, so these numbers do not depend on the epidemic. [New] computes them once, as
// a [Plan], and every engine follows it. Only who gets a dose is left to the engine. allocate.go shares out each day's
// supply.
package campaign

import (
	"fmt"
	"reflect"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/metapop"
)

// maxBatches keeps a plan within a gigabyte.
const maxBatches = 1 << 25

// Plan holds the doses of a scenario's campaigns. It never changes, so goroutines may share it.
type Plan struct {
	// days has an entry for each campaign and day.
	days [][]Day

	census    *presence.AgeCensus
	campaigns []metapop.Campaign
}

// Day is what one campaign does during one day.
type Day struct {
	// Batches are in order of their cells, and none is empty.
	Batches []Batch
	// Given is the sum of the batches, and LeftOver the supply that nobody could take.
	Given, LeftOver int64
}

// Batch is one day's doses for the residents of one cell of a [presence.AgeCensus].
//
// Each goes to someone drawn at random from the pool: those who have not had this dose, but have had any previous one.
// The pool takes in all states, also those in which the dose is wasted.
type Batch struct {
	Cell  int
	Doses int64
	// Pool is the size of the pool at dawn. It is at least Doses.
	Pool int64
	// Joining is the number who enter the pool during the day, by having the previous dose.
	Joining int64
}

// InStep returns the doses given at the end of one of a day's steps, counted from 0, and the pool just before. Within a
// step, campaigns take their turns from the last to the first, so that nobody has two doses in one step.
func (b Batch) InStep(day, step, stepsPerDay int) (doses, pool int64) {
	// The offset spreads the batches that are smaller than a day's steps over all steps.
	offset := int64((b.Cell + day) % stepsPerDay)
	before := func(total int64, step int) int64 { return (total*int64(step) + offset) / int64(stepsPerDay) }
	given := before(b.Doses, step)
	return before(b.Doses, step+1) - given, b.Pool - given + before(b.Joining, step)
}

// PoolAt returns the pool after a share of the day has passed, with doses given evenly through it.
func (b Batch) PoolAt(share float64) float64 {
	return float64(b.Pool) + share*float64(b.Joining-b.Doses)
}

// FastestRate is a limit for [Batch.RateAt] that leaves under a millionth of a day's doses ungiven.
const FastestRate = 1e6

// RateAt returns the rate at which a person in the pool gets the dose, in continuous time: Doses / PoolAt. That grows
// without bound as a pool runs out, so it is held to a limit.
func (b Batch) RateAt(share, limit float64) float64 {
	return float64(b.Doses) / max(b.PoolAt(share), float64(b.Doses)/limit)
}

// New plans the campaigns of a valid scenario.
func New(census *presence.AgeCensus, scenario *metapop.Scenario) (*Plan, error) {
	p := &Plan{census: census, campaigns: scenario.Campaigns, days: make([][]Day, len(scenario.Campaigns))}
	if len(p.days) == 0 {
		return p, nil
	}
	a := newAllocator(p, scenario)
	batches := 0
	for day := range scenario.Days {
		a.allocate(day)
		for _, days := range p.days {
			batches += len(days[day].Batches)
		}
		if batches > maxBatches {
			return nil, fault.New(fmt.Sprintf("by day %d, the campaigns have more than %d batches of doses by day, place and age", day, maxBatches),
				"use fewer age groups, places or days", fault.Key("vaccination"))
		}
	}
	return p, nil
}

// Serves reports whether [New] would give this plan again, or the first days of it, so that an engine may keep it.
func (p *Plan) Serves(census *presence.AgeCensus, scenario *metapop.Scenario) bool {
	if len(scenario.Campaigns) == 0 {
		return len(p.days) == 0
	}
	return p.census == census && reflect.DeepEqual(p.campaigns, scenario.Campaigns) && len(p.days[0]) >= scenario.Days
}

// Day returns what a campaign does during the day that starts at time day.
func (p *Plan) Day(campaign, day int) Day { return p.days[campaign][day] }
