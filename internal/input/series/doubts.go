package series

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// Doubts returns the warnings that go with [Series.Values]: of days that were filled in or stay missing, and
// of totals that fall to 0. [Series.Daily] includes them.
func (s *Series) Doubts(expression string) (warnings []fault.Warning) {
	_, columns, _ := s.file.parse(expression) // Values reports the errors
	for _, at := range slices.Sorted(maps.Values(columns)) {
		if sum, err := s.sum(at); err == nil {
			warnings = append(warnings, sum.doubts()...)
		}
	}
	return warnings
}

func (c *columnSum) doubts() (warnings []fault.Warning) {
	s := c.series
	column := s.file.columns[c.at]
	warn := func(cause string) { warnings = append(warnings, fault.Warn(column.path, 0, cause, "")) }
	for _, l := range c.lapses {
		switch {
		case l.from > s.last() || l.until <= s.first || len(warnings) >= listedCorrections:
		case s.query.KeepMissing:
			warn(l.describe(column.name) + ": those zeros are taken as missing")
		default:
			warn(l.describe(column.name) + ": it is taken as unchanged in between")
		}
	}
	where := ""
	if len(s.tracks) > 1 {
		where = " for some of the rows that are summed"
	}
	if dates := s.datesWhere(func(i int) bool { return c.filled[i] }); dates != "" {
		meaning := "0 new cases"
		if c.kind != Daily {
			meaning = "no change"
		}
		warn(fmt.Sprintf("%q has no number%s on %s: counted as %s", column.name, where, dates, meaning))
	}
	inLapse := func(i int) bool {
		return slices.ContainsFunc(c.lapses, func(l lapse) bool { return l.covers(l.track, s.day(i)) })
	}
	if dates := s.datesWhere(func(i int) bool { return math.IsNaN(c.values[i]) && !inLapse(i) }); dates != "" {
		warn(fmt.Sprintf("%q has no number%s on %s: left as missing", column.name, where, dates))
	}
	if c.absent > 0 {
		warn("the file lists no count of 0, so a stratum without a row counts as no new cases")
	}
	if c.late > 0 {
		warn(fmt.Sprintf("%q begins later for %d of the %d series that are summed, and counts as 0 until then", column.name, c.late, len(s.tracks)))
	}
	return warnings
}

// datesWhere describes the dates of the values that pass a test, or returns "".
func (s *Series) datesWhere(test func(i int) bool) string {
	var days []int
	for i := range s.Len() {
		if test(i) {
			days = append(days, s.day(i))
		}
	}
	if days == nil {
		return ""
	}
	return s.describeDates(len(days), days[0], days[len(days)-1])
}

func (s *Series) describeDates(count, first, last int) string {
	if count == 1 {
		return spell(first)
	}
	return fmt.Sprintf("%d dates from %s to %s", count, spell(first), spell(last))
}

// doubtKind warns of a column whose values do not look like the kind that it is taken for.
func (s *Series) doubtKind(at int) fault.Warning {
	name := s.file.columns[at].name
	trend := trendOf(s.tracks, at)
	switch kind := s.kind(at); {
	case s.file.lineList:
	case kind == level:
		return s.warning(0, fmt.Sprintf("%q counts the people in a state, but is taken as new cases", name), "choose another `column`", optionColumn)
	case kind == Daily && s.file.columns[at].newCases && s.query.Counts == 0:
		return s.warning(0, fmt.Sprintf("took %q as new cases in spite of its name, since it often falls", name), "`cumulative` says otherwise", optionCumulative)
	case kind == Daily && trend.looksCumulative():
		falls := "never falls"
		if trend.falls > 0 {
			falls = fmt.Sprintf("falls in only %d of %d steps", trend.falls, trend.steps)
		}
		return s.warning(0, fmt.Sprintf("%q is taken as new cases but %s, so it may be cumulative, with %s in all", name, falls, text.Count(trend.last)),
			"if it is, give `cumulative`", optionCumulative)
	case kind == Cumulative && trend.looksDaily() && s.file.publisher == "":
		return s.warning(0, fmt.Sprintf("%q is taken as cumulative but falls in %d of %d steps, so it may count new cases", name, trend.falls, trend.steps),
			"if it does, give `daily`", optionDaily)
	case kind == Cumulative && s.file.columns[at].runningTotals && s.query.Counts == 0:
		return s.warning(0, fmt.Sprintf("took %q as cumulative, since it hardly ever falls", name), "`daily` says otherwise", optionDaily)
	case kind == Cumulative && s.file.kindByName(at) == 0 && s.query.Counts == 0:
		return s.warning(0, fmt.Sprintf("took %q as cumulative, like the cases", name), "")
	case kind == Cumulative && s.file.publisher == "" && s.query.Counts == 0:
		return s.warning(0, fmt.Sprintf("took %q as cumulative, by its name", name), "`daily` says otherwise", optionDaily)
	}
	return nil
}

