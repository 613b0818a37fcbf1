package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/odmatrix"
)

func newODCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "od",
		Short: "Import, inspect and generate commuting networks",
		Example: `  pendolo od import --nodes communes.csv --flows matrix.zip --out network
  pendolo od summary network
  pendolo od generate --nodes towns.csv`,
	}
	cmd.AddCommand(newODImportCommand(), newODSummaryCommand(), newODGenerateCommand())
	return cmd
}

func newODImportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import",
		Short: "Turn a publisher's tables into clean nodes.csv and flows.csv",
		Long: `Turn a publisher's tables into clean nodes.csv and flows.csv, and account for every person read.

Recognised without flags: ISTAT's commuting matrices of 2011 and 2021, ISTAT's population table, Regione
Lombardia's OD file, square matrices, and the layouts of Pendolo, spread and flepiMoP. For any other table,
name its columns; join a code that is in two columns as in --origin-column 1+2. Files may be text in any usual
encoding, gzip, zip, xlsx, JSON, GeoJSON or Parquet.`,
		Example: `  pendolo od import --nodes comuni.csv --flows matrix_pendo2011.zip --area region=Lombardia --drop-unknown
  pendolo od import --nodes comuni.csv --flows od2020.csv --purpose work,study --hours 6-9 --aliases zones.csv
  pendolo od import --nodes towns.xlsx --flows trips.xlsx --origin-column 2 --destination-column 1 --fill-down`,
		Args: cobra.NoArgs,
	}
	tables := addImportFlags(cmd, true)
	out := addODOutFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		job, err := tables.job()
		if err != nil {
			return err
		}
		result, err := od.Import(cmd.Context(), job, out(), console{cmd})
		if err != nil {
			return err
		}
		return printResults(cmd, result.Dir, madeNetwork{result.Summary, result.Dir})
	}
	return cmd
}

// importFlags are the flags that describe a publisher's tables.
type importFlags struct {
	odmatrix.Import
	columns                 map[string]*string
	where, nodesWhere, area []string
}

// addImportFlags adds the flags for a table of places and, if asked, those for tables of flows.
func addImportFlags(cmd *cobra.Command, withFlows bool) *importFlags {
	f := &importFlags{columns: map[string]*string{}}
	flags := cmd.Flags()
	addColumns := func(table string, roles ...string) {
		for _, role := range roles {
			f.columns[role] = flags.String(role+"-column", "", fmt.Sprintf("the `COLUMN` of the %s table with the %s, by name or by number from 1", table, role))
		}
	}
	flags.SortFlags = false
	flags.StringVar(&f.Nodes, "nodes", "", "read the places from the table `FILE`")
	addColumns("nodes", "id", "name", "population", "lat", "lon")
	flags.StringArrayVar(&f.nodesWhere, "nodes-where", nil, "keep the rows with `COLUMN=VALUE[,VALUE...]` in the nodes table, such as one year's (repeats)")
	flags.BoolVar(&f.SumRows, "sum-rows", false, "add up all the rows of the nodes table that share an id (ages and sexes need no flag)")
	flags.StringArrayVar(&f.Exclude, "exclude", nil, "leave out a `PLACE` and its flows, such as a row for the nation (repeats)")
	flags.StringArrayVar(&f.area, "area", nil, "keep the places with `COLUMN=VALUE[,VALUE...]` in the nodes table (repeats)")
	flags.StringVar(&f.By, "by", "", "merge the places that share a value in a `COLUMN` of the nodes table")
	if withFlows {
		flags.StringArrayVar(&f.Flows, "flows", nil, "read the commuters from the table `FILE` (repeats, and the tables are added up)")
		addColumns("flows", "origin", "destination", "count", "purpose", "mode", "hour")
		flags.StringVar(&f.Counts, "counts", "", "the `UNIT` of the flows: people, or shares or percent of each home's residents")
		flags.StringVar(&f.RowNumbers, "row-numbers", "", "the flows number the rows of the nodes table, from `FIRST`: 0 or 1")
		flags.BoolVar(&f.FillDown, "fill-down", false, "give a blank origin or destination the value above it")
		flags.StringSliceVar(&f.Purposes, "purpose", nil, "keep these `PURPOSES`, such as work,study (default: all but the trip home)")
		flags.StringSliceVar(&f.Modes, "mode", nil, "keep these `MODES`, such as public or car,bicycle")
		flags.StringVar(&f.Hours, "hours", "", "keep the departures in a `PERIOD`, such as 6-9 or 7:15-9:15")
		flags.StringArrayVar(&f.where, "where", nil, "keep the rows with `COLUMN=VALUE[,VALUE...]` in a long flows table (repeats)")
		flags.StringVar(&f.Aliases, "aliases", "", "match labels to places by the table `FILE`, with the columns from and to")
		flags.BoolVar(&f.MergeSubzones, "merge-subzones", false, `join labels such as "MILANO 3" to the place named without the number`)
		flags.Float64Var(&f.DefaultPopulation, "default-population", 0, "make a place of `N` residents for each label that matches none")
		flags.BoolVar(&f.DropUnknown, "drop-unknown", false, flagUsage["drop-unknown"]+", and list them in unmatched.csv")
		flags.BoolVar(&f.ScaleFlows, "scale-flows", false, flagUsage["scale-flows"])
	}
	addText := func(value *string, name string) { flags.StringVar(value, name, "", flagUsage[name]) }
	addText(&f.Encoding, "encoding")
	addText(&f.Separator, "separator")
	addText(&f.Decimal, "decimal")
	addText(&f.Sheet, "sheet")
	return f
}

