// Package series reads case series: the national, regional and provincial files of Protezione Civile, the
// wide files of Johns Hopkins (JHU), and plain tables with a date, an optional place and counts.
//
// [Open] reads a whole file, and [File.Select] takes a [Series] from it. Dates and cells are checked when
// a series uses them, so that a flaw in one place or month does not block the others.
package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// Limits on input.
const (
	maxCells = 50_000_000
	maxDays  = 100_000
	// keptFaults is how many unreadable cells of a column keep their own message.
	keptFaults = 1000
)

// File is a file of case series.
type File struct {
	// Paths are the file, then any of its JHU companions that were read with it.
	Paths []string
	// Notes tell what reading skipped or assumed.
	Notes []fault.Warning

	// publisher is empty for a plain table, whose columns are known only by their names.
	publisher string
	columns   []column
	places    []*place
	byName    map[string]*place
	cells     int
}

type column struct {
	name string
	path string
	// hasNumbers is false for text, such as notes.
	hasNumbers bool
	faults     map[int]error // by line
}

type place struct {
	// names are its own, then those of the larger places that hold it.
	names []string
	codes []string
	// placeholder marks cases that are assigned to no province yet. Its rows come and go.
	placeholder bool
	rows        []row // by day
}

type row struct {
	day, line int
	values    []float64 // by column; NaN where there is no number
}

// Open reads a case file in any layout.
func Open(path string, options table.Options) (*File, error) {
	f, err := read(path, options)
	if err != nil {
		return nil, err
	}
	if f.publisher == jhu {
		f.addCompanions(options)
	}
	return f, nil
}

func read(path string, options table.Options) (*File, error) {
	r, err := table.Open(path, options)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	f := &File{Paths: []string{path}, byName: map[string]*place{}}
	if date := r.Column(dateColumns...); date >= 0 {
		err = f.readLong(r, date, options.Dates)
	} else {
		err = f.readWide(r, options.Dates)
	}
	if err = cmp.Or(err, r.Err()); err != nil {
		return nil, err
	}
	if f.places == nil {
		return nil, fault.At(path, r.HeaderLine, "the table has no rows of counts", "check the export or download that made it")
	}
	for _, p := range f.places {
		slices.SortStableFunc(p.rows, func(a, b row) int { return cmp.Compare(a.day, b.day) })
	}
	f.Notes = slices.Concat(r.Warnings(), f.Notes)
	return f, nil
}

// Credit names the publisher, if the layout shows one.
func (f *File) Credit() string { return f.publisher }

// place returns the place with these names, less empty ones, and adds it if it is new.
func (f *File) place(names ...string) *place {
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	key := strings.ToLower(strings.Join(names, "\x00"))
	if f.byName[key] == nil {
		f.byName[key] = &place{names: names}
		f.places = append(f.places, f.byName[key])
	}
	return f.byName[key]
}

// number reads a cell, and keeps the reason if it holds no number.
func (c *column) number(r *table.Reader, at int) float64 {
	if r.Missing(at) {
		return math.NaN()
	}
	value, err := r.Number(at)
	if err == nil {
		c.hasNumbers = true
		return value
	}
	if c.faults == nil {
		c.faults = map[int]error{}
	}
	if len(c.faults) < keptFaults && c.faults[r.Line()] == nil {
		c.faults[r.Line()] = err
	}
	return math.NaN()
}

func (f *File) countCells(r *table.Reader, cells int) error {
	f.cells += cells
	if f.cells > maxCells {
		return r.Fault(-1, fmt.Sprintf("the file is past the limit of %d counts", maxCells), "keep only the places and columns that you need")
	}
	return nil
}

// span returns the first and the last day of some places.
func span(places []*place) (first, last int) {
	first, last = math.MaxInt, math.MinInt
	for _, p := range places {
		first = min(first, p.rows[0].day)
		last = max(last, p.rows[len(p.rows)-1].day)
	}
	return first, last
}

const secondsPerDay = 24 * 60 * 60

// dayOf counts days from 1970 to a midnight in UTC.
func dayOf(date time.Time) int { return int(date.Unix() / secondsPerDay) }

func dateOf(day int) time.Time { return time.Unix(int64(day)*secondsPerDay, 0).UTC() }

func spell(day int) string { return dateOf(day).Format(time.DateOnly) }

// LeftOut turns the error that cost an optional part of a result into a warning.
func LeftOut(what string, err error) fault.Warning {
	warning := fault.Warn("", 0, fmt.Sprintf("left out %s: %v", what, err), "")
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		warning.Subjects = bad.Subjects
	}
	return warning
}
