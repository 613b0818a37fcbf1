package odmatrix

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// Limits on a matrix. Input that passes one is refused as soon as it does.
const (
	maxPlaces = 1_000_000
	maxPairs  = 50_000_000
	maxPeople = 1e12
)

// Options settle what a pair of tables leaves open. With the zero value, formats are detected and
// anything doubtful is refused.
type Options struct {
	// ScaleFlows scales down the flows from a place that has more commuters than residents.
	ScaleFlows bool
	// DropUnknown leaves out flows that name a place which the nodes table lacks.
	DropUnknown bool
	// Encoding is a name such as "windows-1250". Separator is a character, "tab" or "blank". Decimal is
	// "point" or "comma". Sheet is a sheet of a workbook or a file in a zip archive.
	Encoding, Separator, Decimal, Sheet string
}

// Import describes how to turn a publisher's tables into a [Matrix].
type Import struct {
	Options
	// Nodes is the path of the table of places. Without one, the places are those that the flows name,
	// and their population is DefaultPopulation, or NaN if that is zero. It is NaN too if the table's
	// populations are all blank.
	Nodes string
	// Flows are the paths of the origin-destination tables, which are added up.
	Flows []string
	// Aliases is the path of a table with the columns from and to, which gives the id or name of the
	// place for a label in the flows. Several rows for one label merge their places.
	Aliases string
	// Columns gives, by name or by number from 1, the columns that are not recognised. Its keys are id,
	// name, population, lat and lon for nodes; origin, destination, count, purpose, mode and hour for
	// flows.
	Columns map[string]string
	// FillDown gives a blank origin or destination the value above it.
	FillDown bool
	// MergeSubzones joins labels such as "MILANO 1" to the place named without the number. It is implied
	// for Regione Lombardia's file.
	MergeSubzones bool
	// Purposes and Modes, unless empty, are those to keep.
	Purposes, Modes []string
	// Hours, unless empty, is the period of departure to keep, as in "6-9" or "7:15-9:15".
	Hours string
	// Where keeps the rows of a long table that have one of the given values in each given column.
	Where map[string][]string
	// Area keeps the places that have one of the given values in each given column, and flows among them.
	Area map[string][]string
	// By, unless empty, merges all places that share a value of this column.
	By string
	// DefaultPopulation, unless zero, makes a place of so many residents for each label that matches none.
	DefaultPopulation float64

	// forRun refuses a nodes table whose populations are all blank.
	forRun bool
}

// Matrix is a set of places and the flows among them.
type Matrix struct {
	// Places are sorted by ID.
	Places []Place
	// Flows are sorted by origin and then destination. No pair is repeated and no count is zero. They may
	// be fractional, and include people who stay in their place.
	Flows []Flow
	// Shares divide the people kept by purpose and mode, where the tables tell either.
	Shares  []Share
	Account Account
	// Modelled tells that the flows table declares itself the output of a model.
	Modelled bool
	// Warnings tell what was skipped, joined or assumed. Each has its file, line, cause and remedy.
	Warnings []fault.Warning
	// Notes are the Warnings as text.
	Notes []string
}

// Share is the people who travel for one purpose by one mode. A name is empty where the table has none.
type Share struct {
	Purpose string  `json:"purpose"`
	Mode    string  `json:"mode"`
	People  float64 `json:"people"`
}

// Account tells what became of the people in the flows tables: Read is the sum of Kept, Filtered,
// Unmatched and Scaled.
type Account struct {
	Read float64 `json:"read"`
	Kept float64 `json:"kept"`
	// Filtered is by reason: purpose, mode, hour, where, abroad or area.
	Filtered  map[string]float64 `json:"filtered"`
	Unmatched float64            `json:"unmatched"`
	// Scaled were removed by [Options.ScaleFlows].
	Scaled float64 `json:"scaled"`
	// Labels are those that matched no place, the largest first.
	Labels []Unmatched `json:"unmatched_labels"`
}

// Unmatched is a label in the flows that matches no place, or several.
type Unmatched struct {
	Label string `json:"label"`
	// People counts a flow between two such labels under its origin.
	People float64 `json:"people"`
	// Hint offers the nearest name, or the places that share the label.
	Hint string `json:"hint"`
}

