package scenario

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
)

// The keys data and observe tie a scenario to a case file. They change no realization. This package only keeps them:
// package fitspec reads them, for a fit and for the commands that draw the data over their curves.
var (
	dataKey    = schema.Optional("data", schema.Either(schema.Path, schema.Object(DataKeys)), "The case file: its path, or a map that has it.")
	observeKey = schema.Optional("observe", schema.MapOf(schema.Either(schema.Formula, schema.OneOrMore(schema.Object(ObservationKeys)))),
		"Quantities of the model, such as new_I, each with the column that reports it, or with a list of those for different ages.")
)

// DataKeys are those of the key data.
var DataKeys = slices.Concat(schema.Keys{
	schema.Required("file", schema.Path, "The case file."),
	schema.Optional("place", schema.OneOrMore(schema.Text), "The place of the file to take."),
	schema.Optional("places", schema.OneOrMore(schema.Text), "The places of the file to take."),
	schema.Optional("from", schema.Date, "The first date. Default: the file's."),
	schema.Optional("to", schema.Date, "The last date. Default: the file's."),
	schema.Optional("where", schema.OneOrMore(schema.Text), "Conditions on the rows, such as sex=F. Other strata are summed."),
	schema.Optional("as_of", schema.Date, "Take the data as they stood on this date."),
	schema.Optional("counts", schema.Choice("daily", "cumulative"), "What the numbers are, where their column's name does not tell."),
	schema.Optional("negatives", schema.Choice("zero", "spread", "abs", "refuse"), "What to do about a negative count. Default: zero."),
	schema.Optional("fill_missing", schema.Bool, "Take a day without a count as a day without change. Default: leave it out."),
	schema.Optional("date_column", schema.Text, "The column of the dates."),
	schema.Optional("place_column", schema.Text, "The column of the places."),
	schema.Optional("vintage_column", schema.Text, "The column of the dates on which rows were published."),
	schema.Optional("line_list", schema.Bool, "Count each row as one case."),
	schema.Optional("sum_rows", schema.Bool, "Add up all the rows of a date."),
	DatesKey,
}, TableKeys)

// ReportingKeys say how a quantity reaches the data.
var ReportingKeys = schema.Keys{
	schema.Optional("reporting", schema.Formula, "The share that is reported, or in a fit the name of an unknown. Default: 1."),
	schema.Optional("delay", schema.Either(schema.Int, prior.Type(prior.Keys)), "The days until the report: a whole number, or a distribution. Default: 0."),
	schema.Optional("weekdays", schema.Either(schema.Choice("estimate"), schema.ListOf(schema.Number)),
		"A factor for the reports of each weekday, from Monday, or estimate."),
}

// ObservationKeys are those of an entry of the key observe.
var ObservationKeys = slices.Concat(schema.Keys{
	schema.Required("column", schema.Formula, "The column of the case file, or an expression of columns."),
	schema.Optional("weight", schema.Formula, "For least squares: a number or an expression of columns. 0 leaves a day out."),
	AgesKey,
	schema.Optional("where", schema.OneOrMore(schema.Text), "Further conditions on the rows of the case file, such as age=80+."),
}, ReportingKeys)

// readData records the case file among the inputs. One that cannot be read is left for its reader to report.
func (s *Scenario) readData(node *yamlfile.Node) error {
	if node.Kind == yamlfile.KindMap {
		node = node.Get("file")
	}
	if node != nil {
		_, _ = s.Input(node)
	}
	return nil
}

func (*Scenario) readObserve(node *yamlfile.Node) error {
	_, err := node.Map()
	return err
}

// Observations returns a map of the keys data and observe, as far as they are given.
func (s *Scenario) Observations() *yamlfile.Node {
	tree := *s.copied(nil, dataKey.Name, observeKey.Name)
	tree.Position = s.given.Position
	return &tree
}
