package scenario

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// TreeOf returns [Scenario.Tree] with the days, parameters, initial state, introductions, travel and migration
// of a scenario that was built on the same model and network.
func (s *Scenario) TreeOf(built *metapop.Scenario) *yamlfile.Node {
	tree := s.Tree().Without("parameters", "initial", "introduce", "travel", "migration").With("days", yamlfile.Number(float64(built.Days)))
	if parameters := s.parametersTree(built.Parameters); parameters.Given() {
		tree = tree.With("parameters", parameters)
	}
	if len(built.Initial) > 0 {
		tree = tree.With("initial", s.initialTree(built.Initial))
	}
	if len(built.Introductions) > 0 {
		tree = tree.With("introduce", s.introductionsTree(built.Introductions))
	}
	if built.Travel > 0 {
		tree = tree.With("travel", yamlfile.Map().With("probability", yamlfile.Number(built.Travel)))
	}
	if built.Migration != nil {
		strengths := yamlfile.Map()
		for _, name := range slices.Sorted(maps.Keys(built.Migration)) {
			strengths = strengths.With(name, yamlfile.Number(built.Migration[name]))
		}
		tree = tree.With("migration", strengths)
	}
	return tree
}

func (s *Scenario) parametersTree(settings []metapop.Setting) *yamlfile.Node {
	var tree *yamlfile.Node
	lists := map[string][]*yamlfile.Node{}
	// A formula that the scenario gave lives in its copy of the model, and is among no settings.
	given, _ := s.given.Get("parameters").Map() // Load has accepted it
	for _, entry := range given {
		if first := entry.Value.List()[0]; isFormula(first) {
			tree = tree.With(entry.Key, first)
			lists[entry.Key] = []*yamlfile.Node{first}
		}
	}
	for _, setting := range settings {
		name := setting.Name
		if isUnlimited(setting) {
			value := yamlfile.Number(setting.Value)
			tree = tree.With(name, value)
			lists[name] = []*yamlfile.Node{value}
		} else {
			lists[name] = append(lists[name], s.settingTree(setting))
			tree = tree.With(name, yamlfile.List(lists[name]...))
		}
	}
	return tree
}

func (s *Scenario) settingTree(setting metapop.Setting) *yamlfile.Node {
	tree := yamlfile.Map().With("value", yamlfile.Number(setting.Value))
	if setting.From > 0 {
		tree = tree.With("from", s.dayTree(setting.From))
	}
	if setting.Until > 0 {
		tree = tree.With("until", s.dayTree(setting.Until))
	}
	return s.withPlaces(tree, setting.Places...)
}

func (s *Scenario) initialTree(initial []metapop.Initial) *yamlfile.Node {
	byPlace := map[int]*yamlfile.Node{}
	for _, one := range initial {
		byPlace[one.Place] = cmp.Or(byPlace[one.Place], s.withPlaces(nil, one.Place)).With(one.Compartment, yamlfile.Number(one.Count))
	}
	if len(s.Network.Places()) == 1 {
		return byPlace[0]
	}
	list := yamlfile.List()
	for _, place := range slices.Sorted(maps.Keys(byPlace)) {
		list.Items = append(list.Items, byPlace[place])
	}
	return list
}

func (s *Scenario) introductionsTree(introductions []metapop.Introduction) *yamlfile.Node {
	list := yamlfile.List()
	for _, one := range introductions {
		list.Items = append(list.Items, s.withPlaces(nil, one.Place).With("compartment", yamlfile.Text(one.Compartment)).
			With("count", yamlfile.Number(one.Count)).With("day", s.dayTree(one.Day)))
	}
	return list
}

func (s *Scenario) dayTree(day int) *yamlfile.Node {
	if s.Start.IsZero() {
		return yamlfile.Number(float64(day))
	}
	return yamlfile.Text(text.ISODay(s.Start, day))
}

// withPlaces adds the key place or places, unless the network has only one.
func (s *Scenario) withPlaces(tree *yamlfile.Node, places ...int) *yamlfile.Node {
	ids := yamlfile.List()
	for _, place := range places {
		ids.Items = append(ids.Items, yamlfile.Text(s.Network.Places()[place].ID))
	}
	switch {
	case len(places) == 0 || len(s.Network.Places()) == 1:
		return tree
	case len(places) == 1:
		return tree.With("place", ids.Items[0])
	}
	return tree.With("places", ids)
}
