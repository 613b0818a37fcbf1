// Package schedule tells an engine, dawn by dawn, what a scenario has in force: the parameters of each
// place, the share kept on each link, and the occasional travel allowed. Both engines follow it, so
// they read a schedule the same way.
//
// A [Timeline] turns settings and interventions on and off. parameters.go resolves the values of each place, shares.go
// combines restrictions, commuting.go applies them to links, mixing.go weighs the contacts between ages,
// trips.go describes occasional travel, and trigger.go watches the epidemic.
package schedule

import (
	"cmp"
	"iter"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

const daysPerWeek = 7

// Timeline is the state of a schedule during one run. It belongs to one goroutine, and may serve one
// run after another.
type Timeline struct {
	places   []float64 // populations
	links    int
	scenario *metapop.Scenario
	system   *compile.System

	setting, acting []bool // which settings and interventions are in force
	triggers        []trigger
	members         []*metapop.Intervention

	parameters parameters
	keep       []shares // by age, or one for all ages
	// keepFor lists the interventions from which keep was last worked out. A weekend need not work it out again.
	keepFor    []int
	restricted bool
	mixing     mixing
	trips      Trips
}

// Change tells what differs from the day before.
type Change struct {
	Parameters, Commuting, Travel, Contacts bool
}

// Observer returns a measure among the residents of some places (nil means all): the people in its
// compartments now, or those who made its transitions during the day that has just ended.
type Observer func(measure compile.Measure, places []int) float64

// New returns a timeline for runs on a network. Call Start before each run.
func New(network *mobility.Network) *Timeline {
	t := &Timeline{links: len(network.Links())}
	for _, place := range network.Places() {
		t.places = append(t.places, place.Population)
	}
	return t
}

// Start begins a run of a valid scenario, whose model sys is compiled from.
func (t *Timeline) Start(scenario *metapop.Scenario, sys *compile.System) error {
	t.scenario = scenario
	t.system = sys
	t.restricted = false
	t.keepFor = t.keepFor[:0]
	t.setting = zeroed(t.setting, len(scenario.Parameters))
	t.acting = zeroed(t.acting, len(scenario.Interventions))
	return cmp.Or(t.checkEquations(), t.mixing.start(scenario.Ages), t.startTriggers())
}

// Dawn moves to the start of a day. Call it for day 0, when parameters, travel and contacts count as
// changed, and then for later days in order. Without triggers, days may be skipped and observe be nil.
func (t *Timeline) Dawn(day int, observe Observer) (Change, error) {
	change := Change{Parameters: day == 0, Travel: day == 0, Contacts: day == 0 && t.mixing.settings != nil}
	for i := range t.scenario.Parameters {
		on := t.scenario.Parameters[i].Contains(day)
		if on != t.setting[i] {
			t.setting[i] = on
			change.Parameters = true
		}
	}
	for i := range t.scenario.Interventions {
		v := &t.scenario.Interventions[i]
		on := v.Contains(day)
		if v.When != nil {
			on = t.triggers[i].check(day, on, observe)
		}
		on = on && OnWeekday(v, day)
		if on != t.acting[i] {
			t.acting[i] = on
			change.Parameters = change.Parameters || len(v.Scale) > 0
			change.Commuting = change.Commuting || slices.ContainsFunc(v.Commuting, restricts)
			change.Travel = change.Travel || len(v.Travel) > 0
			change.Contacts = change.Contacts || len(v.Contacts) > 0
		}
	}
	if change.Commuting {
		t.updateKeep()
	}
	if change.Travel {
		t.updateTrips()
	}
	if change.Contacts {
		t.updateMixing()
	}
	if change.Parameters {
		return change, t.updateParameters()
	}
	return change, nil
}

// OnWeekday reports whether a day is of a weekday on which an intervention may act.
func OnWeekday(v *metapop.Intervention, day int) bool {
	return v.Every == nil || slices.Contains(v.Every, day%daysPerWeek)
}

// Next returns the first day after the given one at whose dawn something may change, or the
// scenario's last day if there is none before it.
func (t *Timeline) Next(day int) int {
	next := t.scenario.Days
	consider := func(p metapop.Period) {
		for _, edge := range [...]int{p.From, p.Until} {
			if edge > day {
				next = min(next, edge)
			}
		}
	}
	for i := range t.scenario.Parameters {
		consider(t.scenario.Parameters[i].Period)
	}
	for i := range t.scenario.Interventions {
		v := &t.scenario.Interventions[i]
		if v.When != nil || v.Every != nil && v.Contains(day) {
			return day + 1
		}
		consider(v.Period)
	}
	return next
}

// eachPolicy visits the interventions in force, those of one policy together.
func (t *Timeline) eachPolicy(visit func(members []*metapop.Intervention)) {
	members := t.members[:0]
	for i, on := range t.acting {
		v := &t.scenario.Interventions[i]
		if len(members) > 0 && (v.Policy == 0 || v.Policy != members[0].Policy) {
			visit(members)
			members = members[:0]
		}
		if on {
			members = append(members, v)
		}
	}
	visit(members)
	t.members = members
}

// among yields some places, or all for nil.
func (t *Timeline) among(places []int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for place := 0; places == nil && place < len(t.places); place++ {
			if !yield(place) {
				return
			}
		}
		for _, place := range places {
			if !yield(place) {
				return
			}
		}
	}
}

// zeroed returns n zero values, in the storage of s if that is large enough.
func zeroed[T bool | int | float64](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func filled(s []float64, n int, value float64) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}
