package series

import (
	"math"
	"slices"
	"time"
)

// KnownOn returns the file as it stood on a date, without the days after last. A zero date sets no limit. It is nil if
// no row is left.
//
// Unlike [Query.AsOf], it judges the columns again by the rows that are left, so that later rows cannot change what
// earlier ones are taken to mean. Only the layout, such as which column names the places, stays that of the whole file.
func (f *File) KnownOn(date, last time.Time) *File {
	isLater := func(r row) bool {
		published := r.day
		if f.vintages != nil {
			published = r.vintage
		}
		return !date.IsZero() && published > dayOf(date) || !last.IsZero() && r.day > dayOf(last)
	}
	known := *f
	known.places = nil
	known.byName = nil
	days := map[int]bool{}
	vintages := map[int]bool{}
	for _, p := range f.places {
		earlier := *p
		earlier.rows = slices.DeleteFunc(slices.Clone(p.rows), isLater)
		for _, r := range earlier.rows {
			days[r.day] = true
			vintages[r.vintage] = true
		}
		if len(earlier.rows) > 0 {
			known.places = append(known.places, &earlier)
		}
	}
	if known.places == nil {
		return nil
	}
	known.days = slices.DeleteFunc(slices.Clone(f.days), func(day int) bool { return !days[day] })
	known.vintages = slices.DeleteFunc(slices.Clone(f.vintages), func(day int) bool { return !vintages[day] })
	known.columns = slices.Clone(f.columns)
	known.judgeColumns()
	known.indexAreas()
	known.markRunningTotals()
	return &known
}

// judgeColumns repeats, on the rows, what [File.findLayout] concluded from the cells of the whole file.
func (f *File) judgeColumns() {
	if f.lineList || f.publisher != "" {
		return
	}
	for at := range f.columns {
		c := &f.columns[at]
		least := math.Inf(1)
		most := math.Inf(-1)
		fractions := 0
		varies := false
		for _, p := range f.places {
			for _, r := range p.rows {
				number := r.values[at]
				if !(number >= 0) {
					continue
				}
				least = min(least, number)
				most = max(most, number)
				varies = varies || number != p.rows[0].values[at]
				if number != math.Round(number) {
					fractions++
				} else if number != 0 {
					fractions--
				}
			}
		}
		c.empty = c.empty || least > most
		c.fractional = fractions > 0
		c.shares = c.fractional && most <= 1
		c.constant = c.constant || len(f.days) > 2 && !varies
		if f.maybeSparse && at == f.sparseBy {
			f.sparse = least == 1 || least == 2
		}
	}
}

// Span returns the first and the last date of the file's counts.
func (f *File) Span() (first, last time.Time) {
	return dateOf(f.days[0]), dateOf(f.days[len(f.days)-1])
}

// Codes returns the other names that the file gives to the series' place, such as its number. A sum of places has none.
func (s *Series) Codes() []string {
	if len(byPlace(s.tracks)) > 1 {
		return nil
	}
	return s.tracks[0].place.codes
}
