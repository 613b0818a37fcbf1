package forecast

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// mostLenders is the most places that are read only to lend their growth to the one that was asked for.
const mostLenders = 150

// snapshot is the counts as they were known on one date.
type snapshot struct {
	// date is when the latest of them was published, and origin the last day of the last week to forecast from.
	date, origin time.Time
	measures     []measure
	// The first wanted places are forecast. The others lend their growth.
	places []hubverse.Place
	wanted int
	// counts are by measure and place. They are empty where they could not be read.
	counts [][]counts

	warnings    []fault.Warning
	adjustments []adjustment
}

// snapshotOn reads what was known on a date, up to a last day. Either may be zero.
func (j *job) snapshotOn(date, last time.Time) (*snapshot, error) {
	file := j.file.KnownOn(date, last)
	if file == nil {
		first, _ := j.file.Span()
		if vintages := j.file.Vintages(); vintages != nil {
			first = vintages[0]
		}
		return nil, fault.At(j.Path, 0, "no count is known by "+text.ISODate(cmp.Or(date, last)), "the first is of "+text.ISODate(first))
	}
	query := j.Query
	query.AsOf = time.Time{}
	query.To = time.Time{}
	query.KeepMissing = true
	query.Weekly = true
	query.Rates = true
	if vintages := file.Vintages(); vintages != nil {
		query.AsOf = vintages[len(vintages)-1]
	}
	choices := j.choosePlaces(file)
	query.Places = choices[0]
	measures, err := findMeasures(file, query)
	if err != nil {
		return nil, err
	}
	s := &snapshot{measures: measures, counts: make([][]counts, len(measures)), date: query.AsOf}
	if err := s.readWanted(file, query, choices); err != nil {
		return nil, err
	}
	if all := file.Places(); len(all) <= mostLenders && (len(choices) > 1 || len(choices[0]) == 1) {
		s.readLenders(file, query, all)
	}
	if err := s.findOrigin(j.Path, j.weekEnd); err != nil {
		return nil, err
	}
	if s.date.IsZero() || !last.IsZero() && text.DaysBetween(last, s.date) >= weekly.Days {
		s.date = s.origin
	}
	return s, nil
}

// choosePlaces returns the places of each series that the user wants.
func (j *job) choosePlaces(file *series.File) (choices [][]string) {
	names := j.Query.Places
	if names == nil && file.HasPlaces() {
		names = file.Places()
	}
	if !j.Each || names == nil {
		return [][]string{j.Query.Places}
	}
	for _, name := range names {
		choices = append(choices, []string{name})
	}
	return choices
}

// readWanted fails only if no place can be read. The others are left out with a warning. A warning that
// holds for only some places names them.
func (s *snapshot) readWanted(file *series.File, query series.Query, choices [][]string) error {
	var firstErr error
	var doubts []fault.Warning
	placesOf := map[string][]string{}
	for _, names := range choices {
		query.Places = names
		place, counts, warnings, err := s.readPlace(file, query)
		switch {
		case err != nil && len(choices) > 1:
			s.warn(series.LeftOut(names[0], err))
		case err == nil && s.indexOf(place[0]) < 0:
			s.add(place, counts)
			doubts = append(doubts, warnings...)
			for _, warning := range warnings {
				placesOf[warning.Cause] = slices.Compact(append(placesOf[warning.Cause], place[0]))
			}
		}
		firstErr = cmp.Or(firstErr, err)
	}
	s.wanted = len(s.places)
	if s.wanted == 0 {
		return firstErr
	}
	const namedPlaces = 3
	for _, doubt := range doubts {
		named := *doubt
		if places := placesOf[doubt.Cause]; len(places) < s.wanted {
			named.Cause += " (" + text.FirstFew(places, namedPlaces) + ")"
		}
		s.warn(&named)
	}
	return nil
}

func (s *snapshot) readLenders(file *series.File, query series.Query, names []string) {
	for _, name := range names {
		if s.indexOf(name) >= 0 {
			continue
		}
		query.Places = []string{name}
		if place, counts, _, err := s.readPlace(file, query); err == nil && s.indexOf(place[0]) < 0 {
			s.add(place, counts)
		}
	}
}

