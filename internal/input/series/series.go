package series

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
)

// The options that messages advise. The command line spells them as flags, and a fit file as keys.
var (
	optionColumn      = fault.Option("column")
	optionDaily       = fault.Option("daily")
	optionCumulative  = fault.Option("cumulative")
	optionNegatives   = fault.Option("negatives")
	optionFillMissing = fault.Option("fill_missing")
)

// Query picks a series from a file.
type Query struct {
	// Places are summed. Each is a name, a code, or a larger place such as a region. None means all.
	Places []string
	// From and To are the first and the last date. Zero means the file's.
	From, To time.Time
	// Column holds the cases, and may be an expression of columns. Empty means the usual one.
	Column string
	// Counts, unless zero, is the kind of Column and of any column whose name does not show its kind.
	Counts Kind
	// Negatives is the correction for days with a negative count.
	Negatives Correction
	// FillMissing takes a day without a row or a number as a day without change.
	FillMissing bool
}

// Series is some places of a file, summed, on consecutive days.
type Series struct {
	Place string
	Start time.Time
	Days  int
	// Notes tell what selecting assumed, and what the file's reader did.
	Notes []fault.Warning

	file   *File
	query  Query
	places []*place
	// first is the day of Start, and earliest the first day that the places have in the file.
	first, earliest int
}

// Select returns a series.
func (f *File) Select(query Query) (*Series, error) {
	s := &Series{file: f, query: query, Notes: slices.Clone(f.Notes)}
	if err := cmp.Or(query.Negatives.check(), s.choose(query.Places)); err != nil {
		return nil, err
	}
	earliest, latest := span(s.places)
	first, last := earliest, latest
	if !query.From.IsZero() {
		first = dayOf(query.From)
	}
	if !query.To.IsZero() {
		last = dayOf(query.To)
	}
	for _, day := range []int{first, last} {
		if day < earliest || day > latest {
			return nil, fault.At(f.Paths[0], 0, spell(day)+" is outside the file", fmt.Sprintf("give dates from %s to %s", spell(earliest), spell(latest)))
		}
	}
	if first > last {
		return nil, fault.New(fmt.Sprintf("the first date, %s, is after the last, %s", spell(first), spell(last)), "swap them")
	}
	if last-first >= maxDays {
		return nil, fault.At(f.Paths[0], 0, fmt.Sprintf("%s to %s is past the limit of %d days", spell(first), spell(last), maxDays), "check the years of the dates")
	}
	s.first = first
	s.earliest = earliest
	s.Start = dateOf(first)
	s.Days = last - first + 1
	if query.FillMissing {
		s.note(0, "took any day without a count as a day without change")
	}
	return s, nil
}

// File returns the file that the series comes from.
func (s *Series) File() *File { return s.file }

// Date returns the date of a day of the series, counted from 0.
func (s *Series) Date(day int) time.Time { return dateOf(s.first + day) }

// Earlier returns the series with up to so many days before its start, as far as the file has them.
func (s *Series) Earlier(days int) *Series {
	longer := *s
	longer.first = max(s.first-min(days, maxDays), s.earliest)
	longer.Start = dateOf(longer.first)
	longer.Days = s.Days + s.first - longer.first
	return &longer
}

// Later returns the series with up to so many days after its end, as far as the file has them.
func (s *Series) Later(days int) *Series {
	longer := *s
	_, latest := span(s.places)
	longer.Days = min(s.Days+min(days, maxDays), latest-s.first+1)
	return &longer
}

// Between returns the same places on other dates.
func (s *Series) Between(from, to time.Time) (*Series, error) {
	query := s.query
	query.From = from
	query.To = to
	return s.file.Select(query)
}

// Values returns a column, or an expression of columns, for each day as the file gives it.
func (s *Series) Values(expression string) ([]float64, error) {
	node, columns, err := s.file.parse(expression)
	if err != nil {
		return nil, err
	}
	sums := map[string][]float64{}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		sums[name] = make([]float64, s.Days)
		for _, p := range s.places {
			if err := s.add(sums[name], p, columns[name]); err != nil {
				return nil, err
			}
		}
	}
	values := make([]float64, s.Days)
	for day := range values {
		values[day] = node.Eval(func(name string) float64 { return sums[name][day] })
		if !(math.Abs(values[day]) <= 1e15) {
			return nil, fault.At(s.file.Paths[0], s.line(day), fmt.Sprintf("%s is %g on %s", expression, values[day], spell(s.first+day)), "counts must be numbers up to 1e15")
		}
	}
	return values, nil
}

