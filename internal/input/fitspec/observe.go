package fitspec

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// Observed is an entry of observe in one region, with its data.
type Observed struct {
	Source
	Region Region
	// Values has the report of each day of the scenario, or NaN. It runs into the forecast as far as the file does.
	Values []float64
}

// On returns the report of a day, or NaN.
func (o Observed) On(day int) float64 {
	if day >= len(o.Values) {
		return math.NaN()
	}
	return o.Values[day]
}

// Source is an entry of observe: a quantity of the model, and the column that reports it.
type Source struct {
	observe.Quantity
	// Ages are those counted. Label is the expression, followed by the ages unless those are all.
	Ages  metapop.AgeSet
	Label string
	// Column is a column of the data, or an expression of columns.
	Column string
	// Reporting has the parts that are fixed.
	Reporting observe.Reporting

	// shareUnknown, unless empty, names the unknown that is the reporting share. delayUnknown tells that the delay is
	// estimated, and findsWeekdays that the factors of the weekdays come from the data.
	shareUnknown                string
	delayUnknown, findsWeekdays bool

	weight string
	// where are conditions on the rows of the data, beside those of the data section.
	where []string
	node  *yamlfile.Node
}

// Adds reports whether the regions' reports add up to a total, as counts of people do and shares do not.
func (s Source) Adds() bool {
	return s.Unit != "" || s.Events && !s.Tree.Has(expr.OpDiv)
}

func (f *Fit) readObserved() (err error) {
	f.Observed, err = f.readSeries(f.tree.Get("observe"), f.Forecast)
	if err == nil && f.Method != "" {
		f.warnOfGaps()
		f.warnOfUnassigned(f.Observed[0].Source)
	}
	return err
}

// readSeries reads a map from quantities of the model to columns, for every region, and up to so many days past the
// data that are fitted.
func (f *Fit) readSeries(node *yamlfile.Node, ahead int) (observed []Observed, err error) {
	entries, err := node.Map()
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, node.Fault("nothing is observed", "tie a compartment to a column, as in I: active")
	}
	for _, entry := range flattened(entries) {
		source, err := f.readSource(entry)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(observed, func(o Observed) bool { return o.Label == source.Label }) {
			return nil, entry.Value.Fault(source.Label+" is observed twice", "give each item of a list other ages")
		}
		for _, region := range f.Regions {
			o := Observed{Source: source, Region: region}
			if err := f.readValues(&o, ahead); err != nil {
				return nil, entry.Value.Locate(errorWithKeys(err))
			}
			observed = append(observed, o)
		}
		if source.findsWeekdays {
			if err := f.findWeekdays(observed[len(observed)-len(f.Regions):]); err != nil {
				return nil, err
			}
		}
	}
	return observed, nil
}

// flattened returns an entry for each item of a list, and the other entries as they are.
func flattened(entries []yamlfile.Entry) (flat []yamlfile.Entry) {
	for _, entry := range entries {
		if len(entry.Value.Items) == 0 {
			flat = append(flat, entry)
		}
		for _, item := range entry.Value.Items {
			flat = append(flat, yamlfile.Entry{Key: entry.Key, Value: item})
		}
	}
	return flat
}

func (f *Fit) readSource(entry yamlfile.Entry) (s Source, err error) {
	s.node = entry.Value
	if s.Quantity, err = f.readQuantity(entry.Key, entry.Value); err != nil {
		return s, err
	}
	switch entry.Value.Kind {
	case yamlfile.KindNull:
		return s, entry.Value.Fault(entry.Key+" has no column", "name one, or move it to the list report")
	case yamlfile.KindMap:
		fields := entry.Value.Object(scenario.ObservationKeys)
		fields.Text("column", &s.Column)
		fields.Formula("weight", &s.weight)
		fields.Texts("where", &s.where)
		s.Ages, err = f.Scenario.SelectAges(fields)
		fields.Check(err)
		if s.weight != "" && f.Method.Stochastic() {
			fields.Check(fields.Get("weight").Fault(fmt.Sprintf(`%s cannot use the key "weight"`, f.Method), "remove it, or fit by least squares"))
		}
		err = fields.Err()
	default:
		s.Column, err = entry.Value.Text()
	}
	s.Label = f.Label(s.Expression, s.Ages)
	if err == nil {
		err = cmp.Or(f.keepRowsOfAges(&s), f.readReporting(&s))
	}
	return s, err
}

