package fitspec

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/format/schema"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
)

// Fitted names the fitted scenario among its what-ifs.
const Fitted = "fitted"

// A what-if's name must be safe as that of a file.
const longestName = 100

var whatIfName = regexp.MustCompile(`^[\pL\d][\pL\d_.-]*$`)

var whatIfKeys = slices.Concat(scenario.Keys().Only("parameters", "introduce", "interventions", "migration", "vaccination", "shift"), schema.Keys{
	schema.Optional("initial", schema.OneOrMore(schema.MapOf(scenario.PlacesType)), "Counts on day 0. The first compartment may be: rest."),
})

// WhatIf is the fitted scenario with some changes.
type WhatIf struct {
	Name string
	*scenario.Scenario
}

// checkWhatIfs tries them on the scenario as it is known, so that a slip does not wait for the fit.
func (f *Fit) checkWhatIfs() error {
	_, err := f.WhatIfs(f.Scenario.Scenario)
	return err
}

// WhatIfs lays each entry of the key what_if over the fitted scenario.
func (f *Fit) WhatIfs(fitted *metapop.Scenario) (whatIfs []WhatIf, err error) {
	entries, err := f.tree.Get("what_if").Map()
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		same := func(other WhatIf) bool { return strings.EqualFold(other.Name, entry.Key) }
		if len(entry.Key) > longestName || !whatIfName.MatchString(entry.Key) || same(WhatIf{Name: Fitted}) || slices.ContainsFunc(whatIfs, same) {
			return nil, entry.Value.Fault(fmt.Sprintf("%q cannot name a what-if", entry.Key),
				`give it a short name of its own, in letters, digits and hyphens, other than "`+Fitted+`"`)
		}
		tree, err := f.changed(*fitted, entry.Value)
		if err != nil {
			return nil, entry.Value.Locate(err)
		}
		s, err := scenario.Load(tree, scenario.Options{Reuse: f.Scenario})
		if err != nil {
			return nil, entry.Value.Locate(err)
		}
		whatIfs = append(whatIfs, WhatIf{entry.Key, s})
	}
	return whatIfs, nil
}

// changed returns the file of a scenario with some changes. Whatever is a list comes after what the scenario
// has, so that a value for some days or places leaves the fitted ones in force elsewhere.
func (f *Fit) changed(s metapop.Scenario, changes *yamlfile.Node) (*yamlfile.Node, error) {
	if err := changes.Object(whatIfKeys).Err(); err != nil {
		return nil, err
	}
	initial, err := f.restore(&s, changes.Get("initial").List())
	if err != nil {
		return nil, err
	}
	tree := f.Scenario.TreeOf(&s)
	extend := func(key string, items []*yamlfile.Node) {
		if items != nil {
			tree = tree.With(key, yamlfile.List(slices.Concat(tree.Get(key).List(), items)...))
		}
	}
	extend("initial", initial)
	extend("introduce", changes.Get("introduce").List())
	extend("interventions", changes.Get("interventions").List())
	for _, key := range []string{"migration", "vaccination", "shift"} {
		if node := changes.Get(key); node != nil {
			tree = tree.With(key, node)
		}
	}
	entries, err := changes.Get("parameters").Map()
	for _, entry := range entries {
		value := entry.Value
		if items := value.List(); len(items) > 0 && items[0].Kind == yamlfile.KindMap {
			value = yamlfile.List(slices.Concat(tree.Get("parameters").Get(entry.Key).List(), items)...)
		}
		tree = tree.With("parameters", tree.Get("parameters").With(entry.Key, value))
	}
	return tree, err
}

// restore acts on "S: rest", which makes the first compartment the rest of the population again, and returns
// the initial counts that are left.
func (f *Fit) restore(s *metapop.Scenario, items []*yamlfile.Node) (left []*yamlfile.Node, err error) {
	for _, item := range items {
		at := slices.IndexFunc(item.Entries, func(e yamlfile.Entry) bool {
			return slices.Index(s.Model.Compartments, e.Key) == 0 && e.Value.Value == "rest"
		})
		if at < 0 {
			left = append(left, item)
			continue
		}
		places, err := f.Scenario.Places(item.Part(scenario.PlaceKeys))
		if err != nil {
			return nil, err
		}
		s.Initial = slices.DeleteFunc(slices.Clone(s.Initial), func(in metapop.Initial) bool {
			return in.Compartment == s.Model.Compartments[0] && (places == nil || slices.Contains(places, in.Place))
		})
		others := *item
		others.Entries = slices.Delete(slices.Clone(item.Entries), at, at+1)
		if len(others.Without("place", "places").Entries) > 0 {
			left = append(left, &others)
		}
	}
	return left, nil
}
