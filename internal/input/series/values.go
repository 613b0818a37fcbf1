package series

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Values returns a column, or an expression of columns, for each date as the file gives it. [Series.Doubts] has
// the warnings that go with them.
func (s *Series) Values(expression string) ([]float64, error) {
	node, columns, err := s.file.parse(expression)
	if err != nil {
		return nil, err
	}
	sums := map[string][]float64{}
	missing := make([]bool, s.Len())
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		sum, err := s.sum(columns[name])
		if err != nil {
			return nil, err
		}
		sums[name] = sum.values
		for i, value := range sum.values {
			missing[i] = missing[i] || math.IsNaN(value)
		}
	}
	values := make([]float64, s.Len())
	for i := range values {
		if missing[i] {
			values[i] = math.NaN()
			continue
		}
		values[i] = node.Eval(func(name string) float64 { return sums[name][i] })
		if !(math.Abs(values[i]) <= 1e15) {
			return nil, fault.At(s.file.Paths[0], s.lineOfDay(s.day(i)), fmt.Sprintf("%s is %g on %s", expression, values[i], spell(s.day(i))), "counts must be numbers up to 1e15")
		}
	}
	return values, nil
}

// columnSum is one column of a series, summed over its tracks, with what was assumed on the way.
type columnSum struct {
	series *Series
	at     int
	kind   Kind
	lapses []lapse
	// lastReport is the last day on which any track has a number.
	lastReport int

	values []float64
	// filled marks the values for which some track had no number, and was taken as unchanged.
	filled []bool
	// absent counts the rows that a sparse file leaves out, and late the running totals that begin after the others.
	absent, late int
}

