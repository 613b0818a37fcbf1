package fitspec

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/text"
)

// Overlay reads the keys data and observe of a scenario that is not fitted, for a command that draws the data over its
// curves. The result has no method and no unknowns, and is nil without those keys.
//
// The data change no result. So a file that cannot be read or matched to the scenario is only a warning, and the result is
// then nil too: a fitted scenario must still run on other nodes, or on another computer.
func Overlay(s *scenario.Scenario) (*Fit, error) {
	f := &Fit{Scenario: s, tree: s.Observations()}
	data := f.tree.Get("data")
	switch {
	case data == nil && f.tree.Get("observe") == nil:
		return nil, nil
	case data == nil || f.tree.Get("observe") == nil:
		return nil, f.tree.Entries[0].Value.Fault("the keys data and observe go together", "give both, as in data: cases.csv and observe: {new_I: cases}")
	case s.Start.IsZero():
		return nil, data.Fault("the data have dates, and the scenario has none", "add start, the date of day 0")
	}
	if err := DataSection(data).Object(scenario.DataKeys).Err(); err != nil {
		return nil, data.Locate(err)
	}
	if err := f.matchData(); err != nil {
		s.Warn(data, fmt.Sprintf("the data are not drawn: %v", err), "")
		return nil, nil
	}
	if err := cmp.Or(f.readObserved(), f.checkMeasures()); err != nil {
		return nil, f.tree.Locate(err)
	}
	return f, nil
}

// matchData reads the data that lie within the scenario's days, and finds their regions.
func (f *Fit) matchData() (err error) {
	if f.Data, err = readData(f.tree.Get("data")); err != nil {
		return err
	}
	query := &f.Data.Query
	period := f.Data.Period
	f.First = text.DaysBetween(f.Scenario.Start, query.From)
	if f.First < 0 {
		f.First = (f.First%period + period) % period
	}
	f.Last = min(text.DaysBetween(f.Scenario.Start, query.To), f.Scenario.Days)
	if f.Last < f.First {
		return fault.New(fmt.Sprintf("they run from %s to %s, outside the scenario", text.ISODate(query.From), text.ISODate(query.To)), "")
	}
	f.Last -= (f.Last - f.First) % period
	f.Forecast = f.Scenario.Days - f.Last
	query.From = f.Date(f.First)
	query.To = f.Date(f.Last)
	if f.Scenario.By == "" {
		f.Regions = []Region{wholeNetwork}
		return nil
	}
	if query.Places != nil && f.matchChosenGroups() == nil {
		return nil
	}
	f.Regions = nil
	if f.matchAllGroups() == nil {
		return nil
	}
	// The groups are not those of the data, whose sum may be of a larger area than the network.
	return fault.New(fmt.Sprintf("the file does not have a place for each %s", f.Scenario.By), "group the places as it does with by, or name its places under data")
}

// checkMeasures refuses a quantity that the rows of a realization are not enough for.
func (f *Fit) checkMeasures() error {
	for _, o := range f.Observed {
		if name := f.foreignName(o.Tree); name != "" {
			return o.node.Fault(fmt.Sprintf("only least squares can observe the parameter or variable %s", name),
				"use compartments, new_X and N, with numbers or with unknowns of their own")
		}
	}
	return nil
}

// foreignName returns a name of an expression that is no measure, N, t or unknown of the observations, or "".
func (f *Fit) foreignName(tree *expr.Node) string {
	known := append(measure.Columns(f.Scenario.Model.Compartments), "N", "t")
	for _, name := range tree.Names() {
		if !slices.Contains(known, name) && !f.estimates(name) {
			return name
		}
	}
	return ""
}

// FittedTree completes the tree of a fitted scenario. It selects provinces as provinces, and adds the data, so that run
// and solve draw them. constants has the estimate of each unknown of the observations. A quantity that needs any other
// name than those and the measures is left out.
func (f *Fit) FittedTree(tree *yamlfile.Node, constants map[string]float64) *yamlfile.Node {
	var observations *yamlfile.Node
	lists := map[string][]*yamlfile.Node{}
	for _, o := range f.Observed {
		needsOthers := slices.ContainsFunc(append(o.Tree.Names(), o.shareUnknown), func(name string) bool {
			_, known := constants[name]
			return f.estimates(name) && !known
		})
		// The regions share one entry.
		if o.Region.Row != f.Regions[0].Row || needsOthers || f.foreignName(o.Tree) != "" {
			continue
		}
		entry := yamlfile.Map().With("column", yamlfile.Text(o.Column))
		for _, key := range []string{"ages", "where"} {
			if node := o.node.Get(key); node != nil {
				entry = entry.With(key, node)
			}
		}
		for _, key := range scenario.ReportingKeys.Names() {
			if node := f.reportingNode(&o.Source, key); node != nil {
				entry = entry.With(key, node)
			}
		}
		if o.shareUnknown != "" {
			entry = entry.With(reportingKey, yamlfile.Number(min(max(constants[o.shareUnknown], leastShare), 1)))
		}
		if o.delayUnknown {
			entry = entry.With(delayKey, yamlfile.Number(constants[delayKey]))
		}
		expression := substituted(o.Expression, constants)
		lists[expression] = append(lists[expression], entry)
		if len(lists[expression]) > 1 {
			entry = yamlfile.List(lists[expression]...)
		}
		observations = observations.With(expression, entry)
	}
	tree = f.Scenario.SelectingGroups(tree.Without("data", "observe"))
	if observations == nil {
		return tree
	}
	// Later reports show what the fit did not see.
	return tree.With("data", f.Data.tree().Without("to")).With("observe", observations)
}

var identifier = regexp.MustCompile(`[\pL\d_.]+`)

// substituted writes numbers in place of some names of an expression.
func substituted(expression string, constants map[string]float64) string {
	return identifier.ReplaceAllStringFunc(expression, func(name string) string {
		if value, ok := constants[name]; ok {
			return strconv.FormatFloat(value, 'g', 6, 64)
		}
		return name
	})
}
