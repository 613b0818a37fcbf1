package series

import (
	"fmt"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
)

// Query picks a series from a file.
type Query struct {
	// Places are summed. Each is a name, a code, or a larger place such as a region. None means all.
	Places []string
	// Where keeps the rows that meet conditions such as "sex=F" or "age=0-9,10-19". Other strata are summed.
	Where []string
	// From and To are the first and the last date. Zero means the file's. A week belongs to its last day.
	From, To time.Time
	// AsOf, unless zero, keeps what was known on that date: the latest vintage up to it, or else the rows up to it.
	AsOf time.Time
	// Column holds the cases, and may be an expression of columns. Empty means the usual one.
	Column string
	// Counts, unless zero, is the kind of Column and of any column whose name does not show its kind.
	Counts Kind
	// Negatives is the correction for days with a negative count.
	Negatives Correction
	// KeepNegative leaves such days as they are, for a caller that sums them into weeks.
	KeepNegative bool
	// FillMissing takes a day without a row or a number as a day without change.
	FillMissing bool
	// KeepMissing gives NaN for such a day, in place of an error. With FillMissing, only the days that are
	// not yet reported stay NaN.
	KeepMissing bool
	// Weekly tells that the caller heeds [Series.Period]. Without it, weekly counts are refused.
	Weekly bool
	// Rates tells that the caller takes numbers with decimals as rates.
	Rates bool
}

// Series is some places of a file, summed, on consecutive days or weeks.
type Series struct {
	Place string
	// Start is the date of the first value.
	Start time.Time
	// Period is the days from one value to the next: 1 or [Week]. A value covers the period that ends on its date.
	Period int
	// Days is [Series.Len], and so counts weeks if the series is weekly.
	Days int
	// Notes tell what selecting assumed, and what the file's reader did.
	Notes []fault.Warning

	file   *File
	query  Query
	where  conditions
	tracks []*track
	// first is the day of Start. earliest and latest are the first and the last that the file has for these tracks.
	first, earliest, latest int
}

// Select returns a series.
func (f *File) Select(query Query) (*Series, error) {
	s := &Series{file: f, query: query, Notes: slices.Clone(f.Notes)}
	if err := query.Negatives.check(); err != nil {
		return nil, err
	}
	var err error
	if s.where, err = f.readConditions(query.Where); err != nil {
		return nil, err
	}
	if err := s.choose(query.Places); err != nil {
		return nil, err
	}
	if len(s.tracks) == 0 {
		return nil, fault.At(f.Paths[0], 0, "no row is left for these places", "loosen `where`, or give a later `as_of`", optionWhere, optionAsOf)
	}
	s.noteSums()
	if err := s.findPeriod(); err != nil {
		return nil, err
	}
	return s.Between(query.From, query.To)
}

// findPeriod sets the period, and the days that the file has.
func (s *Series) findPeriod() error {
	f := s.file
	var days []int
	for _, day := range f.days {
		hasRow := func(t *track) bool {
			_, found := t.search(day)
			return found
		}
		// A sparse file has a count of 0 wherever it has no row.
		if f.sparse && (s.query.AsOf.IsZero() || day <= dayOf(s.query.AsOf)) || slices.ContainsFunc(s.tracks, hasRow) {
			days = append(days, day)
		}
	}
	s.earliest, s.latest = days[0], days[len(days)-1]
	s.Period = 1
	step, weekly := stepOf(days)
	if _, fileIsWeekly := stepOf(f.days); len(days) < 3 || fileIsWeekly {
		weekly = fileIsWeekly
	}
	switch {
	case (weekly || f.weeks != "") && !s.query.Weekly:
		return fault.At(f.Paths[0], 0, "the dates are weekly", "give a count for every day")
	case f.weeks != "":
		s.Period = Week
		s.note(0, f.weeks, "")
	case weekly:
		s.Period = Week
		s.note(0, fmt.Sprintf("the counts are weekly, and each date, a %s, is taken as the last day of its week", dateOf(s.earliest).Weekday()), "")
	case step >= Week && len(days) >= 3 && !f.lineList:
		return fault.At(f.Paths[0], s.lineOfDay(days[1]), fmt.Sprintf("the dates are at least %d days apart, and not weekly", step), "give a count for every day, or for every week")
	}
	return nil
}

