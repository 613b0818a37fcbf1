package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// maxVariables is far more names than a folder's name has room for.
const maxVariables = 100

var (
	placeholder  = regexp.MustCompile(`\$[A-Za-z][A-Za-z0-9_]*`)
	variableName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
)

// variable is a name that a sweep gives several values. The file says $name where they belong.
type variable struct {
	name   string
	node   *yamlfile.Node
	values []string
}

// Value is the value of a swept variable in one arm, as the file spells it.
type Value struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// readSweep adds the variables of a sweep key to those known already.
func readSweep(known []variable, sweep *yamlfile.Node) ([]variable, error) {
	entries, err := sweep.Map()
	if err != nil {
		return nil, err
	}
	if count := len(known) + len(entries); count > maxVariables {
		return nil, sweep.Fault(fmt.Sprintf("%d names are swept, and the limit is %d", count, maxVariables), "sweep fewer")
	}
	known = slices.Clone(known)
	for _, entry := range entries {
		name := strings.TrimPrefix(entry.Key, "$")
		switch {
		case !variableName.MatchString(name):
			return nil, entry.Value.Fault(fmt.Sprintf("a swept value cannot be called %.60q", entry.Key),
				"give it a name of letters, digits and _, such as strength, and write $strength where its values belong")
		case slices.Contains(slices.Concat(armColumns, effectColumns), strings.ToLower(name)):
			return nil, entry.Value.Fault(fmt.Sprintf("comparison.csv has a column %q already", name), "give the swept value another name")
		case slices.ContainsFunc(known, func(v variable) bool { return strings.EqualFold(v.name, name) }):
			return nil, entry.Value.Fault(fmt.Sprintf("%q is swept twice", name), "give one of them another name")
		}
		values, err := scenario.Values(entry.Value)
		if err != nil {
			return nil, err
		}
		known = append(known, variable{name, entry.Value, values})
	}
	return known, nil
}

// mentioned returns those of the variables that a tree uses. It refuses a value that is nothing but an
// unknown $name.
func mentioned(variables []variable, tree *yamlfile.Node) (used []variable, err error) {
	var known []string
	for _, v := range variables {
		known = append(known, "$"+v.name)
	}
	found := map[string]bool{}
	tree.Rewrite(func(node *yamlfile.Node) *yamlfile.Node {
		for _, name := range placeholder.FindAllString(node.Value, -1) {
			found[name] = true
			if err == nil && name == node.Value && !slices.Contains(known, name) {
				remedy := fmt.Sprintf("add sweep: {%s: [...]}", name[1:])
				if nearest, ok := fault.Nearest(name, known); ok {
					remedy = fmt.Sprintf("did you mean %s?", nearest)
				}
				err = node.Fault(fmt.Sprintf("no sweep gives values to %s", name), remedy)
			}
		}
		return node
	})
	return slices.DeleteFunc(slices.Clone(variables), func(v variable) bool { return !found["$"+v.name] }), err
}

// combinations lists every choice of a value for each variable; the last varies fastest.
func combinations(variables []variable) ([][]Value, error) {
	all := [][]Value{nil}
	for _, v := range variables {
		if len(all)*len(v.values) > maxArms {
			return nil, tooManyArms(v.node)
		}
		var longer [][]Value
		for _, chosen := range all {
			for _, value := range v.values {
				longer = append(longer, append(slices.Clone(chosen), Value{v.name, value}))
			}
		}
		all = longer
	}
	return all, nil
}

// substitute returns the tree with the values in the place of their $names.
func substitute(tree *yamlfile.Node, values []Value) *yamlfile.Node {
	return tree.Rewrite(func(node *yamlfile.Node) *yamlfile.Node {
		whole := node.Value
		node.Value = placeholder.ReplaceAllStringFunc(whole, func(name string) string {
			i := slices.IndexFunc(values, func(v Value) bool { return v.Name == name[1:] })
			if i < 0 {
				return name
			}
			value := values[i].Value
			// Inside a formula, 1/3 must stay one number.
			if _, err := yamlfile.Scalar(value).Number(); err == nil && name != whole && strings.ContainsAny(value, "+-*/^") {
				return "(" + value + ")"
			}
			return value
		})
		return node
	})
}
