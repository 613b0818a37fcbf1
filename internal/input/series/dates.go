package series

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// Week is the [Series.Period] of weekly counts.
const Week = 7

// Days are counted from 1970.
const secondsPerDay = 24 * 60 * 60

func dayOf(midnight time.Time) int { return int(midnight.Unix() / secondsPerDay) }

func dateOf(day int) time.Time { return time.Unix(int64(day)*secondsPerDay, 0).UTC() }

func spell(day int) string { return text.ISODate(dateOf(day)) }

var (
	dateNames     = []string{"date", "data", "dates", "date_reported", "dateRep", "report_date", "truth_date", "giorno", "day"}
	vintageNames  = []string{"asof", "asofdate", "forecastdate", "vintage", "issue", "issuedate", "version"}
	yearWords     = []string{"year", "anno", "jahr", "jaar", "ano", "annee", "vuosi"}
	monthNames    = []string{"month", "mese", "monat", "maand", "mes", "mois"}
	dayNames      = []string{"day", "giorno", "tag", "dag", "dia", "jour"}
	firstDayWords = []string{"start", "begin", "commenc", "inizio"}
	weekWords     = []string{"week", "settimana", "woche", "semana", "semaine", "vecka", "vecko", "viikko"}

	// markedWeek is 2021-W01, 2021W1, 2021-W01-1, W01 2021 or the French 2021-S01. bareWeek is 2021-01, 202101 or
	// 01/2021, which may as well be a month. Both have the year and the week as groups 1 and 2, or else 4 and 3.
	markedWeek = regexp.MustCompile(`^(?i)(?:(\d{4})[-_/ ]?(?:W|KW|S|week)[- ]?(\d\d?)(?:-[1-7])?|(?:W|KW|S|week)[- ]?(\d\d?)[-_/, ]+(\d{4}))$`)
	bareWeek   = regexp.MustCompile(`^(?:((?:19|20)\d\d)[-_/ ]?(\d\d?)|(\d\d?)[-_/ ]((?:19|20)\d\d))$`)
)

// splitWeek reads a cell by markedWeek or bareWeek.
func splitWeek(pattern *regexp.Regexp, cell string) (year, week int, ok bool) {
	parts := pattern.FindStringSubmatch(cell)
	if parts == nil {
		return 0, 0, false
	}
	year, _ = strconv.Atoi(parts[1] + parts[4])
	week, _ = strconv.Atoi(parts[2] + parts[3])
	return year, week, true
}

// namesWeeks goes by the field's name.
func (f *field) namesWeeks() bool { return f.mentions(weekWords...) || f.is("kw", "wk", "uke", "uge") }

// isDate reports whether a text is a date or a marked week. It does not take a number such as 44197 for
// a spreadsheet's date, since counts look the same.
func isDate(cell string) bool {
	if _, err := strconv.ParseFloat(cell, 64); err == nil && (len(cell) != len("20200131") || strings.Contains(cell, ".")) {
		return false
	}
	return markedWeek.MatchString(cell) || parsesAsDate(cell)
}

func parsesAsDate(cell string) bool {
	return slices.ContainsFunc([]string{"dmy", "mdy"}, func(order string) bool {
		_, _, err := table.ParseDates([]string{cell}, order)
		return err == nil
	})
}

// holdsDates judges a field by its first distinct values.
func (f *field) holdsDates() bool { return f.beginsWith(isDate) }

