package scenario

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// The built-in example: ten cases in Milano.
const (
	examplePlace = "Milano"
	exampleCases = 10
)

// Override returns the tree with the keys of another in place of its own. Parameters are replaced one by one,
// a parameter that is set everywhere is no longer drawn, and one way to give the network displaces the others.
func Override(tree, overrides *yamlfile.Node) *yamlfile.Node {
	if tree.Given() && tree.Kind != yamlfile.KindMap {
		return tree // for Load to refuse
	}
	own := tree.Get("parameters")
	switch {
	case overrides.Get("nodes") != nil:
		tree = tree.Without(sourceKeys...)
	case overrides.Get("network") != nil || overrides.Get("population") != nil:
		tree = tree.Without(networkKeys.Names()...)
	}
	for _, entry := range overrides.Entries {
		value := entry.Value
		if old := tree.Get(entry.Key); entry.Key == "parameters" && old != nil && old.Kind == yamlfile.KindMap {
			for _, parameter := range value.Entries {
				old = old.With(parameter.Key, parameter.Value)
			}
			value = old
		}
		tree = tree.Without(entry.Key).With(entry.Key, value)
	}
	drawn := tree.Get("draw")
	set := overrides.Get("parameters")
	if drawn != nil && set != nil && overrides.Get("draw") == nil {
		for _, parameter := range set.Entries {
			if setsEverywhere(parameter, own) {
				drawn = withoutDrawsOf(drawn, parameter.Key)
			}
		}
		tree = tree.Without("draw").With("draw", drawn)
	}
	return tree
}

// setsEverywhere reports whether a parameter's new value is one for everywhere and always. It is not if it only adds some
// periods or places to the scenario's own.
func setsEverywhere(parameter yamlfile.Entry, own *yamlfile.Node) bool {
	items := parameter.Value.List()
	return len(items) > 0 && items[0].Kind != yamlfile.KindMap && !slices.Contains(own.Get(parameter.Key).List(), items[0])
}

// withoutDrawsOf drops the entry of that name, and those that take the parameter from a table: they are its estimates.
func withoutDrawsOf(drawn *yamlfile.Node, parameter string) *yamlfile.Node {
	kept := *drawn.Without(parameter)
	kept.Entries = slices.DeleteFunc(kept.Entries, func(e yamlfile.Entry) bool {
		named := e.Value.Get("parameter")
		return named != nil && named.Value == parameter && e.Value.Get("file") != nil
	})
	return &kept
}

// Example completes a scenario that comes from flags alone. Unless they give a network it runs on the built-in
// one, and unless they introduce cases there, it starts from ten in Milano.
func Example(tree *yamlfile.Node) (*yamlfile.Node, error) {
	if slices.ContainsFunc([]string{"nodes", "flows", "population"}, func(key string) bool { return tree.Get(key) != nil }) {
		return tree, nil
	}
	s := newScenario(tree)
	if err := s.readModel(); err != nil || len(s.Model.Compartments) == 0 {
		return tree, err
	}
	if tree.Get("network") == nil {
		tree = tree.With("network", yamlfile.Text(builtinNetwork))
	}
	if tree.Get("introduce") != nil || len(s.Model.Infected) == 0 {
		return tree, nil
	}
	compartment := s.Model.Infected[max(slices.Index(s.Model.Infected, "I"), 0)]
	return tree.With("introduce", yamlfile.List(yamlfile.Map().With("place", yamlfile.Text(examplePlace)).
		With("compartment", yamlfile.Text(compartment)).With("count", yamlfile.Number(exampleCases)))), nil
}
