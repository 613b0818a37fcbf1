package fitspec

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

const (
	// Everywhere names the whole network in results.
	Everywhere = "total"
	// dataColumn is the column of a nodes table that names a node's places in the data file.
	dataColumn = "data"
)

// region is a part of the network that has data of its own.
type region struct {
	name string
	// places is nil for the whole network.
	places []int
	// inData are its places in the data file; nil means those of the data section.
	inData []string
}

// readRegions divides the network as the data do: by the scenario's groups, or else by node. It stays whole
// if the data section names a place, or the file has only one.
func (f *Fit) readRegions() error {
	places := f.Scenario.Network.Places()
	by := f.tree.Get("by")
	if len(places) == 1 || f.Data.Query.Places != nil || !f.Data.File.HasPlaces() || by != nil && f.Scenario.By == "" {
		f.regions = []region{{name: Everywhere}}
		return nil
	}
	if f.Scenario.By == "" {
		if err := f.reload(f.tree.With("by", yamlfile.Text("node"))); err != nil {
			return err
		}
	}
	s := f.Scenario
	f.regions = make([]region, len(s.GroupNames))
	for place, group := range s.Groups {
		f.regions[group].places = append(f.regions[group].places, place)
	}
	for i := range f.regions {
		r := &f.regions[i]
		names := []string{s.GroupNames[i]}
		if p := places[r.places[0]]; s.By == "node" {
			names = []string{p.Name, p.ID}
		}
		r.name = names[0]
		if slices.ContainsFunc(f.regions[:i], func(other region) bool { return other.name == r.name }) {
			r.name = s.GroupNames[i]
			names = names[1:]
		}
		for _, place := range r.places {
			if name := places[place].Columns[dataColumn]; name != "" && !slices.Contains(r.inData, name) {
				r.inData = append(r.inData, name)
			}
		}
		if found := slices.IndexFunc(names, f.Data.File.Has); r.inData == nil && found >= 0 {
			r.inData = names[found : found+1]
		}
		if r.inData == nil {
			return f.tree.Get("data").Locate(fault.New(fmt.Sprintf("%s has no place %q", f.Data.File.Paths[0], r.name),
				`give its name there in a column "data" of the nodes table, group the nodes with by, or name one place under data`))
		}
	}
	return nil
}

// PlaceName names a set of places of the problem in results.
func (f *Fit) PlaceName(places []int) string {
	if places == nil {
		return Everywhere
	}
	if i := slices.IndexFunc(f.regions, func(r region) bool { return slices.Equal(r.places, places) }); i >= 0 {
		return f.regions[i].name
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
