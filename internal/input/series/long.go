package series

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// readLong reads a table that has its dates in a column. The fields of places and vintages are the user's, or nil.
func (f *File) readLong(dates, places, vintage *field) error {
	g := f.grid
	l := &f.layout
	undated := f.dropUndated(dates)
	if len(g.lines) == 0 {
		return f.noRows()
	}
	days, err := f.readDays(dates, f.options.Table.Dates)
	if err != nil {
		return err
	}
	f.dateWeeksByTheirEnd(dates, days)
	f.days = sortedDistinct(days)
	l.take(append(g.restOfDate(dates), dates, vintage)...)
	l.vintage = vintage
	counts := f.findLayout(days, places)
	if !f.lineList && isSystematic(undated, len(g.lines)) {
		return fault.At(g.path, 0, fmt.Sprintf("%s have no date in %q", text.Plural(undated, "row"), dates.name), "give every row its date, or name another `date_column`", optionDateColumn)
	}
	vintages := make([]int, len(days))
	if l.vintage != nil {
		weeks := f.weeks
		if vintages, err = f.readDays(l.vintage, f.options.Table.Dates); err != nil {
			return err
		}
		f.weeks = weeks
		f.vintages = sortedDistinct(vintages)
	}
	for record, p := range f.placesOfRecords() {
		r := row{day: days[record], vintage: vintages[record], line: g.lines[record], record: record, values: make([]float64, len(f.columns))}
		for at, count := range counts {
			r.set(at, count.at(record))
		}
		if f.lineList {
			r.values[0] = 1
		}
		p.rows = append(p.rows, r)
	}
	return nil
}

// dateWeeksByTheirEnd moves weekly dates whose column says that they are first days.
func (f *File) dateWeeksByTheirEnd(dates *field, days []int) {
	if _, weekly := stepOf(sortedDistinct(days)); !weekly || f.weeks != "" || !dates.mentions(firstDayWords...) {
		return
	}
	for record := range days {
		days[record] += Week - 1
	}
	f.weeks = fmt.Sprintf("dated each week by its last day, six days after %q", dates.name)
}

// findLayout gives each field its meaning, and returns those that fill the columns. A line list has none.
func (f *File) findLayout(days []int, places *field) (counts []*field) {
	g := f.grid
	l := &f.layout
	dayField := &field{cells: make([]int32, len(days))}
	for record, day := range days {
		dayField.cells[record] = int32(day)
	}
	byDate := g.whole().by(dayField)
	l.take(places)
	l.findRowID(byDate)
	f.findPlaces(places, byDate)
	groups := byDate.by(l.placeFields()...)
	if l.vintage == nil && !f.options.SumRows && !f.options.LineList {
		l.vintage = l.findVintage(groups)
		l.take(l.vintage)
	}
	if l.vintage != nil {
		groups = groups.by(l.vintage)
	}
	groups = l.findStrata(groups, byDate.count)
	if f.options.LineList || !f.options.SumRows && l.isLineList(byDate, groups) {
		f.lineList = true
		f.sparse = true
		l.strata = nil
		f.columns = []column{{name: "cases", path: g.path}}
		if !f.options.LineList {
			f.note(0, fmt.Sprintf("took the file as a line list, and counted each of its %s as one case", text.Plural(len(days), "row")), "")
		}
		return nil
	}
	counts = l.counts()
	f.repeatsDates = groups.repeats() > 0
	f.maybeSparse = (l.strata != nil || f.options.SumRows) && l.vintage == nil && counts != nil
	f.sparseBy = max(0, slices.IndexFunc(counts, (*field).holdsCases))
	f.sparse = f.maybeSparse && omitsZeros(counts[f.sparseBy])
	byPlace := g.whole().by(l.placeFields()...)
	for _, count := range counts {
		c := column{name: count.name, path: g.path, empty: !count.isNumeric(), fractional: count.isFractional()}
		c.constant = count.isCode() || byDate.count > 2 && byPlace.determines(count)
		c.shares = c.fractional && !slices.ContainsFunc(count.values, func(v value) bool { return v.number > 1 })
		f.columns = append(f.columns, c)
	}
	f.numberRepeatedNames()
	return counts
}

// isFractional reports whether most numbers other than 0 have decimals.
func (f *field) isFractional() bool {
	balance := 0
	for _, cell := range f.cells {
		switch number := f.values[cell].number; {
		case number == 0 || math.IsNaN(number):
		case number != math.Round(number):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// numberRepeatedNames calls two columns "cases" cases_1 and cases_2, so that neither is taken by chance.
func (f *File) numberRepeatedNames() {
	byName := map[string][]int{}
	for at, c := range f.columns {
		byName[c.name] = append(byName[c.name], at)
	}
	for name, twins := range byName {
		for i, at := range twins {
			if len(twins) > 1 {
				f.columns[at].repeated = name
				f.columns[at].name = fmt.Sprintf("%s_%d", name, i+1)
			}
		}
	}
}
