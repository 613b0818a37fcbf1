package odmatrix

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// reason tells why people were filtered out.
type reason int

const (
	kept reason = iota
	forPurpose
	forMode
	forHour
	forWhere
	forAbroad
	forArea
	reasons
)

var reasonNames = [reasons]string{"", "purpose", "mode", "hour", "where", "abroad", "area"}

// filters choose among the rows of flows tables.
type filters struct {
	purposes, modes *valueFilter
	// hours is nil where any hour will do.
	hours *period
	where map[string]*valueFilter
}

func newFilters(job Import) (*filters, error) {
	f := &filters{purposes: newValueFilter("purpose", job.Purposes), modes: newValueFilter("mode", job.Modes), where: map[string]*valueFilter{}}
	for column, values := range job.Where {
		f.where[column] = newValueFilter(column, values)
	}
	if job.Hours != "" {
		hours, ok := parsePeriod(job.Hours)
		if !ok {
			return nil, fault.New(fmt.Sprintf("%q is no period of the day", job.Hours), "write it as 6-9 or 7:15-9:15")
		}
		f.hours = &hours
	}
	return f, nil
}

// checkApplicable refuses the filters that a table has no column for.
func (f *filters) checkApplicable(path string, has ...reason) error {
	asked := []bool{forPurpose: f.purposes.active(), forMode: f.modes.active(), forHour: f.hours != nil, forWhere: len(f.where) > 0}
	for why, active := range asked {
		name := reasonNames[why]
		switch {
		case !active || slices.Contains(has, reason(why)):
		case reason(why) == forWhere:
			return fault.At(path, 0, "`where` is for long tables, and this one has a layout of its own", "use `purpose`, `mode`, `hours` or `area`",
				options("where", "purpose", "mode", "hours", "area")...)
		default:
			return fault.At(path, 0, "the table does not tell the "+name, "drop that filter or, for a long table, give `"+name+"_column`", fault.Option(name+"_column"))
		}
	}
	return nil
}

// check refuses wanted values that no table had.
func (f *filters) check() error {
	filters := []*valueFilter{f.purposes, f.modes}
	for _, column := range sortedKeys(f.where) {
		filters = append(filters, f.where[column])
	}
	return rowFilter{filters: filters}.check()
}

// judge tells which filter, if any, stops a purpose and a mode. Each is a name and then its synonyms.
func (f *filters) judge(purpose, mode []string) reason {
	purposeKept := f.purposes.keeps(purpose...)
	modeKept := f.modes.keeps(mode...)
	switch {
	case !purposeKept:
		return forPurpose
	case !modeKept:
		return forMode
	}
	return kept
}

// judgeHour keeps a band that lies within the wanted hours, and refuses one that they cut in two.
func (f *filters) judgeHour(band period) (reason, error) {
	if f.hours == nil {
		return kept, nil
	}
	within := 0
	for minute := range band.length {
		if (band.start+minute-f.hours.start+minutesADay)%minutesADay < f.hours.length {
			within++
		}
	}
	switch within {
	case 0:
		return forHour, nil
	case band.length:
		return kept, nil
	}
	return forHour, fault.New(fmt.Sprintf("the hours %v cut the table's band %v in two", *f.hours, band), "start and end `hours` on the borders of bands", fault.Option("hours"))
}

// valueFilter keeps the wanted values of one column, and remembers what it met, to catch a misspelt one.
type valueFilter struct {
	column string
	wanted []string
	found  []bool
	met    map[string]bool
}

func newValueFilter(column string, wanted []string) *valueFilter {
	return &valueFilter{column, wanted, make([]bool, len(wanted)), map[string]bool{}}
}

func (s *valueFilter) active() bool { return len(s.wanted) > 0 }

// keeps takes the name of a value, and then its synonyms.
func (s *valueFilter) keeps(names ...string) bool {
	if !s.active() {
		return true
	}
	s.met[names[0]] = true
	keep := false
	for i, wanted := range s.wanted {
		if slices.ContainsFunc(names, func(name string) bool { return text.Key(name) == text.Key(wanted) }) {
			keep = true
			s.found[i] = true
		}
	}
	return keep
}

func (s *valueFilter) check() error {
	if i := slices.Index(s.found, false); i >= 0 {
		return fault.New(fmt.Sprintf("no row has the %s %q", s.column, s.wanted[i]), fault.Suggest(s.wanted[i], sortedKeys(s.met)))
	}
	return nil
}

// rowFilter keeps the rows of a table that have a wanted value in every given column.
type rowFilter struct {
	columns []int
	filters []*valueFilter
}

func newRowFilter(r *table.Reader, wanted map[string][]string) (rowFilter, error) {
	var f rowFilter
	for _, name := range sortedKeys(wanted) {
		column, err := r.Pick(name)
		if err != nil {
			return f, err
		}
		f.columns = append(f.columns, column)
		f.filters = append(f.filters, newValueFilter(name, wanted[name]))
	}
	return f, nil
}

func (f rowFilter) keeps(r *table.Reader) bool {
	keep := true
	for i, column := range f.columns {
		keep = f.filters[i].keeps(r.Text(column)) && keep
	}
	return keep
}

// check refuses wanted values that no row had.
func (f rowFilter) check() error {
	for _, filter := range f.filters {
		if err := filter.check(); err != nil {
			return err
		}
	}
	return nil
}

// area marks the places that have a wanted value in every given column.
func area(places []Place, wanted map[string][]string) ([]bool, error) {
	inside := slices.Repeat([]bool{true}, len(places))
	for _, given := range sortedKeys(wanted) {
		column, err := checkColumn(places, given)
		if err != nil {
			return nil, err
		}
		s := newValueFilter(column, wanted[given])
		for i := range places {
			inside[i] = s.keeps(places[i].cell(column)) && inside[i]
		}
		if err := s.check(); err != nil {
			return nil, err
		}
	}
	if len(wanted) > 0 && !slices.Contains(inside, true) {
		return nil, fault.New("no place meets every condition of `area`", "give fewer columns", fault.Option("area"))
	}
	return inside, nil
}

const minutesADay = 24 * 60

// period is a part of the day, in minutes. It may run past midnight.
type period struct{ start, length int }

var periodSyntax = regexp.MustCompile(`^(\d\d?)(?:[:.]([0-5]\d)(?::\d\d)?)?(?: *[-–] *(\d\d?)(?:[:.]([0-5]\d)(?::\d\d)?)?)?$`)

// parsePeriod reads "6-9", "07:00-07:59" (whose last minute is included) and "7", which is one hour.
func parsePeriod(text string) (period, bool) {
	parts := periodSyntax.FindStringSubmatch(text)
	if parts == nil {
		return period{}, false
	}
	minutes := func(hour, minute string) int {
		h, _ := strconv.Atoi(hour)
		m, _ := strconv.Atoi(minute)
		return 60*h + m
	}
	start := minutes(parts[1], parts[2])
	end := minutes(parts[3], parts[4])
	switch {
	case start > minutesADay || end > minutesADay:
		return period{}, false
	case parts[3] == "" && start%60 == 0:
		end = start + 60
	case parts[3] == "":
		end = start + 1
	case end%15 == 14: // as in 07:59
		end++
	}
	length := (end-start+2*minutesADay-1)%minutesADay + 1 // from 1 minute to a whole day
	return period{start % minutesADay, length}, end != start
}

func (p period) String() string {
	clock := func(minutes int) string { return fmt.Sprintf("%d:%02d", minutes/60, minutes%60) }
	return strings.Join([]string{clock(p.start), clock((p.start+p.length-1)%minutesADay + 1)}, "-")
}
