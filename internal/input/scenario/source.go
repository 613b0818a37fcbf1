package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
)

var (
	whereKey = schema.Optional("where", schema.Either(schema.OneOrMore(schema.Text), schema.MapOf(schema.OneOrMore(schema.Text))),
		"Conditions on the rows, such as area=LOM or {area: LOM}.")
	bandsKey = schema.Optional("bands", schema.Either(schema.Choice(slices.Sorted(maps.Keys(ages.Published))...), schema.ListOf(schema.Text)),
		"The table's age bands, where it does not label them: the ages at which they begin, or a publisher's.")
)

// columnsKey declares the key columns of a table whose columns have some meanings.
func columnsKey(meanings ...string) schema.Key {
	var keys schema.Keys
	for _, meaning := range meanings {
		keys = append(keys, schema.Optional(meaning, schema.OneOrMore(schema.Text), "The column's header. Several columns of numbers are added up."))
	}
	return schema.Optional("columns", schema.Object(keys), "The columns to read, where their headers do not tell: "+strings.Join(meanings, ", ")+".")
}

// asMap returns the map that a bare path stands for.
func asMap(node *yamlfile.Node, key string) *yamlfile.Node {
	if node.Kind == yamlfile.KindMap {
		return node
	}
	expanded := yamlfile.Map().With(key, node)
	expanded.Position = node.Position
	return expanded
}

// readTableOptions reads the [TableKeys] and the [DatesKey].
func readTableOptions(f *yamlfile.Fields) (options table.Options) {
	f.Text("encoding", &options.Encoding)
	f.Text("separator", &options.Separator)
	f.Text("decimal", &options.Decimal)
	f.Text("sheet", &options.Sheet)
	f.Text("dates", &options.Dates)
	return options
}

// optionsAsKeys spells the options of a message as keys of the table that a key names. Left alone they would become
// flags, which describe the network's tables.
func optionsAsKeys(key string) func(*fault.Error) *fault.Error {
	return func(message *fault.Error) *fault.Error {
		if len(message.SubjectsOf(fault.KindOption)) == 0 {
			return message
		}
		message = message.Respelled(func(option string) string { return option + ":" })
		return message.WithAside("a key beside file, in " + key + ": {file: ...}")
	}
}

// readSource reads the keys that describe a table by age. The table stands under a key, and its columns have some meanings.
func (s *Scenario) readSource(f *yamlfile.Fields, key string, meanings []string) (ages.Source, error) {
	source := ages.Source{Options: readTableOptions(f), Columns: map[string][]string{}}
	source.Warn = func(warning fault.Warning) { s.AddWarnings(optionsAsKeys(key)(warning)) }
	columns, err := f.Get("columns").Map()
	f.Check(err)
	for _, entry := range columns {
		if !slices.Contains(meanings, entry.Key) {
			f.Check(entry.Value.Fault(fmt.Sprintf("a column cannot stand for %.60q", entry.Key), fault.Suggest(entry.Key, meanings)))
		}
		source.Columns[entry.Key], err = entry.Value.Texts()
		f.Check(err)
	}
	source.Where, err = readConditions(f.Get("where"))
	f.Check(err)
	if bands := f.Get("bands"); bands != nil {
		var published bool
		source.Bands, published = ages.Published[strings.ToLower(bands.Value)]
		if !published {
			source.Bands, err = readAgeGroups(bands)
			f.Check(err)
		}
	}
	if f.Err() != nil {
		return source, f.Err()
	}
	source.Path, err = s.Input(f.Get("file"))
	return source, err
}

// readConditions reads column=value, a list of those, or a map of columns to values. Values of one column are alternatives.
func readConditions(node *yamlfile.Node) (conditions []ages.Condition, err error) {
	add := func(column string, values ...string) {
		i := slices.IndexFunc(conditions, func(c ages.Condition) bool { return c.Column == column })
		if i < 0 {
			conditions = append(conditions, ages.Condition{Column: column, Values: values})
		} else {
			conditions[i].Values = append(conditions[i].Values, values...)
		}
	}
	for _, item := range node.List() {
		for _, entry := range item.Entries {
			values, err := entry.Value.Texts()
			if err != nil {
				return nil, err
			}
			add(entry.Key, values...)
		}
		if item.Kind != yamlfile.KindMap {
			column, value, found := strings.Cut(item.Value, "=")
			if !found {
				return nil, item.Fault(fmt.Sprintf("%.60q is no condition", item.Value), "write it as COLUMN=VALUE")
			}
			add(strings.TrimSpace(column), strings.TrimSpace(value))
		}
	}
	return conditions, nil
}
