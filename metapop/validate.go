package metapop

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/text"
)

// MaxDays is the longest scenario: a hundred years.
const MaxDays = 36525

// Validate reports the first thing wrong with a scenario on a network of so many places and links. It
// takes the model as valid (see [Model.Validate]), and is cheap enough to call for every realization.
// Whether the places hold enough people is for the engines to check.
func (s *Scenario) Validate(places, links int) error {
	switch {
	case s.Model == nil:
		return fault.New("the scenario has no model", "give it one", fault.Key("model"))
	case s.Days < 1 || s.Days > MaxDays:
		return fault.New(fmt.Sprintf("a scenario cannot last %d days", s.Days), fmt.Sprintf("give from 1 to %d", MaxDays), fault.Key("days"))
	}
	v := validator{s, places, links}
	return cmp.Or(
		inKey("travel", checkShare("the probability of travel", s.Travel)),
		inKey("ages", v.ages()),
		inKey("contacts", v.contacts()),
		inKey("parameters", each(s.Parameters, v.setting)),
		inKey("initial", each(s.Initial, v.initial)),
		inKey("introduce", each(s.Introductions, v.introduction)),
		inKey("interventions", each(s.Interventions, v.intervention)),
		inKey("migration", v.migration()),
		inKey("vaccination", v.campaigns()),
	)
}

// inKey makes a key of the scenario file the subject of an error, if there is one.
func inKey(key string, err error) error {
	if err == nil {
		return nil
	}
	return fault.About(err, fault.Key(key))
}

type validator struct {
	*Scenario
	places, links int
}

func each[T any](items []T, check func(T) error) error {
	for _, item := range items {
		if err := check(item); err != nil {
			return err
		}
	}
	return nil
}

func (v validator) setting(s Setting) error {
	return cmp.Or(v.Model.requireParameter(s.Name), checkFinite(s.Name, s.Value), s.check(), checkIndices("place", v.places, s.Places...), v.selected(s.Ages))
}

func (v validator) initial(i Initial) error {
	if slices.Contains(v.Model.Compartments, i.Compartment) {
		return cmp.Or(checkAmount("the initial count in ", i.Compartment, i.Count), checkIndices("place", v.places, i.Place), v.selected(i.Ages))
	}
	if !i.Ages.All() {
		return fault.New(fmt.Sprintf("%s is no compartment, so it has no ages", i.Compartment), "leave the ages out")
	}
	return cmp.Or(v.Model.requireState(i.Compartment), checkFinite(i.Compartment, i.Count), checkIndices("place", v.places, i.Place))
}

func (v validator) introduction(i Introduction) error {
	switch err := v.Model.requireCompartment(i.Compartment); {
	case err != nil:
		return err
	case i.Compartment == v.Model.Compartments[0]:
		return fault.New(fmt.Sprintf("cases are taken from %s, so they cannot be introduced into it", i.Compartment), "name another compartment")
	case i.Day < 0:
		return fault.New(fmt.Sprintf("an introduction on day %d comes before day 0", i.Day), "introduce later, or start earlier")
	case i.Day > v.Days:
		return fault.New(fmt.Sprintf("an introduction on day %d comes after the last day, %d", i.Day, v.Days), "introduce earlier, or simulate more days")
	}
	return cmp.Or(checkAmount("the count introduced into ", i.Compartment, i.Count), checkIndices("place", v.places, i.Place), v.selected(i.Ages))
}

func (v validator) intervention(i Intervention) error {
	scale := func(name string) error {
		return cmp.Or(v.Model.requireParameter(name), checkAmount("the scale of ", name, i.Scale[name]))
	}
	commuting := func(share LinkShare) error {
		return cmp.Or(checkShare("the share of commuting kept", share.Keep), checkIndices("link", v.links, share.Links...))
	}
	travel := func(share TripShare) error {
		return cmp.Or(checkShare("the share of travel kept", share.Keep), checkIndices("place", v.places, share.Origins...),
			checkIndices("place", v.places, share.Destinations...))
	}
	return cmp.Or(i.check(), checkIndices("place", v.places, i.Places...), eachKey(i.Scale, scale),
		each(i.Commuting, commuting), each(i.Travel, travel), v.trigger(i.When), each(i.Every, checkWeekday), v.interventionByAge(i))
}

func (v validator) trigger(t *Trigger) error {
	if t == nil {
		return nil
	}
	measures := measure.Names(v.Model.Compartments)
	switch {
	case !slices.Contains(measures, t.Measure):
		return unknown("measure", t.Measure, measures)
	case min(t.Window, t.Lasts) < 0 || max(t.Window, t.Lasts) > MaxDays:
		return fault.New(fmt.Sprintf("a trigger cannot watch %d days and last %d", t.Window, t.Lasts), fmt.Sprintf("give each from 1 to %d", MaxDays))
	}
	return cmp.Or(checkAmount("a trigger's ", "per", t.Per), checkFinite("a trigger's threshold", t.Above),
		checkIndices("place", v.places, t.Places...), v.selected(t.Ages))
}

func (v validator) migration() error {
	return eachKey(v.Migration, func(name string) error {
		return cmp.Or(v.Model.requireCompartment(name), checkAmount("the migration of ", name, v.Migration[name]))
	})
}

// eachKey reports the error of the first key in sorted order, but sorts only once there is one.
func eachKey(values map[string]float64, check func(string) error) error {
	for name := range values {
		if check(name) != nil {
			return each(slices.Sorted(maps.Keys(values)), check)
		}
	}
	return nil
}

func (p Period) check() error {
	if p.From < 0 || p.Until != 0 && p.Until <= p.From {
		return fault.New(fmt.Sprintf("a period cannot run from day %d until day %d", p.From, p.Until), "start it on day 0 or later, and end it after its start")
	}
	return nil
}

func checkWeekday(day int) error {
	if day < 0 || day >= 7 {
		return fault.New(fmt.Sprintf("a week has no day %d", day), "give days from 0 to 6")
	}
	return nil
}

func checkIndices(kind string, count int, indices ...int) error {
	for _, i := range indices {
		if i < 0 || i >= count {
			return fault.New(fmt.Sprintf("there is no %s %d among the network's %d", kind, i, count), "use indices of the network that the scenario runs on")
		}
	}
	return nil
}

func checkFinite(subject string, value float64) error {
	if !text.Finite(value) {
		return fault.New(fmt.Sprintf("%s is %v", subject, value), "give a finite number")
	}
	return nil
}

func checkAmount(subject, name string, value float64) error {
	if value >= 0 && value <= math.MaxFloat64 {
		return nil
	}
	return fault.New(fmt.Sprintf("%s%s is %v", subject, name, value), "give a number that is not negative")
}

func checkShare(subject string, value float64) error {
	if value >= 0 && value <= 1 {
		return nil
	}
	return fault.New(fmt.Sprintf("%s is %v", subject, value), "give a number from 0 to 1")
}
