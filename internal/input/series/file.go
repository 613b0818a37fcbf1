package series

import (
	"cmp"
	"errors"
	"fmt"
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
)

// The options that messages advise. The command line spells them as flags, and a fit file as keys.
var (
	optionDateColumn    = fault.Option("date_column")
	optionPlaceColumn   = fault.Option("place_column")
	optionVintageColumn = fault.Option("vintage_column")
	optionLineList      = fault.Option("line_list")
	optionSumRows       = fault.Option("sum_rows")
	optionWhere         = fault.Option("where")
	optionAsOf          = fault.Option("as_of")
	optionTo            = fault.Option("to")
	optionColumn        = fault.Option("column")
	optionDaily         = fault.Option("daily")
	optionCumulative    = fault.Option("cumulative")
	optionNegatives     = fault.Option("negatives")
	optionFillMissing   = fault.Option("fill_missing")
)

// Options settle what a case file leaves ambiguous. The zero value detects everything.
type Options struct {
	Table table.Options
	// DateColumn, PlaceColumn and VintageColumn are names, or numbers counted from 1. The vintage is the date on
	// which a row was published, in a file that keeps every revision.
	DateColumn, PlaceColumn, VintageColumn string
	// LineList counts each row as one case.
	LineList bool
	// SumRows adds up all the rows of a date, even those that look like repeats, revisions or totals.
	SumRows bool
}

// File is a file of case series. It does not change once it is open, so goroutines may share it.
type File struct {
	// Paths are the file, then any of its JHU companions that were read with it.
	Paths []string
	// Notes tell what reading skipped or assumed.
	Notes []fault.Warning

	options Options
	grid    *grid
	layout  layout
	// publisher is empty for a plain table, whose columns are known only by their names.
	publisher string
	// weeks says how the weeks were dated, if the file numbers them or gives their first days.
	weeks string
	// lineList tells that each row is one case, and sparse that a row is absent where it would count nobody.
	lineList, sparse bool
	// repeatsDates tells that some rows share their date, place and strata.
	repeatsDates bool
	// maybeSparse tells that the numbers of the column sparseBy decide whether the file is sparse.
	maybeSparse bool
	sparseBy    int
	// days and vintages are sorted and distinct.
	days, vintages []int
	columns        []column
	places         []*place
	byName         map[string]*place
	areas          map[string][]*area
}

// column is a column of counts.
type column struct {
	name string
	path string
	// repeated is the name in the header, if that has it twice. The name then has a number added.
	repeated string
	// empty tells that no cell has a number, fractional that most are not whole, and constant that they do not
	// change with the date, as a code or a population does not.
	empty, fractional, constant bool
	// shares tells that the numbers are fractional, and none is above 1.
	shares bool
	// runningTotals tells that the values, and not the name, show the column to be cumulative.
	runningTotals bool
	// newCases tells that the values show it not to be, in spite of a name such as "total".
	newCases bool
}

type place struct {
	// names are its own, then those of the larger places that hold it.
	names []string
	codes []string
	// placeholder marks cases that are assigned to no province yet. Its rows come and go.
	placeholder bool
	rows        []row // by day, then by vintage
}

type row struct {
	day, vintage, line int
	// record is the row's index in the grid, which has its labels.
	record int
	// values are by column, and NaN where there is no number. So are flaws, unless all cells are numbers or missing.
	values []float64
	flaws  []error
}

// set puts a cell into a column of the row.
func (r *row) set(at int, cell *value) {
	r.values[at] = cell.number
	if cell.flaw != nil {
		r.setFlaw(at, cell.flaw)
	}
}

func (r *row) setFlaw(at int, flaw error) {
	if r.flaws == nil {
		r.flaws = make([]error, len(r.values))
	}
	r.flaws[at] = flaw
}

// flaw returns the reason that a cell is neither a number nor missing, or nil.
func (r *row) flaw(at int) error {
	if at >= len(r.flaws) {
		return nil
	}
	// Cells of one text share the error of the first.
	if bad, ok := errors.AsType[*fault.Error](r.flaws[at]); ok {
		return fault.At(bad.File, r.line, bad.Cause, bad.Remedy, bad.Subjects...)
	}
	return r.flaws[at]
}

// Open reads a case file in any layout.
func Open(path string, options Options) (*File, error) {
	f, err := read(path, options)
	if err != nil {
		return nil, err
	}
	if f.publisher == jhu {
		f.addCompanions()
	}
	f.indexAreas()
	f.markRunningTotals()
	return f, nil
}