func (f *importFlags) job() (job odmatrix.Import, err error) {
	job = f.Import
	job.Columns = map[string]string{}
	for role, column := range f.columns {
		job.Columns[role] = *column
	}
	if job.Where, err = conditions("--where", f.where); err != nil {
		return job, err
	}
	if job.NodesWhere, err = conditions("--nodes-where", f.nodesWhere); err != nil {
		return job, err
	}
	job.Area, err = conditions("--area", f.area)
	return job, err
}

// conditions reads COLUMN=VALUE,VALUE. A backslash keeps a comma within a value.
func conditions(flag string, given []string) (map[string][]string, error) {
	wanted := map[string][]string{}
	for _, condition := range given {
		column, values, _ := strings.Cut(condition, "=")
		if column == "" || values == "" {
			return nil, fault.At(flag, 0, fmt.Sprintf("cannot read %q", condition), "write COLUMN=VALUE, such as province=Lodi,Cremona")
		}
		column = strings.ToLower(strings.TrimSpace(column))
		for value := range strings.SplitSeq(strings.ReplaceAll(values, `\,`, "\x00"), ",") {
			wanted[column] = append(wanted[column], strings.ReplaceAll(strings.TrimSpace(value), "\x00", ","))
		}
	}
	return wanted, nil
}

// addODOutFlags returns a function that reads the flags once they are parsed.
func addODOutFlags(cmd *cobra.Command) func() od.Output {
	shapes := cmd.Flags().String("shapes", "", flagUsage["shapes"])
	addReportFlag(cmd)
	out := addOutFlags(cmd)
	return func() od.Output { return od.Output{Dir: out.Dir, Force: out.Force, Shapes: *shapes} }
}

// madeNetwork is the summary of a network that was imported or generated into a folder.
type madeNetwork struct {
	*od.Summary
	dir string
}

// Print tells how the network was made, and how to run on it.
func (m madeNetwork) Print(w io.Writer) {
	m.PrintMade(w)
	if m.Population != nil {
		fmt.Fprintf(w, "\nTo simulate on it, give `pendolo run` --nodes %s --flows %s\n", filepath.Join(m.dir, od.NodesFile), filepath.Join(m.dir, od.FlowsFile))
	}
}
