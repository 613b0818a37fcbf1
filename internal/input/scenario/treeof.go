package scenario

import (
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/odmatrix"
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
	return s.withAges(s.withPlaces(tree, setting.Places...), setting.Ages)
}

func (s *Scenario) initialTree(initial []metapop.Initial) *yamlfile.Node {
	type who struct {
		place int
		ages  metapop.AgeSet
	}
	list := yamlfile.List()
	indexOf := map[who]int{}
	for _, one := range slices.SortedStableFunc(slices.Values(initial), func(a, b metapop.Initial) int { return a.Place - b.Place }) {
		i, listed := indexOf[who{one.Place, one.Ages}]
		if !listed {
			i = len(list.Items)
			indexOf[who{one.Place, one.Ages}] = i
			list.Items = append(list.Items, s.withAges(s.withPlaces(nil, one.Place), one.Ages))
		}
		list.Items[i] = list.Items[i].With(one.Compartment, yamlfile.Number(one.Count))
	}
	if len(s.Network.Places()) == 1 && len(list.Items) == 1 {
		return list.Items[0]
	}
	return list
}

func (s *Scenario) introductionsTree(introductions []metapop.Introduction) *yamlfile.Node {
	list := yamlfile.List()
	for _, one := range introductions {
		list.Items = append(list.Items, s.withAges(s.withPlaces(nil, one.Place), one.Ages).With("compartment", yamlfile.Text(one.Compartment)).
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

// DrawnTree returns an entry of the key draw that takes a setting's value from a table. The setting's name is that of a
// parameter, or ends in [InitialSuffix].
func (s *Scenario) DrawnTree(setting metapop.Setting, table string) *yamlfile.Node {
	return s.settingTree(setting).Without("value").With("parameter", yamlfile.Text(setting.Name)).With("file", yamlfile.Text(table))
}

// SelectingGroups returns a scenario's tree with its places selected by a column, if the nodes are the groups of that
// column, as provinces made from communes are. On the communes, "place: Bergamo" would be the town, where
// "places: {province: Bergamo}" is still the province. Introductions stay as they are, since each place selected gets the
// whole count.
func (s *Scenario) SelectingGroups(tree *yamlfile.Node) *yamlfile.Node {
	column := s.groupedColumn()
	if column == "" {
		return tree
	}
	byColumn := func(selection *yamlfile.Node) *yamlfile.Node {
		places, err := s.Select(selection)
		if err != nil {
			return selection // it is a day, or the header of a column
		}
		ids := s.withPlaces(nil, places...).Entries[0].Value
		return yamlfile.Map().With(column, ids)
	}
	rewrite := func(node *yamlfile.Node) *yamlfile.Node {
		for _, key := range PlaceKeys.Names() {
			if selection := node.Get(key); selection != nil && byColumn(selection) != selection {
				node = node.Without(key).With("places", byColumn(selection))
			}
		}
		if links := node.Get("links"); links != nil {
			node = node.Without("links").With("links", selectingEnds(links, byColumn))
		}
		return node
	}
	for _, key := range []string{"parameters", "initial", "interventions", "draw"} {
		if node := tree.Get(key); node != nil {
			tree = tree.With(key, node.Rewrite(rewrite))
		}
	}
	return tree
}

// selectingEnds rewrites the places at the ends of a selection of links.
func selectingEnds(links *yamlfile.Node, rewrite func(*yamlfile.Node) *yamlfile.Node) *yamlfile.Node {
	return links.Rewrite(func(node *yamlfile.Node) *yamlfile.Node {
		for _, key := range []string{"from", "to"} {
			if end := node.Get(key); end != nil {
				node = node.Without(key).With(key, rewrite(end))
			}
		}
		if ends := node.Get("between").List(); len(ends) == 2 {
			node = node.Without("between").With("between", yamlfile.List(rewrite(ends[0]), rewrite(ends[1])))
		}
		return node
	})
}

// groupedColumn returns a column in which each of several nodes has its own id, or "".
func (s *Scenario) groupedColumn() string {
	places := s.Network.Places()
	for _, column := range s.Network.Columns() {
		differs := func(place odmatrix.Place) bool { return place.Columns[column] != place.ID }
		// The column data names places of a case file.
		if len(places) > 1 && column != dataKey.Name && !slices.ContainsFunc(places, differs) {
			return column
		}
	}
	return ""
}
