// Package od does the work of the commands od import, od summary and od generate.
//
// [Import], [Summarise] and [Generate] each get a matrix of flows in their own way, and then share the rest. A survey
// (summary.go) works out the figures of the network and of each place. It writes them as tables (tables.go) and in
// other programs' formats (export.go). The [Summary] goes into the manifest, and print.go puts it into words for the
// terminal and the page alike.
package od

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/internal/input/shapes"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/odmatrix"
)

// TopListed is how many links and places a summary lists, unless told otherwise.
const TopListed = 10

// Output says where the result folder goes, and how its maps are drawn.
type Output struct {
	Dir   string
	Force bool
	// Shapes, unless empty, is a file with the boundaries of the places, for the maps.
	Shapes string
}

// Result is a finished folder and its summary.
type Result struct {
	Dir     string
	Summary *Summary
}

// Import turns a publisher's tables into clean ones.
func Import(ctx context.Context, tables odmatrix.Import, out Output, console command.Console) (*Result, error) {
	j, err := newJob("od import", out, console, inputsOf(tables)...)
	if err != nil {
		return nil, err
	}
	matrix, err := j.read(ctx, tables)
	if err != nil {
		return nil, err
	}
	s, err := newSurvey(matrix, nil, TopListed)
	if err != nil {
		return nil, err
	}
	s.Account = &matrix.Account
	return j.write(ctx, s, Export{})
}

// SummaryRequest names a network to describe: the one in Folder, or in Tables, or else the built-in one.
type SummaryRequest struct {
	// Folder is that of an earlier od command. The filters of Tables apply to it.
	Folder string
	Tables odmatrix.Import
	// From are the places from which effective distances are measured. The default is the most populous.
	From []string
	// Top is how many links and places to list.
	Top    int
	Export Export
}

// Summarise describes a network.
func Summarise(ctx context.Context, request SummaryRequest, out Output, console command.Console) (*Result, error) {
	tables, known, err := request.source()
	if err != nil {
		return nil, err
	}
	j, err := newJob("od summary", out, console, inputsOf(tables)...)
	if err != nil {
		return nil, err
	}
	var matrix *odmatrix.Matrix
	if hasFiles(tables) {
		if matrix, err = j.read(ctx, tables); err != nil {
			return nil, err
		}
		known.Account = &matrix.Account
		// The clean tables do not tell purposes and modes, so the import's shares hold only for all of them.
		if matrix.Shares == nil && matrix.Account.Kept == matrix.Account.Read {
			matrix.Shares = known.Shares
		}
	} else {
		network, err := lombardy.Network()
		if err != nil {
			return nil, err
		}
		matrix = ModelledMatrix(network)
	}
	s, err := newSurvey(matrix, request.From, request.Top)
	if err != nil {
		return nil, err
	}
	if err := request.Export.check(matrix.Places); err != nil {
		return nil, err
	}
	s.Account = known.Account
	s.Credit = known.Credit
	s.Model = known.Model
	s.Fit = known.Fit
	return j.write(ctx, s, request.Export)
}

// source returns the tables to read, which name no file for the built-in network, and what is known of how the
// network was made.
func (r SummaryRequest) source() (tables odmatrix.Import, known Summary, err error) {
	tables = r.Tables
	switch {
	case hasFiles(tables) && r.Folder != "":
		err = fault.New("both a folder and tables are given", "keep one")
	case r.Folder != "":
		tables.Flows = make([]string, 1)
		// The clean tables hold people, however few.
		tables.Counts = "people"
		known, tables.Nodes, tables.Flows[0], err = readFolder(r.Folder)
	case !hasFiles(tables):
		known.Credit = lombardy.Credit
		err = refuseFilters(tables)
	}
	return tables, known, err
}

// refuseFilters refuses the options that cannot apply to the built-in network.
func refuseFilters(tables odmatrix.Import) error {
	for _, filter := range []struct {
		option string
		given  bool
	}{
		{"area", len(tables.Area) > 0},
		{"by", tables.By != ""},
		{"purpose", len(tables.Purposes) > 0},
		{"mode", len(tables.Modes) > 0},
		{"hours", tables.Hours != ""},
		{"where", len(tables.Where) > 0},
		{"nodes_where", len(tables.NodesWhere) > 0},
		{"exclude", len(tables.Exclude) > 0},
	} {
		if filter.given {
			return fault.New("`"+filter.option+"` applies to tables, and none is given",
				"give `nodes` and `flows`, or the folder that od summary writes for the built-in network",
				fault.Option(filter.option), fault.Option("nodes"), fault.Option("flows"))
		}
	}
	return nil
}

func hasFiles(tables odmatrix.Import) bool { return tables.Nodes != "" || len(tables.Flows) > 0 }

func inputsOf(tables odmatrix.Import) []string {
	return slices.Concat([]string{tables.Nodes}, tables.Flows, []string{tables.Aliases})
}

// job is one command on its way to a result folder.
type job struct {
	console  command.Console
	options  results.Options
	manifest results.Manifest
	shapes   string
	// warned has the warnings shown, since a command may read one table twice.
	warned map[string]bool
}

// newJob refuses an unusable folder before a long read.
func newJob(name string, out Output, console command.Console, inputs ...string) (*job, error) {
	j := &job{
		console:  console,
		options:  results.Options{Dir: out.Dir, Force: out.Force, Files: files},
		manifest: results.Manifest{Command: name, Inputs: results.Inputs(append(inputs, out.Shapes)...)},
		shapes:   out.Shapes,
		warned:   map[string]bool{},
	}
	return j, results.Check(j.options, j.manifest)
}

// read reads tables, and passes on the warnings about them.
func (j *job) read(ctx context.Context, tables odmatrix.Import) (*odmatrix.Matrix, error) {
	matrix, err := tables.Read(ctx)
	if err == nil {
		j.warn(matrix.Warnings...)
	}
	return matrix, err
}

// warn shows warnings, and keeps them for the manifest.
func (j *job) warn(warnings ...fault.Warning) {
	for _, warning := range warnings {
		if !j.warned[warning.Error()] {
			j.warned[warning.Error()] = true
			j.manifest.AddNotes(j.console.Warn(warning)...)
		}
	}
}

func (j *job) write(ctx context.Context, s *survey, export Export) (*Result, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if j.shapes != "" {
		joined, err := shapes.Read(j.shapes, "", s.network, "")
		if err != nil {
			return nil, err
		}
		j.warn(joined.Warnings...)
		j.manifest.Shapes = joined.GeoJSON
		s.network = joined.Network
	}
	folder, err := results.Create(j.options, j.manifest)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if err := s.writeTables(folder); err != nil {
		return nil, err
	}
	if err := s.writeExports(folder, export); err != nil {
		return nil, err
	}
	if err := folder.Finish(s.Summary); err != nil {
		return nil, err
	}
	return &Result{folder.Dir, &s.Summary}, folder.Close()
}
