package fitspec

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
)

// dataColumn is the column of a nodes table that names a node's places in the data file.
const dataColumn = "data"

// Region is a part of the network that has data of its own: a group of the scenario, or the whole.
type Region struct {
	Name string
	// Places is nil for the whole network.
	Places []int
	// Row numbers it as the engines do: 0 is the whole network, and 1+g is group g.
	Row int

	// inData are its places in the data file; nil means those of the data section.
	inData []string
}

var wholeNetwork = Region{Name: text.Total}

// readRegions matches groups to places of the data. Several places under data are summed by least squares, and choose
// among the groups under the stochastic methods. ABC alone never divides a network by node unless it is asked to.
func (f *Fit) readRegions() error {
	if f.Method == ABC && f.Data.File.HasPlaces() || f.Method == Ensemble && f.Data.Query.Places != nil || f.Method == ABC && f.Scenario.By == "" {
		return f.matchChosenGroups()
	}
	return f.matchAllGroups()
}

// matchAllGroups divides the network as the data do: by the scenario's groups, or else by node. It stays whole
// if the data section names a place, or the file has only one.
func (f *Fit) matchAllGroups() error {
	places := f.Scenario.Network.Places()
	byTotal := f.tree.Get("by") != nil && f.Scenario.By == ""
	if len(places) == 1 || f.Data.Query.Places != nil || !f.Data.File.HasPlaces() || byTotal {
		f.Regions = []Region{wholeNetwork}
		return nil
	}
	if f.Scenario.By == "" {
		if err := f.loadScenario(f.tree.With("by", yamlfile.Text("node"))); err != nil {
			return err
		}
	}
	for _, r := range f.groups() {
		names := []string{r.Name}
		if place := places[r.Places[0]]; f.Scenario.By == "node" {
			names = []string{place.Name, place.ID}
		}
		// Of two nodes with one name, the later goes by its id.
		if slices.ContainsFunc(f.Regions, func(other Region) bool { return other.Name == names[0] }) {
			names = names[1:]
		} else {
			r.Name = names[0]
		}
		r.inData = f.namesInData(r, names)
		if r.inData == nil {
			return f.tree.Get("data").Fault(fmt.Sprintf("%s has no place %q", f.Data.File.Paths[0], r.Name),
				`give its name there in a column "data" of the nodes table, group the nodes with by, or name one place under data; `+
					"the file has "+text.FirstFew(f.Data.File.Places(), 5))
		}
		f.Regions = append(f.Regions, r)
	}
	return nil
}

// namesInData returns a region's places in the case file: those that the nodes table gives, or else the first of
// some names that the file has.
func (f *Fit) namesInData(r Region, names []string) (inData []string) {
	for _, place := range r.Places {
		name := f.Scenario.Network.Places()[place].Columns[dataColumn]
		if name != "" && !slices.Contains(inData, name) {
			inData = append(inData, name)
		}
	}
	if found := slices.IndexFunc(names, f.Data.File.Has); inData == nil && found >= 0 {
		return names[found : found+1]
	}
	return inData
}

// matchChosenGroups matches the scenario's groups to the file's places by name: all of them, or those that the data
// section names.
func (f *Fit) matchChosenGroups() error {
	s := f.Scenario
	if s.By == "" {
		f.Regions = []Region{wholeNetwork}
		return nil
	}
	names := s.GroupNames
	if f.Data.Query.Places != nil {
		names = f.Data.Query.Places
	}
	data := f.tree.Get("data")
	groups := f.groups()
	for _, name := range names {
		group := slices.IndexFunc(groups, func(r Region) bool { return text.Key(r.Name) == text.Key(name) })
		switch {
		case group < 0:
			return data.Fault(fmt.Sprintf("the network has no %s %q", s.By, name), fault.Suggest(name, s.GroupNames)+`; "by: total" matches the places' sum`)
		case !f.Data.File.Has(name):
			return data.Fault(fmt.Sprintf("the file has no counts for the %s %q", s.By, name),
				`list the places to match under data, spell them alike in both tables, or match their sum with "by: total"`)
		}
		groups[group].inData = []string{name}
		f.Regions = append(f.Regions, groups[group])
	}
	return nil
}

// groups returns a region for each group of the scenario.
func (f *Fit) groups() []Region {
	s := f.Scenario
	regions := make([]Region, len(s.GroupNames))
	for group, name := range s.GroupNames {
		regions[group] = Region{Name: name, Row: 1 + group}
	}
	for place, group := range s.Groups {
		regions[group].Places = append(regions[group].Places, place)
	}
	return regions
}

// PlaceName names a set of places in results.
func (f *Fit) PlaceName(places []int) string {
	if places == nil {
		return text.Total
	}
	if i := slices.IndexFunc(f.Regions, func(r Region) bool { return slices.Equal(r.Places, places) }); i >= 0 {
		return f.Regions[i].Name
	}
	name := f.Scenario.Network.Places()[places[0]].Name
	if len(places) > 1 {
		name += fmt.Sprintf(" and %d more", len(places)-1)
	}
	return name
}

// placesOf spells out the nil that stands for the whole network.
func (f *Fit) placesOf(places []int) []int {
	if places == nil {
		for place := range f.Scenario.Network.Places() {
			places = append(places, place)
		}
	}
	return places
}