// Read reads a nodes table and a flows table in any layout that it recognises. With an empty flows path,
// the places are isolated. Errors name the file, the line and a remedy.
func Read(nodes, flows string, options Options) (*Matrix, error) {
	if nodes == "" {
		return nil, fault.New("the flows have no table of places", "give one with `nodes`", fault.Option("nodes"))
	}
	job := Import{Options: options, Nodes: nodes, forRun: true}
	if flows != "" {
		job.Flows = []string{flows}
	}
	return job.Read(context.Background())
}

// Read streams the tables, so its memory grows with the number of distinct pairs of places and not with
// the number of rows. The result does not depend on the order of rows.
func (job Import) Read(ctx context.Context) (*Matrix, error) {
	im, err := newImporter(ctx, job)
	if err != nil {
		return nil, err
	}
	for _, path := range job.Flows {
		if err := im.withTable(path, im.readFlows); err != nil {
			return nil, err
		}
	}
	return im.finish()
}

// importer is the state of one import.
type importer struct {
	Import
	ctx     context.Context
	join    *joiner
	filters *filters
	tally   *tally
	// lines has the line of each place in the nodes table, by ID.
	lines map[string]int
	// totalsIn is the last table in which totals were noted.
	totalsIn string
	modelled bool
	warnings []fault.Warning
}

func newImporter(ctx context.Context, job Import) (*importer, error) {
	if err := job.check(); err != nil {
		return nil, err
	}
	filters, err := newFilters(job)
	if err != nil {
		return nil, err
	}
	im := &importer{Import: job, ctx: ctx, filters: filters, lines: map[string]int{}}
	var places []Place
	if job.Nodes != "" {
		err := im.withTable(job.Nodes, func(r *table.Reader) (err error) {
			places, err = im.readNodes(r)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if im.join, err = newJoiner(places, job); err != nil {
		return nil, err
	}
	im.tally = newTally(im.join)
	if job.Aliases != "" {
		err = im.withTable(job.Aliases, im.join.readAliases)
	}
	return im, err
}

func (job Import) check() error {
	for role := range job.Columns {
		if _, known := synonyms[role]; !known {
			return fault.New(fmt.Sprintf("%q is no role of a column", role), fault.Suggest(role, sortedKeys(synonyms)))
		}
	}
	for i, path := range job.Flows {
		if slices.ContainsFunc(job.Flows[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return fault.At(path, 0, "the table is given twice, which would double its flows", "give it once")
		}
	}
	switch {
	case job.Nodes == "" && len(job.Flows) == 0:
		return fault.New("there is no table to read", "give `nodes`, `flows` or both", options("nodes", "flows")...)
	case job.Nodes == "" && (job.By != "" || len(job.Area) > 0 || job.Aliases != ""):
		return fault.New("`area`, `by` and `aliases` need a table of places", "give one with `nodes`", options("area", "by", "aliases", "nodes")...)
	case !(job.DefaultPopulation >= 0 && job.DefaultPopulation <= maxPeople):
		return fault.New(fmt.Sprintf("the default population is %g", job.DefaultPopulation), "give a number of people")
	}
	return nil
}

// withTable opens a table for read, and keeps the reader's notes.
func (im *importer) withTable(path string, read func(*table.Reader) error) error {
	r, err := table.Open(path, table.Options{Encoding: im.Encoding, Separator: im.Separator, Decimal: im.Decimal, Sheet: im.Sheet})
	if err != nil {
		return err
	}
	defer r.Close()
	if err := read(r); err != nil {
		return err
	}
	im.warnings = append(im.warnings, r.Warnings()...)
	return cmp.Or(im.ctx.Err(), r.Err())
}

// next moves to the next row of flows, unless the import was cancelled.
func (im *importer) next(r *table.Reader) bool {
	return (r.Line()%256 != 0 || im.ctx.Err() == nil) && r.Next()
}

// note adds a warning that needs no remedy.
func (im *importer) note(file string, line int, format string, args ...any) {
	im.warn(file, line, fmt.Sprintf(format, args...), "")
}

func (im *importer) warn(file string, line int, cause, remedy string, subjects ...fault.Subject) {
	im.warnings = append(im.warnings, fault.Warn(file, line, cause, remedy, subjects...))
}

// options are the subjects of a message that advises several settings. Messages call a field of [Import] by its
// name in the style of a key, such as `fill_down`, and an entry of its Columns as in `origin_column`.
func options(names ...string) []fault.Subject {
	subjects := make([]fault.Subject, len(names))
	for i, name := range names {
		subjects[i] = fault.Option(name)
	}
	return subjects
}