func read(path string, options Options) (*File, error) {
	r, err := table.Open(path, options.Table, dateNames...)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	f := &File{Paths: []string{path}, options: options, byName: map[string]*place{}}
	if f.grid, err = loadGrid(r); err != nil {
		return nil, err
	}
	if len(f.grid.lines) == 0 {
		return nil, f.noRows()
	}
	f.Notes = slices.Clone(r.Warnings())
	f.layout.free = slices.Clone(f.grid.fields)
	if err := f.readRows(r); err != nil {
		return nil, err
	}
	for _, p := range f.places {
		slices.SortStableFunc(p.rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.day, b.day), cmp.Compare(a.vintage, b.vintage)) })
	}
	return f, nil
}

// readRows decides between a long table, whose dates are in a column, and a wide one, which has them in its header.
func (f *File) readRows(r *table.Reader) error {
	g := f.grid
	dates, dateErr := g.pick(r, f.options.DateColumn, optionDateColumn)
	places, placeErr := g.pick(r, f.options.PlaceColumn, optionPlaceColumn)
	vintage, vintageErr := g.pick(r, f.options.VintageColumn, optionVintageColumn)
	err := cmp.Or(dateErr, placeErr, vintageErr)
	if err != nil {
		return err
	}
	if dates == nil {
		dates = g.namedDates()
	}
	if dates == nil && !slices.ContainsFunc(r.Header, isDate) {
		if dates, err = g.findDates(vintage); err != nil {
			return err
		}
	}
	if dates == nil && (slices.ContainsFunc(r.Header, isDate) || slices.ContainsFunc(r.Header, parsesAsDate)) {
		return f.readWide(places)
	}
	// A column of that name without dates gets an error that names its first line.
	dates = cmp.Or(dates, g.named(dateNames...))
	if dates == nil {
		return fault.At(g.path, g.headerLine, "this is no case series, since no column holds dates or weeks: "+r.Describe(),
			"write the dates as 2020-02-24 or 2020-W09, or name their column with `date_column`", optionDateColumn)
	}
	if f.options.DateColumn == "" {
		if err := r.Unique(slices.Index(g.fields, dates), optionDateColumn); err != nil {
			return err
		}
	}
	if err := f.readLong(dates, places, vintage); err != nil || places != nil || f.layout.names == nil {
		return err
	}
	return r.Unique(slices.Index(g.fields, f.layout.names[0]), optionPlaceColumn)
}

func (f *File) noRows() error {
	return fault.At(f.Paths[0], f.grid.headerLine, "the table has no rows of counts", "check the export or download that made it")
}

func (f *File) note(line int, cause, remedy string, options ...fault.Subject) {
	f.Notes = append(f.Notes, fault.Warn(f.Paths[0], line, cause, remedy, options...))
}

// Credit names the publisher, if the layout shows one.
func (f *File) Credit() string { return f.publisher }

// Vintages returns the dates on which the file's rows were published, in order, or nil if it does not give them.
func (f *File) Vintages() (dates []time.Time) {
	for _, day := range f.vintages {
		dates = append(dates, dateOf(day))
	}
	return dates
}

// placesOfRecords returns the place of each record, and adds the places to the file.
func (f *File) placesOfRecords() []*place {
	groups := f.grid.whole().by(f.layout.placeFields()...)
	byGroup := make([]*place, groups.count)
	owners := make([]*place, len(groups.group))
	for record, group := range groups.group {
		if byGroup[group] == nil {
			byGroup[group] = f.placeOf(record)
		}
		owners[record] = byGroup[group]
	}
	return owners
}

// placeOf returns the place that a record names in any letter case, and adds it if it is new.
func (f *File) placeOf(record int) *place {
	p := &place{}
	for _, name := range f.layout.names {
		p.names = append(p.names, name.at(record).text)
	}
	p.names = slices.DeleteFunc(append(p.names, f.layout.country), func(name string) bool { return name == "" })
	for _, code := range f.layout.codes {
		p.codes = append(p.codes, code.at(record).text)
	}
	p.placeholder = f.publisher == protezioneCivile && isPlaceholder(p.name())
	key := pathKey(p.names)
	if f.layout.splitByCode {
		key += "\x00" + p.codes[0]
	}
	if f.byName[key] == nil {
		f.byName[key] = p
		f.places = append(f.places, p)
	}
	return f.byName[key]
}

func pathKey(names []string) string { return strings.ToLower(strings.Join(names, "\x00")) }

// LeftOut turns the error that cost an optional part of a result into a warning.
func LeftOut(what string, err error) fault.Warning {
	warning := fault.Warn("", 0, fmt.Sprintf("left out %s: %v", what, err), "")
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		warning.Subjects = bad.Subjects
	}
	return warning
}
