package scenario

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// PlacesType is what [Scenario.Select] reads.
var PlacesType = schema.OneOrMore(schema.Either(schema.Text, schema.MapOf(schema.OneOrMore(schema.Text))))

// The keys that [Scenario.Period], [Scenario.Places] and [Scenario.Area] read.
var (
	PeriodKeys = schema.Keys{
		schema.Optional("from", schema.Day, "The first day, or its date. Default: day 0."),
		schema.Optional("until", schema.Day, "The first day after the period, or its date. Default: no end."),
	}
	PlaceKeys = schema.Keys{
		schema.Optional("place", PlacesType, "One place, by id or name."),
		schema.Optional("places", PlacesType, "Several places: by id or name, or by columns, as {province: Lodi}."),
	}
	AreaKeys = slices.Concat(PlaceKeys, schema.Keys{schema.Optional("except", PlacesType, "Places to leave out.")})
)

// Day reads a day's number, or a date if the scenario has a start. The day may lie outside the scenario.
func (s *Scenario) Day(node *yamlfile.Node) (int, error) {
	if !node.IsDate() {
		return node.Int()
	}
	date, err := node.Date()
	if err == nil && s.Start.IsZero() {
		err = node.Fault(fmt.Sprintf("the date %s has no day, since the scenario has no start", node.Value), "add start, the date of day 0")
	}
	return text.DaysBetween(s.Start, date), err
}

// Period reads the keys from and until, both optional. A period that began before day 0 is in force on it.
func (s *Scenario) Period(f *yamlfile.Fields) (metapop.Period, error) {
	var period metapop.Period
	var err error
	from := f.Get("from")
	until := f.Get("until")
	if from != nil {
		if period.From, err = s.Day(from); err != nil {
			return period, err
		}
	}
	period.From = max(period.From, 0)
	if period.From >= s.Days {
		s.Warn(from, fmt.Sprintf("a period from day %d changes nothing, since the scenario ends on day %d", period.From, s.Days), "")
	}
	if until == nil {
		return period, nil
	}
	period.Until, err = s.Day(until)
	if err == nil && period.Until <= period.From {
		err = until.Fault(fmt.Sprintf("the period from day %d until day %d is empty", period.From, period.Until),
			"make until, the first day after the period, later than from and than day 0")
	}
	return period, err
}

// Places reads the key place or places with [Scenario.Select]. Without either it returns nil: everywhere.
func (s *Scenario) Places(f *yamlfile.Fields) ([]int, error) {
	one := f.Get("place")
	many := f.Get("places")
	switch {
	case one != nil && many != nil:
		return nil, many.Fault("both place and places are given", "keep one")
	case one != nil:
		return s.Select(one)
	case many != nil:
		return s.Select(many)
	}
	// A key left empty must not come to mean everywhere.
	if empty := cmp.Or(f.Empty("place"), f.Empty("places")); empty != nil {
		return s.Select(empty)
	}
	return nil, nil
}

// Select returns, in rising order, the places that a node names: by id or name, by the values of columns
// that must all match, or by a list of those. It refuses a selection of none.
func (s *Scenario) Select(node *yamlfile.Node) ([]int, error) {
	var selected []int
	for _, item := range node.List() {
		places, err := s.selectItem(item)
		if err != nil {
			return nil, item.Locate(err)
		}
		selected = append(selected, places...)
	}
	if len(selected) == 0 {
		return nil, node.Fault("no place is selected", "name places, or values of a column such as {province: Lodi}")
	}
	slices.Sort(selected)
	return slices.Compact(selected), nil
}

func (s *Scenario) selectItem(node *yamlfile.Node) ([]int, error) {
	if node.Kind != yamlfile.KindMap {
		name, err := node.Text()
		if err != nil {
			return nil, err
		}
		place, err := s.Network.Find(name)
		return []int{place}, err
	}
	var selected []int
	for i, entry := range node.Entries {
		values, err := entry.Value.Texts()
		if err != nil {
			return nil, err
		}
		if len(values) == 0 {
			return nil, entry.Value.Fault(fmt.Sprintf("the column %q has no value to match", entry.Key), "put several values in [ ]")
		}
		matching, err := s.Network.Select(entry.Key, values...)
		if err != nil {
			return nil, entry.Value.Locate(err)
		}
		if i == 0 {
			selected = matching
			continue
		}
		selected = slices.DeleteFunc(selected, func(place int) bool { return !holds(matching, place) })
	}
	return selected, nil
}

// orAll spells out the nil that stands for every place.
func (s *Scenario) orAll(places []int) []int {
	if places != nil {
		return places
	}
	all := make([]int, len(s.Network.Places()))
	for i := range all {
		all[i] = i
	}
	return all
}

// label names a place in a message.
func (s *Scenario) label(place int) string {
	places := s.Network.Places()
	if len(places) == 1 {
		return "the population"
	}
	return text.Label(places[place].ID, places[place].Name)
}