// beginsWith reports whether most of the first distinct values that are not missing pass a test.
func (f *field) beginsWith(test func(string) bool) bool {
	const sample = 20
	balance := 0
	for _, v := range f.values[:min(sample, len(f.values))] {
		switch {
		case v.missing || table.IsTotal(v.text):
		case test(v.text):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// holdsBareWeeks goes by the field's name, or by a number that no month has.
func (f *field) holdsBareWeeks() bool {
	pastDecember := func(v value) bool {
		_, week, _ := splitWeek(bareWeek, v.text)
		return week > 12 && v.flaw != nil
	}
	return f.beginsWith(func(cell string) bool { return len(cell) > len("20211") && bareWeek.MatchString(cell) }) &&
		(f.namesWeeks() || slices.ContainsFunc(f.values, pastDecember))
}

// namedDates returns the field that holds the dates by its name and its values, or nil.
func (g *grid) namedDates() *field {
	for _, name := range dateNames {
		if f := g.named(name); f != nil && (f.beginsWith(parsesAsDate) || f.holdsDates() || f.holdsBareWeeks()) {
			return f
		}
	}
	return nil
}

// findDates returns the field that holds the dates, whatever its name, or nil.
func (g *grid) findDates(vintage *field) (*field, error) {
	var found []*field
	for _, f := range g.fields {
		if f != vintage && f.holdsDates() {
			found = append(found, f)
		}
	}
	if len(found) > 1 {
		// A date that is the same on every row is that of the publication.
		found = slices.DeleteFunc(found, func(f *field) bool { return len(f.values) == 1 || f.is(vintageNames...) })
	}
	if len(found) == 2 && found[0].mentions(firstDayWords...) && found[1].mentions("end", "fine") && g.whole().by(found[0]).determines(found[1]) {
		// The two ends of each week.
		found = found[1:]
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fault.At(g.path, g.headerLine, "several columns hold dates", "give `date_column` with one of "+listed(namesOf(found)), optionDateColumn)
	}
	for _, f := range g.fields {
		if f.holdsBareWeeks() || g.restOfDate(f) != nil {
			return f, nil
		}
	}
	return nil, nil
}

// restOfDate returns the field of years, if f holds the numbers of their weeks. If f holds the days of the month, it
// returns those of years and of months.
func (g *grid) restOfDate(f *field) []*field {
	isWeeks := f.namesWeeks() && !f.mentions("weekly", "weekday") && f.liesIn(1, 53)
	if !isWeeks && !(f.is(dayNames...) && f.liesIn(1, 31)) {
		return nil
	}
	at := slices.IndexFunc(g.fields, func(other *field) bool {
		return (other.mentions(yearWords...) || other.is("ar", "rok")) && other.liesIn(1800, 2100)
	})
	switch months := g.named(monthNames...); {
	case at >= 0 && isWeeks:
		return []*field{g.fields[at]}
	case at >= 0 && months != nil:
		return []*field{g.fields[at], months}
	}
	return nil
}

// liesIn reports whether most cells are numbers within some bounds.
func (f *field) liesIn(least, most float64) bool {
	return f.mostly(func(v value) bool { return v.number >= least && v.number <= most })
}

// dropUndated skips the rows of totals, and those that have no date. It returns how many had none.
func (f *File) dropUndated(dates *field) (undated int) {
	g := f.grid
	var kept []int
	firstUndated := 0
	isTotal := make([]bool, len(dates.values))
	for i, v := range dates.values {
		isTotal[i] = table.IsTotal(v.text)
	}
	totals := 0
	for record, line := range g.lines {
		switch {
		case isTotal[dates.cells[record]]:
			totals++
			if totals <= listedCorrections {
				f.note(line, "skipped a row of totals", "")
			}
		case dates.at(record).missing:
			if undated == 0 {
				firstUndated = line
			}
			undated++
		default:
			kept = append(kept, record)
		}
	}
	if undated > 0 {
		f.note(firstUndated, fmt.Sprintf("left out %s of %s with no date in %q", text.Plural(undated, "row"), text.Count(float64(len(g.lines))), dates.name), "")
	}
	if len(kept) < len(g.lines) {
		g.keep(kept)
	}
	return undated
}

// readDays returns the day of each record. That of a numbered week is its last.
func (f *File) readDays(dates *field, order string) ([]int, error) {
	g := f.grid
	spelled := dates
	if rest := g.restOfDate(dates); rest != nil {
		spelled = g.joinDate(rest, dates)
	}
	texts := make([]string, len(spelled.values))
	for i, v := range spelled.values {
		texts[i] = v.text
	}
	days, bad, err := f.parseDays(texts, spelled.holdsBareWeeks(), dates.mentions("mmwr", "epi"), order)
	if err != nil {
		return nil, fault.Locate(err, fault.Position{File: g.path, Line: g.lines[slices.Index(spelled.cells, int32(bad))]})
	}
	byRecord := make([]int, len(g.lines))
	for record, cell := range spelled.cells {
		byRecord[record] = days[cell]
	}
	return byRecord, nil
}

// joinDate makes one field, as in 2021-W1 or 2021-3-15, of a field of weeks or days and its [grid.restOfDate].
func (g *grid) joinDate(rest []*field, last *field) *field {
	dates := g.whole().by(rest...).by(last)
	joined := &field{cells: dates.group, values: make([]value, dates.count)}
	for record, date := range dates.group {
		between := "-W"
		if len(rest) > 1 {
			between = "-" + rest[1].at(record).text + "-"
		}
		joined.values[date].text = rest[0].at(record).text + between + last.at(record).text
	}
	return joined
}

// parseDays reads dates, or numbered weeks. With an error comes the index of the text at fault.
func (f *File) parseDays(texts []string, bare, mmwr bool, order string) (days []int, bad int, err error) {
	pattern := markedWeek
	if bare {
		pattern = bareWeek
	}
	if !pattern.MatchString(texts[0]) {
		dates, bad, err := table.ParseDates(texts, order)
		for _, date := range dates {
			days = append(days, dayOf(date))
		}
		return days, bad, err
	}
	firstWeekday := time.Monday
	f.weeks = "read the weeks as ISO weeks, and dated each by its last day, a Sunday"
	if mmwr {
		firstWeekday = time.Sunday
		f.weeks = "read the weeks as epidemiological (MMWR) weeks, and dated each by its last day, a Saturday"
	}
	for i, cell := range texts {
		year, week, ok := splitWeek(pattern, cell)
		if !ok {
			return nil, i, fault.New(fmt.Sprintf("%.60q is not a week", cell), "write it as 2020-W09")
		}
		start := weekOne(year, firstWeekday) + (week-1)*Week
		if week < 1 || start >= weekOne(year+1, firstWeekday) {
			return nil, i, fault.New(fmt.Sprintf("%d has no week %d", year, week), "correct it, or give the last date of each week")
		}
		days = append(days, start+Week-1)
	}
	return days, 0, nil
}

// weekOne returns the first day of a year's first week. In ISO 8601 and in the MMWR's calendar alike, that is
// the week of 4 January.
func weekOne(year int, firstWeekday time.Weekday) int {
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	return dayOf(fourth) - (int(fourth.Weekday()-firstWeekday)+Week)%Week
}

// stepOf returns the least distance between some sorted, distinct days, and whether they are weekly.
// It is 0 for a single day.
func stepOf(days []int) (step int, weekly bool) {
	weekly = true
	for i := 1; i < len(days); i++ {
		gap := days[i] - days[i-1]
		weekly = weekly && gap%Week == 0
		if step == 0 || gap < step {
			step = gap
		}
	}
	return step, weekly && step == Week
}

func sortedDistinct(days []int) []int { return slices.Compact(slices.Sorted(slices.Values(days))) }
