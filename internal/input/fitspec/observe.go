package fitspec

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// source tells how to get a quantity of the model from the data.
type source struct {
	expression, column, weight string
	// daily tells that the quantity counts each day's entries, so that running totals need differences.
	daily bool
}

func (f *Fit) readObservations() (err error) {
	if f.Problem.Observations, err = f.observations(f.tree.Get("observe"), f.Problem.Forecast); err != nil {
		return err
	}
	if err := f.startFromData(); err != nil {
		return err
	}
	for _, node := range f.tree.Get("report").List() {
		expression, err := node.Text()
		if err == nil {
			_, err = f.readExpression(expression, node)
		}
		if err != nil {
			return err
		}
		for _, r := range f.regions {
			f.Problem.Observations = append(f.Problem.Observations, calibrate.Observation{Expression: expression, Places: r.places})
		}
		if len(f.regions) > 1 && f.Unit(expression) != "" {
			f.Problem.Observations = append(f.Problem.Observations, calibrate.Observation{Expression: expression})
		}
	}
	return nil
}

// Unit returns that of a valid expression that sums multiples of compartments, or of entries into them,
// and else "".
func (f *Fit) Unit(expression string) string {
	node, _ := expr.Parse(expression)
	unit := "People"
	sum := len(node.Names()) > 0
	node.Walk(func(n *expr.Node) {
		compartment, entries := strings.CutPrefix(n.Name, "new_")
		if entries {
			unit = "People a day"
		}
		people := n.Op == expr.OpName && (n.Name == "N" || slices.Contains(f.Scenario.Model.Compartments, compartment))
		scaled := n.Op == expr.OpMul && (n.Args[0].Op == expr.OpNumber || n.Args[1].Op == expr.OpNumber)
		sum = sum && (people || scaled || n.Op == expr.OpNumber || n.Op == expr.OpAdd || n.Op == expr.OpSub)
	})
	if !sum {
		return ""
	}
	return unit
}

// readExpression checks a quantity of the model, and reports whether it counts entries.
func (f *Fit) readExpression(expression string, at *yamlfile.Node) (daily bool, err error) {
	node, err := expr.Parse(expression)
	if err != nil {
		return false, at.Locate(err)
	}
	f.blame(at, "^"+expression+" on day")
	for _, name := range node.Names() {
		f.blame(at, "named "+strconv.Quote(name))
		compartment, entries := strings.CutPrefix(name, "new_")
		daily = daily || entries && slices.Contains(f.Scenario.Model.Compartments, compartment)
	}
	return daily, nil
}

// observations reads a map from quantities of the model to columns, for every region.
func (f *Fit) observations(node *yamlfile.Node, ahead int) (observations []calibrate.Observation, err error) {
	entries, err := node.Map()
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, node.Fault("nothing is observed", "tie a compartment to a column, as in I: active")
	}
	for _, entry := range entries {
		s, err := f.readSource(entry)
		if err != nil {
			return nil, err
		}
		for _, r := range f.regions {
			o, err := f.observe(s, r, ahead)
			if err != nil {
				return nil, entry.Value.Locate(RemedyWithKeys(err))
			}
			observations = append(observations, o)
		}
	}
	return observations, nil
}

func (f *Fit) readSource(entry yamlfile.Entry) (s source, err error) {
	s.expression = entry.Key
	if s.daily, err = f.readExpression(entry.Key, entry.Value); err != nil {
		return s, err
	}
	switch entry.Value.Kind {
	case yamlfile.KindNull:
		return s, entry.Value.Fault(entry.Key+" has no column", "name one, or move it to the list report")
	case yamlfile.KindMap:
		fields := entry.Value.Fields("column", "weight")
		fields.Require("column")
		fields.Text("column", &s.column)
		fields.Formula("weight", &s.weight)
		return s, fields.Err()
	}
	s.column, err = entry.Value.Text()
	return s, err
}

