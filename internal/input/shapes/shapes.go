// Package shapes joins a file of boundaries to the places of a network, for a scenario or an od command.
package shapes

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Shapes are the outlines of a network's places. The zero value has none.
type Shapes struct {
	// GeoJSON is what a result folder stores.
	GeoJSON []byte
	// Network is the one given, in which a place without coordinates now has the centre of its outline.
	Network  *mobility.Network
	Warnings []fault.Warning
}

// Read joins a file to a network, as [boundary.Join] does. Borders will part the groups of the column by or, where
// that is every place or none, the provinces.
func Read(path, property string, network *mobility.Network, by string) (Shapes, error) {
	if by == "" || by == "node" {
		by = "province"
	}
	// Places without that column have no groups.
	groups, groupOf, _ := network.Groups(by)
	var places []boundary.Place
	for i, p := range network.Places() {
		place := boundary.Place{ID: p.ID, Name: p.Name}
		if groupOf != nil {
			place.Group = groups[groupOf[i]]
		}
		if p.Located {
			place.Centre = &orb.Point{p.Lon, p.Lat}
		}
		places = append(places, place)
	}
	joined, err := boundary.Join(path, property, places)
	if err != nil {
		return Shapes{}, err
	}
	located, err := locate(network, joined.Areas)
	return Shapes{GeoJSON: boundary.Encode(joined.Areas), Network: located, Warnings: joined.Warnings}, err
}

func locate(network *mobility.Network, areas []boundary.Area) (*mobility.Network, error) {
	places := slices.Clone(network.Places())
	changed := false
	for i := range places {
		if place := &places[i]; !place.Located && areas[i].Shape != nil {
			centre := areas[i].Centre()
			place.Lon, place.Lat = centre.Lon(), centre.Lat()
			place.Located = true
			changed = true
		}
	}
	if !changed {
		return network, nil
	}
	var flows []odmatrix.Flow
	for _, link := range network.Links() {
		flows = append(flows, odmatrix.Flow{Origin: places[link.Home].ID, Destination: places[link.Work].ID, Count: float64(link.Commuters)})
	}
	return mobility.New(places, flows)
}