// readPlace returns the names of the query's place, and its counts by measure.
func (s *snapshot) readPlace(file *series.File, query series.Query) (place hubverse.Place, all []counts, warnings []fault.Warning, err error) {
	all = make([]counts, len(s.measures))
	// What the user says of the kind of counts holds for this column, and for another only if its name does not tell.
	query.Column = s.measures[slices.IndexFunc(s.measures, func(m measure) bool { return m.asked })].column
	for m, measure := range s.measures {
		query.Where = measure.where
		selected, err := file.Select(query)
		var doubts []fault.Warning
		if err == nil {
			all[m], doubts, err = readCounts(selected, measure.column)
		}
		switch {
		case err != nil && measure.asked:
			return nil, nil, nil, err
		case err != nil:
			warnings = append(warnings, series.LeftOut(measure.name, err))
		case !measure.hidden:
			warnings = slices.Concat(warnings, selected.Notes, doubts)
			place = namesOf(selected, query.Places)
		}
	}
	return place, all, warnings, nil
}

// namesOf calls a place as the file does, or by the fuller name that sets it apart from its namesakes.
func namesOf(selected *series.Series, asked []string) hubverse.Place {
	name := cmp.Or(selected.Place, text.Total)
	switch {
	case asked == nil && selected.File().HasPlaces() && !selected.File().Has(name):
		name = text.Total
	case len(asked) == 1 && asked[0] == name+"/"+name:
		// A hub's file gives its whole country the same name in the column of states and in that of locations.
	case len(asked) == 1 && strings.HasPrefix(asked[0], name+"/"):
		name = asked[0]
	}
	return append(hubverse.Place{name}, selected.Codes()...)
}

func (s *snapshot) add(place hubverse.Place, byMeasure []counts) {
	s.places = append(s.places, place)
	for m, c := range byMeasure {
		s.counts[m] = append(s.counts[m], c)
	}
}

func (s *snapshot) indexOf(place string) int {
	return slices.IndexFunc(s.places, func(names hubverse.Place) bool { return names[0] == place })
}

// key names a series across snapshots.
type key struct{ place, measure string }

func (s *snapshot) key(measure, place int) key {
	return key{s.places[place][0], s.measures[measure].name}
}

// byKey returns the counts of the wanted places.
func (s *snapshot) byKey() map[key]counts {
	all := map[key]counts{}
	for m := range s.measures {
		for p := range s.wanted {
			all[s.key(m, p)] = s.counts[m][p]
		}
	}
	return all
}

// warn keeps each warning once, and no more than a reader would read.
func (s *snapshot) warn(warnings ...fault.Warning) {
	const most = 12
	for _, warning := range warnings {
		switch {
		case len(s.warnings) > most || slices.ContainsFunc(s.warnings, func(kept fault.Warning) bool { return kept.Cause == warning.Cause }):
		case len(s.warnings) == most:
			s.warnings = append(s.warnings, fault.Warn("", 0, "there are more such warnings", "forecast one place to see all of its own"))
		default:
			s.warnings = append(s.warnings, warning)
		}
	}
}

// findOrigin takes the last day on which any wanted series was reported or, for a hub, the end of its week before that.
func (s *snapshot) findOrigin(path string, weekEnd *time.Weekday) error {
	var longest counts
	for m, measure := range s.measures {
		for _, c := range s.counts[m][:s.wanted] {
			if last := c.lastReport(); measure.asked && last.After(s.origin) {
				s.origin = last
			}
			if measure.asked && len(c.values) > len(longest.values) {
				longest = c
			}
		}
	}
	if weekEnd != nil && s.origin.Weekday() != *weekEnd && !s.origin.IsZero() {
		if longest.period == weekly.Days {
			return fault.At(path, 0, fmt.Sprintf("the file's weeks end on %ss, and the hub's on %ss", s.origin.Weekday(), *weekEnd), "give daily counts, or date each of the hub's weeks by its last day")
		}
		extra := int(s.origin.Weekday()-*weekEnd+weekly.Days) % weekly.Days
		s.origin = s.origin.AddDate(0, 0, -extra)
		s.warn(fault.Warn(path, 0, fmt.Sprintf("left out the %s after %s, since the hub's weeks end on %ss", text.Plural(extra, "day"), text.ISODate(s.origin), *weekEnd), ""))
	}
	if s.origin.IsZero() || text.DaysBetween(longest.start, s.origin)+longest.period < weekly.Days {
		return fault.At(path, 0, "there is no whole week of counts to forecast from", "give at least seven days, or two dates a week apart")
	}
	return nil
}
