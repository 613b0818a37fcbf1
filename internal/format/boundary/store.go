package boundary

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Geometry is an outline as GeoJSON writes it.
type Geometry struct {
	Type        string           `json:"type"`
	Coordinates orb.MultiPolygon `json:"coordinates"`
}

// Geometry returns the area's outline to a millionth of a degree, which is about 10 cm. As RFC 7946 asks, outer rings
// run counterclockwise and holes clockwise.
func (a Area) Geometry() Geometry {
	round := func(x float64) float64 { return math.Round(x*1e6) / 1e6 }
	shape := a.Shape.Clone()
	for _, polygon := range shape {
		for i, ring := range polygon {
			for j, p := range ring {
				ring[j] = orb.Point{round(p.X()), round(p.Y())}
			}
			if outer := i == 0; outer != (ring.Orientation() == orb.CCW) {
				ring.Reverse()
			}
		}
	}
	return Geometry{"MultiPolygon", shape}
}

type storedFeature struct {
	Type       string            `json:"type"`
	Properties map[string]string `json:"properties"`
	Geometry   Geometry          `json:"geometry"`
}

// Encode returns the areas that have a shape as GeoJSON, with the properties id, name and group.
func Encode(areas []Area) []byte {
	var features []storedFeature
	for _, a := range areas {
		if a.Shape != nil {
			features = append(features, storedFeature{"Feature", map[string]string{"id": a.ID, "name": a.Name, "group": a.Group}, a.Geometry()})
		}
	}
	// Read has checked that all coordinates are finite, so this cannot fail.
	data, _ := json.Marshal(struct {
		Type     string          `json:"type"`
		Features []storedFeature `json:"features"`
	}{"FeatureCollection", features})
	return data
}

// ReadAreas reads a file that holds what [Encode] returned.
func ReadAreas(path string) ([]Area, error) {
	layers, err := Read(path)
	var areas []Area
	for _, f := range slices.Concat(layers...) {
		areas = append(areas, Area{f.Properties["id"], f.Properties["name"], f.Properties["group"], f.Shape})
	}
	return areas, err
}
