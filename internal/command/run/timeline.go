package run

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/metapop"
)

// maxEvents is the most that the time axis of a chart has room for.
const maxEvents = 6

// Event is a period in which an intervention or a campaign acts.
type Event struct {
	// Label says what changes, such as "school contacts".
	Label string `json:"label"`
	From  int    `json:"from"`
	// Until is the first day after it, or 0 if it lasts to the end.
	Until int `json:"until,omitempty"`
}

// Timeline returns the first few periods of a scenario that are worth marking on a chart. Periods of one kind that touch
// or overlap are joined. Left out are those that last throughout, and those that wait for a trigger, whose days differ
// between realizations.
func Timeline(s *metapop.Scenario) []Event {
	var events []Event
	add := func(label string, period metapop.Period) {
		if label != "" && period.From < s.Days {
			events = append(events, Event{label, period.From, min(cmp.Or(period.Until, s.Days), s.Days)})
		}
	}
	for i := range s.Interventions {
		if intervention := &s.Interventions[i]; intervention.When == nil {
			add(whatChanges(intervention), intervention.Period)
		}
	}
	for _, campaign := range s.Campaigns {
		if campaign.After == 0 {
			add("vaccination", periodOf(campaign))
		}
	}
	events = slices.DeleteFunc(joinTouching(events), func(e Event) bool { return e.From == 0 && e.Until == s.Days })
	for i := range events {
		if events[i].Until == s.Days {
			events[i].Until = 0
		}
	}
	return events[:min(len(events), maxEvents)]
}

// periodOf starts a campaign that has only a table of deliveries with the first of them.
func periodOf(c metapop.Campaign) metapop.Period {
	if c.Doses == 0 && len(c.Deliveries) > 0 {
		first := slices.MinFunc(c.Deliveries, func(a, b metapop.Delivery) int { return cmp.Compare(a.Day, b.Day) })
		c.From = max(c.From, first.Day)
	}
	return c.Period
}

func whatChanges(i *metapop.Intervention) string {
	changes := slices.Sorted(maps.Keys(i.Scale))
	for _, setting := range slices.Sorted(maps.Keys(i.Contacts)) {
		changes = append(changes, setting+" contacts")
	}
	if len(i.Commuting) > 0 {
		changes = append(changes, "commuting")
	}
	if len(i.Travel) > 0 {
		changes = append(changes, "travel")
	}
	return strings.Join(changes, ", ")
}

// joinTouching returns events in order of their start, with those of one label joined where they touch.
func joinTouching(events []Event) (joined []Event) {
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.From, b.From) })
	latest := map[string]int{}
	for _, e := range events {
		if i, seen := latest[e.Label]; seen && e.From <= joined[i].Until {
			joined[i].Until = max(joined[i].Until, e.Until)
			continue
		}
		latest[e.Label] = len(joined)
		joined = append(joined, e)
	}
	return joined
}