// doubtPeople warns of a column that may not count people at all.
func (s *Series) doubtPeople(at int) fault.Warning {
	c := s.file.columns[at]
	remedy := "give counts of people"
	if others := slices.DeleteFunc(s.file.likelyCounts(), func(name string) bool { return name == c.name }); len(others) > 0 {
		remedy = "if so, give `column` with one of " + listed(others)
	}
	switch {
	case c.fractional && s.query.Rates:
		return s.warning(0, fmt.Sprintf("%q is taken as a rate, since most of its numbers have decimals", c.name), "")
	case c.fractional:
		return s.warning(0, fmt.Sprintf("%q is taken as people, but most of its numbers have decimals, so it may be a rate, a share or a mean", c.name), remedy, optionColumn)
	case isRateName(c.name):
		return s.warning(0, fmt.Sprintf("%q is taken as people, but by its name it may be a rate or a share", c.name), remedy, optionColumn)
	case movingName.MatchString(c.name) && s.Period == 1:
		return s.warning(0, fmt.Sprintf("%q is taken as the cases of one day, but by its name it may be a mean or a sum of several", c.name), remedy, optionColumn)
	case c.constant && !slices.ContainsFunc(NewCases, func(usual string) bool { return text.Fold(usual) == text.Fold(c.name) }) && sumOf(s.tracks, at) != 0:
		return s.warning(0, fmt.Sprintf("%q is taken as cases, but it may be a code or a population", c.name), remedy, optionColumn)
	}
	return nil
}

// doubtLastZeros warns of a file that ends in zeros where cases were to be expected.
func (s *Series) doubtLastZeros(expression string, counts []float64) fault.Warning {
	end := len(counts)
	for end > 0 && counts[end-1] == 0 {
		end--
	}
	before := max(2, Week/s.Period)
	if end == len(counts) || end < before || s.last() < s.latest || !stopsShort(counts[end-before:end], len(counts)-end) {
		return nil
	}
	return s.warning(s.lineOfDay(s.day(end)), fmt.Sprintf("%q has no new cases on %s, after %s on the date before, so these may not be reported yet",
		expression, s.describeDates(len(counts)-end, s.day(end), s.last()), text.Count(counts[end-1])), "if so, give `to` "+spell(s.day(end-1)), optionTo)
}

// stopsShort reports whether so many zeros are unlikely after a week's counts. Each zero is compared with the same
// weekday, so that a weekend without reports raises no doubt. The counts of an outbreak that fades are no guide.
func stopsShort(lastWeek []float64, zeros int) bool {
	last := lastWeek[len(lastWeek)-1]
	expected := 0.0
	for _, count := range lastWeek[:min(zeros, len(lastWeek))] {
		expected += min(count, last)
	}
	fades := 3*last < slices.Max(lastWeek)
	return slices.Min(lastWeek) >= largeCount || expected >= largeCount && !fades
}