// readQuantity reads an expression of the model's measures, variables and parameters, and of the unknowns.
func (f *Fit) readQuantity(expression string, at *yamlfile.Node) (observe.Quantity, error) {
	model := f.Scenario.Model
	quantity, err := observe.ParseQuantity(expression, model.Compartments)
	if err != nil {
		return quantity, at.Locate(err)
	}
	known := append(measure.Columns(model.Compartments), "N", "t")
	for _, formula := range slices.Concat(model.Parameters, model.Equations) {
		known = append(known, formula.Name)
	}
	known = append(known, keysOf(f.tree.Get("estimate"))...)
	for _, name := range quantity.Tree.Names() {
		if !slices.Contains(known, name) {
			return quantity, at.Fault(fmt.Sprintf("the model has nothing named %q", name), fault.Suggest(name, known))
		}
	}
	if quantity.Tree.Has(expr.OpLag) {
		return quantity, at.Fault("lag cannot be observed", "use it in the transitions or equations of the model")
	}
	return quantity, nil
}

// readValues fills in a series' data.
func (f *Fit) readValues(o *Observed, ahead int) error {
	rows, err := f.Data.series(o.Region.inData, 0, o.where...)
	if err != nil {
		return err
	}
	f.warnOfData(rows.Notes...)
	values, warnings, err := o.valuesIn(rows)
	if err != nil {
		return err
	}
	f.warnOfData(warnings...)
	o.Values = f.byDay(rows, values)
	if kind, _ := rows.Kind(o.Column); o.Events && kind == series.Cumulative && rows.Earlier(1).Len() == rows.Len() {
		// The first running total of a file takes in all earlier cases.
		o.Reporting.Backlog = text.DaysBetween(f.Scenario.Start, rows.Start)
	}
	if ahead == 0 {
		return nil
	}
	// Later days are read apart, so that neither their corrections nor their flaws reach the fit.
	if rows, err = f.Data.series(o.Region.inData, ahead, o.where...); err == nil {
		values, _, err = o.valuesIn(rows)
	}
	if err != nil {
		f.warn(fmt.Sprintf("the forecast of %s is not scored: %v", o.Expression, errorWithKeys(err)))
		return nil
	}
	o.Values = append(o.Values, f.byDay(rows, values)[f.Last+1:]...)
	return nil
}

// byDay puts the values of some rows on the scenario's days, up to the last that is fitted at least.
func (f *Fit) byDay(rows *series.Series, values []float64) []float64 {
	days := slices.Repeat([]float64{math.NaN()}, 1+max(f.Last, text.DaysBetween(f.Scenario.Start, rows.End())))
	for i, value := range values {
		days[text.DaysBetween(f.Scenario.Start, rows.Date(i))] = value
	}
	return days
}

// warnOfGaps says how many reports each entry of observe lacks.
func (f *Fit) warnOfGaps() {
	for entry := range slices.Chunk(f.Observed, len(f.Regions)) {
		var due, missing int
		example := ""
		for _, o := range entry {
			for day := f.First; day <= f.Last; day += f.Data.Period {
				due++
				if math.IsNaN(o.Values[day]) {
					missing++
					example = cmp.Or(example, o.Region.Name+" on "+text.ISODate(f.Date(day)))
				}
			}
		}
		if missing > 0 {
			f.Scenario.Warn(entry[0].node, fmt.Sprintf("%s lacks %d of %d values, such as that of %s, and the fit leaves them out", entry[0].Column, missing, due, example), "")
		}
	}
}

// valuesIn returns a source's values in some rows. Where it counts events, running totals are turned into differences.
func (s Source) valuesIn(rows *series.Series) ([]float64, []fault.Warning, error) {
	if s.Events {
		return rows.Daily(s.Column)
	}
	values, err := rows.Values(s.Column)
	return values, rows.Doubts(s.Column), err
}

// warnOfUnassigned warns of the cases that the publisher has given to no province yet.
func (f *Fit) warnOfUnassigned(s Source) {
	var names []string
	if f.Regions[0].inData == nil {
		names = f.Data.Query.Places
	}
	for _, region := range f.Regions {
		names = append(names, region.inData...)
	}
	placeholders := f.Data.File.Placeholders(names)
	if placeholders == nil {
		return
	}
	rows, err := f.Data.series(placeholders, 0, s.where...)
	if err != nil {
		return
	}
	totals, err := rows.Totals(s.Column)
	if err == nil && totals[len(totals)-1] > 0 {
		f.warn(fmt.Sprintf("on %s, %.10g cases are assigned to no province, and are left out (%s)",
			text.ISODate(f.Date(f.Last)), totals[len(totals)-1], strings.Join(placeholders, ", ")))
	}
}

func (f *Fit) warn(message string) { f.Scenario.AddWarnings(fault.Warn("", 0, message, "")) }

// warnOfData keeps warnings of the case reader, worded for a fit file.
func (f *Fit) warnOfData(warnings ...fault.Warning) {
	for _, warning := range warnings {
		f.Scenario.AddWarnings(withKeys(warning))
	}
}