// add adds one place's column to the sums.
func (s *Series) add(sums []float64, p *place, at int) error {
	for i := range sums {
		value, err := s.cell(p, at, s.first+i)
		if err != nil {
			return err
		}
		sums[i] += value
	}
	return nil
}

func (s *Series) cell(p *place, at, day int) (float64, error) {
	i, found := p.search(day)
	if !found {
		if p.placeholder {
			return 0, nil
		}
		if err := s.checkGap(p, i, day); err != nil {
			return 0, err
		}
		return s.unchanged(p, at, i), nil
	}
	r := p.rows[i]
	c := s.file.columns[at]
	switch {
	case i+1 < len(p.rows) && p.rows[i+1].day == day:
		return 0, fault.At(s.file.Paths[0], p.rows[i+1].line, fmt.Sprintf("the date %s%s repeats that of line %d", spell(day), p.of(), r.line),
			`keep one row for each date, or tell the rows apart in a column "place"`)
	case !math.IsNaN(r.values[at]):
		return r.values[at], nil
	case c.faults[r.line] != nil:
		return 0, c.faults[r.line]
	case c.path != s.file.Paths[0]:
		return 0, fault.At(c.path, 0, fmt.Sprintf("there is no count%s on %s", p.of(), spell(day)), "download the files of JHU together")
	case s.query.FillMissing && len(c.faults) < keptFaults:
		return s.unchanged(p, at, i), nil
	}
	return 0, fault.At(c.path, r.line, fmt.Sprintf("column %q has no number on %s", c.name, spell(day)), fillRemedy, optionFillMissing)
}

const fillRemedy = "add the count, choose other dates, or give `fill_missing` to take it as a day without change"

// checkGap explains a day that has no row, unless it may be filled. The next row is the one at next.
func (s *Series) checkGap(p *place, next, day int) error {
	line := p.rows[min(next, len(p.rows)-1)].line
	if step := p.step(); step >= 7 {
		cause := fmt.Sprintf("the dates%s are %d days apart", p.of(), step)
		if step == 7 {
			cause = fmt.Sprintf("the dates%s are weekly", p.of())
		}
		return fault.At(s.file.Paths[0], line, cause+", so "+spell(day)+" is missing", "give a count for every day")
	}
	if s.query.FillMissing {
		return nil
	}
	cause := fmt.Sprintf("the date %s%s is missing", spell(day), p.of())
	if next > 0 && next < len(p.rows) {
		cause += fmt.Sprintf(": %s follows %s", spell(p.rows[next].day), spell(p.rows[next-1].day))
	}
	return fault.At(s.file.Paths[0], line, cause, fillRemedy, optionFillMissing)
}

// step is the least number of days between rows, or 0 if there are too few rows to tell.
func (p *place) step() int {
	if len(p.rows) < 3 {
		return 0
	}
	step := math.MaxInt
	for i := 1; i < len(p.rows) && step > 1; i++ {
		step = min(step, p.rows[i].day-p.rows[i-1].day)
	}
	return step
}

// unchanged is the value of a column on a day without change that comes before the row at next.
func (s *Series) unchanged(p *place, at, next int) float64 {
	if s.kind(at) != Daily {
		for _, r := range slices.Backward(p.rows[:next]) {
			if !math.IsNaN(r.values[at]) {
				return r.values[at]
			}
		}
	}
	return 0
}

// of names the place in a message.
func (p *place) of() string {
	if p.name() == "" {
		return ""
	}
	return " of " + p.name()
}

// line is the line of a day of the series, or 0 if the day is on several lines or none.
func (s *Series) line(day int) int {
	if i, found := s.places[0].search(s.first + day); found && len(s.places) == 1 {
		return s.places[0].rows[i].line
	}
	return 0
}

// warning returns a warning about a line of the file, or about all of it if the line is 0.
func (s *Series) warning(line int, cause, remedy string, options ...fault.Subject) fault.Warning {
	return fault.Warn(s.file.Paths[0], line, cause, remedy, options...)
}

func (s *Series) note(line int, text string) { s.Notes = append(s.Notes, s.warning(line, text, "")) }
