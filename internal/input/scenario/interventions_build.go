package scenario

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// maxTravelAreas limits the areas of one restriction on travel, whose cost grows as their square.
const maxTravelAreas = 500

// addPolicy appends the interventions of a policy, which has a number of its own, from 1. It leaves out
// whatever multiplies by 1.
func (s *Scenario) addPolicy(p *policy, number int) error {
	phases := slices.Concat(p.phases...)
	links := make([][]int, len(p.areas))
	if slices.ContainsFunc(phases, func(ph phase) bool { return ph.commuting != 1 }) {
		links = s.linksOf(p)
	}
	restrictsTravel := s.Travel > 0 && slices.ContainsFunc(phases, func(ph phase) bool { return ph.travel != 1 })
	if restrictsTravel && len(p.areas) > maxTravelAreas {
		return fault.New(fmt.Sprintf("travel is restricted for %d groups of places, and the limit is %d", len(p.areas), maxTravelAreas),
			"use larger groups for travel")
	}
	for k, area := range p.areas {
		common := metapop.Intervention{Places: area, When: watching(p.when, area), Every: p.every, Ages: p.ages}
		if len(p.areas) > 1 {
			common.Policy = number
		}
		var trips []metapop.TripShare
		if restrictsTravel {
			trips = s.tripsAt(area, p.direction)
		}
		for _, ph := range p.phases[k] {
			if v, acts := ph.intervention(common, links[k], trips); acts {
				s.Interventions = append(s.Interventions, v)
			}
		}
	}
	return nil
}

// intervention completes v with the phase's multipliers, and reports whether it changes anything.
func (ph phase) intervention(v metapop.Intervention, links []int, trips []metapop.TripShare) (metapop.Intervention, bool) {
	v.Period = ph.Period
	v.Scale = withoutOnes(ph.scale)
	if contacts := withoutOnes(ph.contacts); len(contacts) > 0 {
		v.Contacts = contacts
	}
	if ph.commuting != 1 && len(links) > 0 {
		v.Commuting = []metapop.LinkShare{{Links: links, Keep: ph.commuting}}
	}
	for _, trip := range trips {
		trip.Keep = ph.travel
		if trip.Keep != 1 {
			v.Travel = append(v.Travel, trip)
		}
	}
	return v, len(v.Scale)+len(v.Contacts)+len(v.Commuting)+len(v.Travel) > 0
}

func withoutOnes(factors map[string]float64) map[string]float64 {
	factors = maps.Clone(factors)
	maps.DeleteFunc(factors, func(_ string, factor float64) bool { return factor == 1 })
	return factors
}

// watching points a trigger at an area, unless it names places of its own.
func watching(trigger *metapop.Trigger, area []int) *metapop.Trigger {
	if trigger == nil || trigger.Places != nil {
		return trigger
	}
	local := *trigger
	local.Places = area
	return &local
}

// linksOf returns the links that the policy restricts in each of its areas.
func (s *Scenario) linksOf(p *policy) [][]int {
	links := [][]int{factsOf(s.Network).all}
	if p.areas[0] != nil {
		links = s.Network.LinksAt(p.direction, p.areas...)
	}
	if p.links != nil {
		for k := range links {
			links[k] = p.links(links[k])
		}
	}
	if !slices.ContainsFunc(links, func(list []int) bool { return len(list) > 0 }) {
		s.Warn(p.node, "commuting is restricted, but nobody commutes on the links selected", "")
	}
	return links
}

// tripsAt returns the occasional trips that lie in a direction to an area.
func (s *Scenario) tripsAt(area []int, direction mobility.Direction) (trips []metapop.TripShare) {
	inside := s.orAll(area)
	outside := without(s.orAll(nil), inside)
	add := func(way mobility.Direction, origins, destinations []int) {
		if direction&way != 0 && len(origins) > 0 && len(destinations) > 0 {
			trips = append(trips, metapop.TripShare{Origins: origins, Destinations: destinations})
		}
	}
	add(mobility.Inbound, outside, inside)
	add(mobility.Outbound, inside, outside)
	add(mobility.Within, inside, inside)
	return trips
}
