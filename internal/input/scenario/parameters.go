package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

var parametersKey = schema.Optional("parameters", schema.MapOf(schema.OneOrMore(schema.Either(schema.Formula, schema.Object(parameterKeys)))),
	"Values that replace the model's: a number, a formula, or a list of values for some periods, places and ages.")

var parameterKeys = slices.Concat(schema.Keys{
	schema.Optional("value", schema.Number, "The parameter's value."),
	schema.Optional("column", schema.Text, "In place of a value: the column of the nodes table that has each place's."),
	schema.Optional("by_age", schema.MapOf(schema.Number), "In place of a value: one for each of some bands. An age group gets the mean among its people."),
	AgesKey,
}, PeriodKeys, PlaceKeys)

// readParameters takes for each parameter a number, a formula, a setting with a period and places, or a list
// of those.
func (s *Scenario) readParameters(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if err := s.check(entry.Value, metapop.Scenario{Parameters: []metapop.Setting{{Name: entry.Key}}}); err != nil {
			return err
		}
		if len(entry.Value.List()) == 0 {
			return entry.Value.Fault(fmt.Sprintf("parameter %s has no value", entry.Key), "give it one, or remove it")
		}
		for i, item := range entry.Value.List() {
			switch {
			case item.Kind == yamlfile.KindMap:
				err = s.readSetting(entry.Key, item)
			case i == 0:
				err = s.readValue(entry.Key, item)
			default:
				err = fault.New(fmt.Sprintf("a later value of %s has no period, places or ages, so it would hide those before it", entry.Key),
					"write it as {value: 0.2, from: 30}")
			}
			if err != nil {
				return item.Locate(err)
			}
		}
	}
	return nil
}

// isFormula tells a value that uses other parameters, or cannot be read, from a number.
func isFormula(node *yamlfile.Node) bool {
	text, err := node.Formula()
	if err != nil {
		return false
	}
	tree, err := expr.Parse(text)
	return err != nil || tree.Op != expr.OpNumber
}

// readValue sets a parameter everywhere and always.
func (s *Scenario) readValue(name string, node *yamlfile.Node) (err error) {
	if isFormula(node) {
		s.Model, err = s.Model.WithParameter(name, node.Value)
		return err
	}
	value, err := node.Number()
	s.Parameters = append(s.Parameters, metapop.Setting{Name: name, Value: value})
	return err
}

func (s *Scenario) readSetting(name string, node *yamlfile.Node) error {
	setting := metapop.Setting{Name: name}
	f := node.Object(parameterKeys)
	f.Number("value", &setting.Value)
	if given := slices.DeleteFunc([]string{"value", "column", "by_age"}, func(key string) bool { return f.Get(key) == nil }); len(given) != 1 {
		f.Check(fault.New(fmt.Sprintf("a setting of %s needs either a value or a column, or values by_age", name), "give one of them"))
	}
	var err error
	setting.Period, err = s.Period(f)
	f.Check(err)
	setting.Places, err = s.Places(f)
	f.Check(err)
	setting.Ages, err = s.SelectAges(f)
	f.Check(err)
	if f.Err() != nil {
		return f.Err()
	}
	if column := f.Get("column"); column != nil {
		return column.Locate(s.setFromColumn(setting, column))
	}
	if byAge := f.Get("by_age"); byAge != nil {
		return byAge.Locate(s.setByAge(setting, byAge))
	}
	s.Parameters = append(s.Parameters, setting)
	return nil
}

// setFromColumn adds one setting for each value in a column of the nodes table.
func (s *Scenario) setFromColumn(setting metapop.Setting, column *yamlfile.Node) error {
	name, err := column.Text()
	if err != nil {
		return err
	}
	cells, cellOf, err := s.Network.Groups(name)
	if err != nil {
		return err
	}
	holders := make([][]int, len(cells))
	for _, place := range s.orAll(setting.Places) {
		holders[cellOf[place]] = append(holders[cellOf[place]], place)
	}
	for i, places := range holders {
		if places == nil {
			continue
		}
		// A rate has no thousands, so a comma in it is a decimal one.
		if setting.Value, err = yamlfile.Scalar(strings.Replace(cells[i], ",", ".", 1)).Number(); err != nil {
			return fault.New(fmt.Sprintf("%s has %q in the column %s, which is no number", s.label(places[0]), cells[i], name),
				"mend the nodes table, or limit the setting to some places")
		}
		setting.Places = places
		s.Parameters = append(s.Parameters, setting)
	}
	return nil
}
