package stochastic

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/metapop"
)

// remembered is the number of layouts, and of plans of doses, that an engine keeps. An experiment has one of the latter
// for each scenario that vaccinates.
const remembered = 16

// shared holds what takes long to make and depends on only a part of a scenario, so that the copies of a scenario, and
// all workers, use the same.
type shared struct {
	lock      sync.Mutex
	layouts   []agedLayout
	campaigns []*campaign.Plan
}

type agedLayout struct {
	ages   *metapop.Ages
	layout *layout
}

// layoutFor returns the layout of the network with some valid ages, or with none.
func (e *engine) layoutFor(ages *metapop.Ages) (*layout, error) {
	s := e.shared
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, known := range s.layouts {
		if samePeople(known.ages, ages) {
			return known.layout, nil
		}
	}
	if places := e.census.Places(); places*ages.Count() > maxCells {
		return nil, fault.New(fmt.Sprintf("%d places with %d age groups each are past the stochastic engine's limit of %d together", places, ages.Count(), maxCells),
			"merge age groups, or aggregate the places into larger areas", fault.Key("ages"))
	}
	census, err := e.census.ByAge(ages)
	if err != nil {
		return nil, err
	}
	l := newLayout(census, e.large)
	s.layouts = remember(s.layouts, agedLayout{ages, l})
	return l, nil
}

// samePeople reports whether two tables of ages divide the people alike. Their contacts may differ.
func samePeople(a, b *metapop.Ages) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return slices.Equal(a.Commuting, b.Commuting) && slices.EqualFunc(a.Residents, b.Residents, slices.Equal)
}

// campaignsFor returns the plan of a valid scenario's doses, or nil if it has no campaign.
func (e *engine) campaignsFor(l *layout, scenario *metapop.Scenario) (*campaign.Plan, error) {
	if len(scenario.Campaigns) == 0 {
		return nil, nil
	}
	s := e.shared
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, known := range s.campaigns {
		if known.Serves(l.AgeCensus, scenario) {
			return known, nil
		}
	}
	plan, err := campaign.New(l.AgeCensus, scenario)
	if err != nil {
		return nil, err
	}
	s.campaigns = remember(s.campaigns, plan)
	return plan, nil
}

// remember adds a value to a list, and drops the oldest if the list is full.
func remember[T agedLayout | *campaign.Plan](list []T, value T) []T {
	if len(list) == remembered {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, value)
}
