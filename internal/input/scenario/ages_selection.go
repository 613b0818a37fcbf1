package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// AgesKey is the key that [Scenario.SelectAges] reads.
var AgesKey = schema.Optional("ages", agesType, "Some age groups, such as 60-69 or 70+. Default: all.")

var agesType = schema.OneOrMore(schema.Text)

// SelectAges reads the [AgesKey] of a map. Without it, all ages are selected.
func (s *Scenario) SelectAges(f *yamlfile.Fields) (metapop.AgeSet, error) {
	if node := f.Get("ages"); node != nil {
		return s.selectAges(node)
	}
	// A key left empty must not come to mean everyone.
	if empty := f.Empty("ages"); empty != nil {
		return s.selectAges(empty)
	}
	return metapop.AgeSet{}, nil
}

// selectAges reads a band that is made of whole groups, or a list of those.
func (s *Scenario) selectAges(node *yamlfile.Node) (metapop.AgeSet, error) {
	labels, err := node.Texts()
	switch {
	case err != nil:
		return metapop.AgeSet{}, err
	case len(labels) == 1 && text.Fold(labels[0]) == "all":
		return metapop.AgeSet{}, nil
	case s.Ages == nil:
		return metapop.AgeSet{}, node.Fault("some ages are selected, and the scenario has none", "add ages: {table: FILE}")
	case len(labels) == 0:
		return metapop.AgeSet{}, node.Fault("no age is selected", fmt.Sprintf("name some of %v", s.ageGroups))
	}
	var selected []int
	for _, label := range labels {
		groups, err := s.ageGroups.Select(label)
		if err != nil {
			return metapop.AgeSet{}, node.Locate(err)
		}
		selected = append(selected, groups...)
	}
	slices.Sort(selected)
	selected = slices.Compact(selected)
	if len(selected) == s.Ages.Count() {
		return metapop.AgeSet{}, nil
	}
	return metapop.SelectAges(selected...), nil
}

// withAges adds the key ages, unless all are selected.
func (s *Scenario) withAges(tree *yamlfile.Node, selected metapop.AgeSet) *yamlfile.Node {
	if selected.All() {
		return tree
	}
	labels := yamlfile.List()
	for age := range selected.Among(s.Ages.Count()) {
		labels.Items = append(labels.Items, yamlfile.Text(s.Ages.Labels[age]))
	}
	if len(labels.Items) == 1 {
		return tree.With("ages", labels.Items[0])
	}
	return tree.With("ages", labels)
}

// AgesLabel names some ages for a reader, as 0-19 or 20-39 and 60+. It is empty for all.
func (s *Scenario) AgesLabel(selected metapop.AgeSet) string {
	if selected.All() {
		return ""
	}
	var labels []string
	var band ages.Band
	for age := range selected.Among(s.Ages.Count()) {
		next := s.ageGroups.Bands[age]
		switch {
		case s.ageGroups.Named:
			labels = append(labels, s.Ages.Labels[age])
		case labels != nil && band.Until == next.From:
			band.Until = next.Until
			labels[len(labels)-1] = band.String()
		default:
			band = next
			labels = append(labels, band.String())
		}
	}
	return strings.Join(labels, " and ")
}

// BandsWithin returns those of some labels whose ages are all selected, and refuses one that has only some of them.
// It passes over labels that are no ages, such as unknown.
func (s *Scenario) BandsWithin(selected metapop.AgeSet, labels []string) (inside []string, err error) {
	for _, label := range labels {
		band, err := s.ageGroups.Band(label)
		if err != nil {
			continue
		}
		var in, out bool
		for age, group := range s.ageGroups.Bands {
			if band.From < group.Until && group.From < band.Until {
				in = in || selected.Has(age)
				out = out || !selected.Has(age)
			}
		}
		if in && out {
			return nil, fault.New(fmt.Sprintf("the data's band %s lies partly among the ages %s", label, s.AgesLabel(selected)), "select ages that are made of its bands")
		}
		if in {
			inside = append(inside, label)
		}
	}
	return inside, nil
}

// ResidentsAged returns the residents of a place who are of some ages.
func (s *Scenario) ResidentsAged(place int, selected metapop.AgeSet) (people float64) {
	if selected.All() {
		return s.Network.Places()[place].Population
	}
	return countAged(s.Ages, place, selected)
}

func countAged(table *metapop.Ages, place int, selected metapop.AgeSet) (people float64) {
	for age := range selected.Among(table.Count()) {
		people += float64(table.Residents[place][age])
	}
	return people
}

// shareAlsoAged returns the share of a place's residents of some ages who are also among some other ages.
func shareAlsoAged(table *metapop.Ages, place int, selected, other metapop.AgeSet) float64 {
	if other.All() {
		return 1
	}
	both := 0.0
	for age := range selected.Among(table.Count()) {
		if other.Has(age) {
			both += float64(table.Residents[place][age])
		}
	}
	return both / max(countAged(table, place, selected), 1)
}