// Between returns the same places on other dates. A zero date means the file's.
func (s *Series) Between(from, to time.Time) (*Series, error) {
	path := s.file.Paths[0]
	first, last := s.earliest, s.latest
	if !from.IsZero() {
		first = dayOf(from)
	}
	if !to.IsZero() {
		last = dayOf(to)
	}
	for _, day := range []int{first, last} {
		if day <= s.earliest-s.Period || day >= s.latest+s.Period {
			return nil, fault.At(path, 0, spell(day)+" is outside the file", fmt.Sprintf("give dates from %s to %s", spell(s.earliest), spell(s.latest)))
		}
	}
	if first > last {
		return nil, fault.New(fmt.Sprintf("the first date, %s, is after the last, %s", spell(first), spell(last)), "swap them")
	}
	if last-first >= maxDays {
		return nil, fault.At(path, 0, fmt.Sprintf("%s to %s is past the limit of %d days", spell(first), spell(last), maxDays), "check the years of the dates")
	}
	firstEnd := s.earliest + s.wholePeriods(first-s.earliest)
	lastEnd := s.latest - s.wholePeriods(s.latest-last)
	if firstEnd > lastEnd {
		return nil, fault.At(path, 0, fmt.Sprintf("no week ends from %s to %s", spell(first), spell(last)), "give dates that take in the last day of a week")
	}
	return s.spanning(firstEnd, lastEnd), nil
}

// wholePeriods rounds some days up to whole periods.
func (s *Series) wholePeriods(days int) int { return (days + s.Period - 1) / s.Period * s.Period }

// spanning returns a copy that runs from one day to another.
func (s *Series) spanning(first, last int) *Series {
	other := *s
	other.Notes = slices.Clip(s.Notes)
	other.first = first
	other.Start = dateOf(first)
	other.Days = (last-first)/s.Period + 1
	return &other
}

// File returns the file that the series comes from.
func (s *Series) File() *File { return s.file }

// Len returns the number of values.
func (s *Series) Len() int { return s.Days }

// Date returns the date of a value, counted from 0.
func (s *Series) Date(i int) time.Time { return dateOf(s.day(i)) }

// End returns the date of the last value.
func (s *Series) End() time.Time { return dateOf(s.last()) }

func (s *Series) day(i int) int { return s.first + i*s.Period }

func (s *Series) last() int { return s.day(s.Len() - 1) }

// Earlier returns the series with so many days before its start, in whole periods, as far as the file has them.
func (s *Series) Earlier(days int) *Series {
	return s.spanning(max(s.first-s.wholePeriods(min(days, maxDays)), s.earliest), s.last())
}

// Later returns the series with so many days after its end, in whole periods, as far as the file has them.
func (s *Series) Later(days int) *Series {
	return s.spanning(s.first, min(s.last()+s.wholePeriods(min(days, maxDays)), s.latest))
}

// KeepingMissing returns the series with [Query.KeepMissing] set.
func (s *Series) KeepingMissing() *Series {
	other := *s
	other.query.KeepMissing = true
	return &other
}

// lineOfDay is the line of a day, or 0 if the day is on several lines or none.
func (s *Series) lineOfDay(day int) int {
	if at, found := s.tracks[0].search(day); found && len(s.tracks) == 1 {
		return s.tracks[0].rows[at].line
	}
	return 0
}

// warning returns a warning about a line of the file, or about all of it if the line is 0.
func (s *Series) warning(line int, cause, remedy string, options ...fault.Subject) fault.Warning {
	return fault.Warn(s.file.Paths[0], line, cause, remedy, options...)
}

// note adds a warning to the Notes, unless they have it.
func (s *Series) note(line int, cause, remedy string, options ...fault.Subject) {
	if !slices.ContainsFunc(s.Notes, func(known fault.Warning) bool { return known.Cause == cause }) {
		s.Notes = append(s.Notes, s.warning(line, cause, remedy, options...))
	}
}