func (s *Series) sum(at int) (*columnSum, error) {
	c := &columnSum{
		series: s, at: at, kind: s.kind(at), lapses: s.lapses(at), lastReport: s.lastReport(at),
		values: make([]float64, s.Len()), filled: make([]bool, s.Len()),
	}
	for _, t := range s.tracks {
		if err := c.add(t); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// add adds one track.
func (c *columnSum) add(t *track) error {
	s := c.series
	// unchanged is the value on a day without change: 0 for new cases, and else the last number.
	unchanged := 0.0
	if c.kind != Daily {
		unchanged = t.numberBefore(s.first, c.at)
	}
	if c.beginsLate(t, s.first) && t.rows[0].day <= s.last() {
		c.late++
	}
	for i := range c.values {
		value, err := s.cell(t, c.at, s.day(i))
		if err != nil {
			return err
		}
		if at := slices.IndexFunc(c.lapses, func(l lapse) bool { return l.covers(t, s.day(i)) }); at >= 0 {
			value, err = c.duringLapse(c.lapses[at])
		} else if math.IsNaN(value) {
			value, err = c.standIn(t, i, unchanged)
		} else if c.kind != Daily {
			unchanged = value
		}
		if err != nil {
			return err
		}
		c.values[i] += value
	}
	return nil
}

// beginsLate reports whether a track is a running total that has no row yet on a day on which others have.
func (c *columnSum) beginsLate(t *track, day int) bool {
	return c.kind == Cumulative && day < t.rows[0].day && !t.place.placeholder
}

// cell returns a number, or NaN if the day has no row or an empty cell.
func (s *Series) cell(t *track, at, day int) (float64, error) {
	i, found := t.search(day)
	if !found {
		return math.NaN(), nil
	}
	if i+1 < len(t.rows) && t.rows[i+1].day == day {
		return 0, s.repeatedDate(t, t.rows[i], t.rows[i+1])
	}
	return t.rows[i].values[at], t.rows[i].flaw(at)
}

// repeatedDate advises by what the two rows differ in.
func (s *Series) repeatedDate(t *track, first, second row) error {
	f := s.file
	cause := fmt.Sprintf("the date %s%s repeats that of line %d", spell(first.day), t.of(), first.line)
	remedy := "delete a row that is there twice, or give `sum_rows` if the counts of a date add up, or `line_list` if each row is one case"
	for _, other := range f.layout.free {
		if other.cells[first.record] == other.cells[second.record] {
			continue
		}
		if other.holdsDates() {
			remedy = fmt.Sprintf("give `vintage_column` %q if later rows revise earlier ones, or `sum_rows` if they add up", other.name)
			break
		}
		if other.isText() {
			remedy = fmt.Sprintf("choose among the rows, as with `where` %q, or give `sum_rows` if they add up", other.name+"="+other.at(first.record).text)
		}
	}
	return fault.At(f.Paths[0], second.line, cause, remedy, optionSumRows, optionLineList, optionVintageColumn, optionWhere)
}

// standIn returns the value of a track that has no number for the series' value i, or the reason that there is none.
func (c *columnSum) standIn(t *track, i int, unchanged float64) (float64, error) {
	s := c.series
	f := s.file
	day := s.day(i)
	next, hasRow := t.search(day)
	_, inFile := slices.BinarySearch(f.days, day)
	column := f.columns[c.at]
	switch {
	case !hasRow && (t.place.placeholder || f.lineList || c.beginsLate(t, day)):
		return 0, nil
	case !hasRow && f.sparse && inFile:
		c.absent++
		return unchanged, nil
	case s.query.KeepMissing && (!s.query.FillMissing || day > c.lastReport):
		return math.NaN(), nil
	case hasRow && column.path != f.Paths[0]:
		return 0, fault.At(column.path, 0, fmt.Sprintf("there is no count%s on %s", t.of(), spell(day)), "download the files of JHU together")
	case s.query.FillMissing:
		c.filled[i] = true
		return unchanged, nil
	}
	cause := fmt.Sprintf("the date %s%s is missing", spell(day), t.of())
	if hasRow {
		cause = fmt.Sprintf("column %q has no number on %s", column.name, spell(day))
	} else if next > 0 && next < len(t.rows) {
		cause += fmt.Sprintf(": %s follows %s", spell(t.rows[next].day), spell(t.rows[next-1].day))
	}
	remedy := "add the count, choose other dates, or give `fill_missing` to count no new cases then"
	if last := t.lastReport(c.at); last < day && last >= s.first {
		remedy = fmt.Sprintf("if it is not yet reported, give `to` %s; if there were no new cases, give `fill_missing`", spell(last))
	}
	if c.kind == Daily && trendOf(s.tracks, c.at).looksCumulative() {
		remedy += "; the counts look like running totals, and if they are, give `cumulative` too"
	}
	return 0, fault.At(f.Paths[0], t.rows[min(next, len(t.rows)-1)].line, cause, remedy, optionFillMissing, optionTo, optionCumulative)
}

// numberBefore returns the last number before a day, or 0.
func (t *track) numberBefore(day, at int) float64 {
	next, _ := t.search(day)
	for _, r := range slices.Backward(t.rows[:next]) {
		if !math.IsNaN(r.values[at]) {
			return r.values[at]
		}
	}
	return 0
}

// lastReport returns the last day on which a cell is not missing, or the least int.
func (t *track) lastReport(at int) int {
	for _, r := range slices.Backward(t.rows) {
		if !math.IsNaN(r.values[at]) || r.flaw(at) != nil {
			return r.day
		}
	}
	return math.MinInt
}

func (s *Series) lastReport(at int) int {
	if s.file.sparse {
		return s.latest
	}
	last := math.MinInt
	for _, t := range s.tracks {
		last = max(last, t.lastReport(at))
	}
	return last
}

// Reported returns the series without the last days, on which an expression is not yet or no longer reported.
// Its Notes say so.
func (s *Series) Reported(expression string) (*Series, error) {
	_, columns, err := s.file.parse(expression)
	if err != nil {
		return nil, err
	}
	end := s.latest
	cause := ""
	for _, at := range slices.Sorted(maps.Values(columns)) {
		if last := s.lastReport(at); last < end && last >= s.first {
			end = last
			cause = fmt.Sprintf("%q has no number on %s", s.file.columns[at].name, s.describeDates((s.latest-last)/s.Period, last+s.Period, s.latest))
		}
		for _, l := range s.lapses(at) {
			if l.isFinal() && l.from-s.Period < end && l.from > s.first {
				end = l.from - s.Period
				cause = l.describe(s.file.columns[at].name)
			}
		}
	}
	shorter := s.spanning(s.first, min(end, s.last()))
	shorter.latest = end
	if end < s.last() {
		shorter.note(s.lineOfDay(end+s.Period), cause+", so the series ends on "+spell(end), "")
	}
	return shorter, nil
}