func (f *Fit) observe(s source, r region, ahead int) (calibrate.Observation, error) {
	o := calibrate.Observation{Expression: s.expression, Places: r.places}
	series, err := f.Data.Series(r.inData, 0)
	if err != nil {
		return o, err
	}
	NoteData(f.Scenario, series.Notes...)
	if o.Values, err = f.values(series, s); err != nil {
		return o, err
	}
	if o.Weights, err = f.weights(series, s, o.Values); err != nil {
		return o, err
	}
	// Later days are read apart, so that neither their corrections nor their flaws reach the fit.
	if ahead > 0 {
		var later []float64
		if series, err = f.Data.Series(r.inData, ahead); err == nil {
			later, err = f.values(series, s)
		}
		if err != nil {
			Note(f.Scenario, fmt.Sprintf("the forecast of %s is not scored: %v", s.expression, err))
		}
		o.Values = append(o.Values, later[min(len(later), len(o.Values)):]...)
	}
	before := DaysBetween(f.Scenario.Start, f.Data.Query.From)
	o.Values = append(slices.Repeat([]float64{math.NaN()}, before), o.Values...)
	if o.Weights != nil {
		after := slices.Repeat(o.Weights[len(o.Weights)-1:], len(o.Values)-before-len(o.Weights))
		o.Weights = slices.Concat(slices.Repeat(o.Weights[:1], before), o.Weights, after)
	}
	return o, nil
}

func (f *Fit) values(series *series.Series, s source) ([]float64, error) {
	if !s.daily {
		return series.Values(s.column)
	}
	daily, warnings, err := series.Daily(s.column)
	NoteData(f.Scenario, warnings...)
	return daily, err
}

// weights multiplies those of the key weights by the observation's own. It returns nil if all are 1.
func (f *Fit) weights(series *series.Series, s source, values []float64) ([]float64, error) {
	if s.weight == "" && f.Weights == "equal" {
		return nil, nil
	}
	weights := slices.Repeat([]float64{1}, len(values))
	if number, err := yamlfile.Scalar(s.weight).Number(); err == nil {
		weights = slices.Repeat([]float64{number}, len(values))
	} else if s.weight != "" {
		if weights, err = series.Values(s.weight); err != nil {
			return nil, err
		}
	}
	meanSquare := 0.0
	for _, value := range values {
		meanSquare += value * value / float64(len(values))
	}
	for day, value := range values {
		if weights[day] < 0 {
			return nil, fault.New(fmt.Sprintf("the weight of %s is %g on %s", s.expression, weights[day], spell(series.Date(day))), "give weights of 0 or more")
		}
		switch f.Weights {
		case "series":
			weights[day] /= max(1, meanSquare)
		case "relative":
			weights[day] /= max(1, value*value)
		}
	}
	return weights, nil
}

// startFromData gives each compartment or variable that is observed by itself its value on the first day.
// The key initial comes later, and so overrides it. The first compartment stays the rest of the population.
func (f *Fit) startFromData() error {
	var items []*yamlfile.Node
	model := f.Scenario.Model
	for _, o := range f.Problem.Observations {
		name := strings.TrimSpace(o.Expression)
		if !f.isState(name) || slices.Index(model.Compartments, name) == 0 || math.IsNaN(o.Values[0]) || f.isGiven(name, o.Places) {
			continue
		}
		value := yamlfile.Number(o.Values[0])
		value.Position = f.tree.Get("observe").Get(o.Expression).Position
		item := yamlfile.Map()
		if o.Places != nil {
			ids := yamlfile.List()
			for _, place := range o.Places {
				ids.Items = append(ids.Items, yamlfile.Text(f.Scenario.Network.Places()[place].ID))
			}
			item = item.With("places", ids)
		}
		items = append(items, item.With(name, value))
	}
	if items == nil {
		return nil
	}
	return f.reload(f.tree.Without("initial").With("initial", yamlfile.List(append(items, f.tree.Get("initial").List()...)...)))
}

// isGiven reports whether the scenario itself starts a compartment or variable in every one of some places.
func (f *Fit) isGiven(name string, places []int) bool {
	left := slices.Clone(f.placesOf(places))
	for _, in := range f.Scenario.Initial {
		if in.Compartment == name {
			left = slices.DeleteFunc(left, func(place int) bool { return place == in.Place })
		}
	}
	return len(left) == 0
}
