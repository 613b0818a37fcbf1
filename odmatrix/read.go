package odmatrix

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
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
	// flows. An id, origin or destination may be joined from several, as in "state+county" or "1+2", and a population
	// may be their sum.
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
	// NodesWhere is Where for the rows of the nodes table.
	NodesWhere map[string][]string
	// SumRows adds up all the rows of the nodes table that share an id. Without it, only ages and sexes are added up.
	SumRows bool
	// Exclude leaves out the places with these ids or names, such as a row for the nation, and their flows.
	Exclude []string
	// Counts tells what the flows count: "people", or "shares" or "percent" of each home's residents. If it is empty
	// they are people, and are refused where they look like shares.
	Counts string
	// RowNumbers, if it is "0" or "1", tells that the flows number the rows of the nodes table, starting from that.
	RowNumbers string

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
	m, err := job.read(ctx)
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		makePrintable(bad)
	}
	return m, err
}

func (job Import) read(ctx context.Context) (*Matrix, error) {
	im, err := newImporter(ctx, job)
	if err != nil {
		return nil, err
	}
	for _, path := range job.Flows {
		if err := im.withTable(path, flowsRoles, im.readFlows); err != nil {
			return nil, err
		}
	}
	// Where no label is an id, and they run to one end of the rows and over most of them, they are numbers of rows.
	if first, _ := im.join.rowNumbering(); first != "" && !im.join.anyMatched() && 2*len(im.join.zones) > len(im.join.places) {
		job.RowNumbers = first
		return job.read(ctx)
	}
	return im.finish()
}

// makePrintable keeps the names in a message from steering the terminal.
func makePrintable(message *fault.Error) {
	message.Cause = text.Printable(message.Cause)
	message.Remedy = text.Printable(message.Remedy)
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
	totalsIn        string
	skippedTotalRow bool
	modelled        bool
	// whole is the count that stands for all of a home's residents, or 0 if the flows count people.
	whole    float64
	warnings []fault.Warning
	// suspicion is the first warning that the people may be miscounted.
	suspicion fault.Warning
}

func newImporter(ctx context.Context, job Import) (*importer, error) {
	if err := job.check(); err != nil {
		return nil, err
	}
	filters, err := newFilters(job)
	if err != nil {
		return nil, err
	}
	im := &importer{Import: job, ctx: ctx, filters: filters, lines: map[string]int{}, whole: wholeOf[strings.ToLower(job.Counts)]}
	var places []Place
	if job.Nodes != "" {
		err := im.withTable(job.Nodes, nodesRoles, func(r *table.Reader) (err error) {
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
	if im.whole > 0 && (len(places) == 0 || math.IsNaN(places[0].Population)) {
		return nil, fault.New("shares need the populations of their homes", "give them with `nodes`", fault.Option("nodes"))
	}
	im.tally = newTally(im.join)
	if job.Aliases != "" {
		err = im.withTable(job.Aliases, nil, im.join.readAliases)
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
	_, knownCounts := wholeOf[strings.ToLower(job.Counts)]
	switch {
	case !knownCounts:
		return fault.New(fmt.Sprintf("`counts` is %q", job.Counts), "use people, shares or percent", fault.Option("counts"))
	case !slices.Contains([]string{"", "0", "1"}, job.RowNumbers):
		return fault.New(fmt.Sprintf("`row_numbers` is %q", job.RowNumbers), "give the number of the first row, 0 or 1", rowNumbersOption)
	case job.Nodes == "" && (job.RowNumbers != "" || job.SumRows || len(job.NodesWhere) > 0):
		return fault.New("`row_numbers`, `sum_rows` and `nodes_where` need a table of places", "give one with `nodes`", options("row_numbers", "sum_rows", "nodes_where", "nodes")...)
	case job.Nodes == "" && len(job.Flows) == 0:
		return fault.New("there is no table to read", "give `nodes`, `flows` or both", options("nodes", "flows")...)
	case job.Nodes == "" && (job.By != "" || len(job.Area) > 0 || job.Aliases != ""):
		return fault.New("`area`, `by` and `aliases` need a table of places", "give one with `nodes`", options("area", "by", "aliases", "nodes")...)
	case !(job.DefaultPopulation >= 0 && job.DefaultPopulation <= maxPeople):
		return fault.New(fmt.Sprintf("the default population is %g", job.DefaultPopulation), "give a number of people")
	}
	return nil
}

// withTable opens a table with columns for some roles, passes it to read, and keeps the reader's warnings.
func (im *importer) withTable(path string, roles []string, read func(*table.Reader) error) error {
	var known []string
	for _, role := range roles {
		known = append(known, synonyms[role]...)
		if given := im.Columns[role]; given != "" {
			known = append(known, strings.Split(given, "+")...)
		}
	}
	r, err := table.Open(path, table.Options{Encoding: im.Encoding, Separator: im.Separator, Decimal: im.Decimal, Sheet: im.Sheet}, known...)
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

// suspect warns that people may be miscounted. If the tables are later found to disagree, this is the likely reason.
func (im *importer) suspect(file string, line int, cause, remedy string, subjects ...fault.Subject) {
	im.warn(file, line, cause, remedy, subjects...)
	im.suspicion = cmp.Or(im.suspicion, im.warnings[len(im.warnings)-1])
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
