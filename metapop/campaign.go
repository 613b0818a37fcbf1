package metapop

import (
	"maps"
	"slices"
)

// MaxCampaigns is the limit on the number of campaigns in a scenario.
const MaxCampaigns = 8

// Campaign gives one dose of a vaccine to each person at most.
//
// A day's doses go to the first group in Order that is still under its uptake, and what that cannot take goes to the
// next. Within a group, ages and places share them in proportion to the people still waiting. They are given evenly
// through the day, each to someone drawn at random among those who have not had it, whatever their compartment. Doses
// that nobody can take are left over, and not kept for another day.
//
// A campaign may be a later dose of an earlier one: see [Scenario.PreviousDose]. It then serves only those who had that.
type Campaign struct {
	// Name labels the campaign in results.
	Name string
	// Period is when the campaign runs.
	Period
	// Doses is the daily supply of the whole network.
	Doses float64
	// Deliveries are a supply for given days, in addition.
	Deliveries []Delivery
	// Order lists who comes first. Ages that it lacks get nothing. Nil is one group of all ages, with full uptake.
	Order []Priority
	// After, unless zero, makes this a later dose, which is due so many days after the previous one. Without a supply
	// of its own, it has as many doses as are due.
	After int
	// SharedSupply takes the doses that are due out of the previous dose's supply, before that serves anyone else.
	SharedSupply bool
	// Moves tells, for each compartment in which a dose acts, where it moves a person. Other doses are wasted.
	// None of these compartments is an infected one.
	Moves map[string]string
}

// Priority is a group in the order of a [Campaign].
type Priority struct {
	Ages AgeSet
	// Uptake is the share of each age who take the dose: of its residents, or of those who had the previous dose.
	Uptake float64
}

// Delivery is the doses given to some people during the day that starts at time Day.
type Delivery struct {
	Day  int
	Ages AgeSet
	// Places are where they live; nil means everywhere.
	Places []int
	Doses  float64
}

// PreviousDose returns the campaign of which another is a later dose. That is the latest one before it that moves
// people into a compartment from which it moves them on. Failing that, a campaign with After follows the one before it.
func (s *Scenario) PreviousDose(campaign int) (previous int, found bool) {
	later := &s.Campaigns[campaign]
	movedOn := func(compartment string) bool { return later.Moves[compartment] != "" }
	for previous = campaign - 1; previous >= 0; previous-- {
		if slices.ContainsFunc(slices.Collect(maps.Values(s.Campaigns[previous].Moves)), movedOn) {
			return previous, true
		}
	}
	return campaign - 1, later.After > 0 && campaign > 0
}
