package metapop

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// maxDoses bounds a day's supply, so that every sum of doses is a whole number that fits.
const maxDoses = 1e12

func (v validator) campaigns() error {
	switch {
	case len(v.Campaigns) > MaxCampaigns:
		return fault.New(fmt.Sprintf("there are %d campaigns, and the limit is %d", len(v.Campaigns), MaxCampaigns), "join those that move the same people")
	case len(v.Campaigns) > 0 && v.Migration != nil:
		return fault.New("vaccination cannot be combined with migration", "couple the places by commuting, or vaccinate by a transition of the model")
	}
	for i := range v.Campaigns {
		c := &v.Campaigns[i]
		err := cmp.Or(c.check(), checkDoses(c.Doses), each(c.Deliveries, v.delivery), each(c.Order, v.priority), v.moves(c), v.laterDose(i))
		if err != nil {
			return err
		}
	}
	return nil
}

func checkDoses(doses float64) error {
	if doses >= 0 && doses <= maxDoses {
		return nil
	}
	return fault.New(fmt.Sprintf("a day cannot have %v doses", doses), fmt.Sprintf("give from 0 to %g", maxDoses))
}

func (v validator) delivery(d Delivery) error {
	if d.Day < 0 {
		return fault.New(fmt.Sprintf("doses on day %d come before day 0", d.Day), "give them later, or start earlier")
	}
	return cmp.Or(checkDoses(d.Doses), v.selected(d.Ages), checkIndices("place", v.places, d.Places...))
}

func (v validator) priority(p Priority) error {
	return cmp.Or(v.selected(p.Ages), checkShare("the uptake", p.Uptake))
}

func (v validator) moves(c *Campaign) error {
	if len(c.Moves) == 0 {
		return fault.New("a campaign moves nobody", "say whom a dose changes, as in moves: {S: V}")
	}
	for _, from := range slices.Sorted(maps.Keys(c.Moves)) {
		to := c.Moves[from]
		switch err := cmp.Or(v.Model.requireCompartment(from), v.Model.requireCompartment(to)); {
		case err != nil:
			return err
		case from == to:
			return fault.New(fmt.Sprintf("a dose moves people from %s to itself", from), "leave that move out")
		case slices.Contains(v.Model.Infected, from) || slices.Contains(v.Model.Infected, to):
			return fault.New(fmt.Sprintf("a dose cannot move people from %s to %s, since one of them is infected", from, to),
				"move people between compartments that are not infected")
		}
	}
	return nil
}

func (v validator) laterDose(campaign int) error {
	c := &v.Campaigns[campaign]
	previous, found := v.PreviousDose(campaign)
	switch {
	case c.After < 0 || c.After > MaxDays:
		return fault.New(fmt.Sprintf("a dose cannot be due after %d days", c.After), fmt.Sprintf("give from 1 to %d", MaxDays))
	case c.After > 0 && !found:
		return fault.New("the first campaign comes after no other", "list the first dose before the second")
	case c.SharedSupply && (c.After == 0 || c.Doses > 0 || len(c.Deliveries) > 0):
		return fault.New("only a later dose without a supply of its own can share one", "give it an interval and no doses")
	case c.SharedSupply && v.Campaigns[previous].Doses == 0:
		return fault.New("the previous dose has no daily supply to share", "give it a number of doses a day")
	}
	return nil
}
