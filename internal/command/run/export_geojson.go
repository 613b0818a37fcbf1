package run

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/store/results"
)

type feature struct {
	Type string `json:"type"`
	ID   string `json:"id"`
	// Geometry is null for a place without coordinates, as RFC 7946 has it.
	Geometry   json.RawMessage            `json:"geometry"`
	Properties map[string]json.RawMessage `json:"properties"`
}

type point struct {
	Type        string     `json:"type"`
	Coordinates [2]float64 `json:"coordinates"`
}

// GeoJSON prepares a folder's table of places as their outlines or, failing that, as points. Its other columns
// become their properties.
func GeoJSON(dir string) (Export, error) {
	m, err := results.ReadManifest(dir)
	if err == nil && !slices.Contains(m.Files, "places.csv") {
		return Export{}, fault.At(dir, 0, "the results have no table of places", "name a folder that pendolo run wrote")
	}
	outlines := map[string]json.RawMessage{}
	if slices.Contains(m.Files, results.ShapesFile) {
		areas, err := boundary.ReadAreas(filepath.Join(dir, results.ShapesFile))
		if err != nil {
			return Export{}, err
		}
		for _, area := range areas {
			outlines[area.ID], _ = json.Marshal(area.Geometry()) // its numbers are finite
		}
	}
	var features []feature
	size := 0
	err = results.ReadTable(dir, "places", func(r *results.Reader) bool {
		if r.Has("lat") {
			f := newFeature(r)
			if outline, ok := outlines[f.ID]; ok {
				f.Geometry = outline
			}
			features = append(features, f)
			size += 450 + len(f.Geometry)
		}
		return true
	})
	if err != nil {
		return Export{}, err
	}
	if !slices.ContainsFunc(features, func(f feature) bool { return f.Geometry != nil }) {
		return Export{}, fault.At(dir, 0, "the places have no coordinates", "give the nodes table the columns lat and lon")
	}
	const name = "places.geojson"
	return Export{Size: results.Size{Name: name, Bytes: int64(size)}, Write: func(_ context.Context, out *results.Folder) error {
		return out.WriteFile(name, func(w io.Writer) error {
			return json.NewEncoder(w).Encode(struct {
				Type     string    `json:"type"`
				Features []feature `json:"features"`
			}{"FeatureCollection", features})
		})
	}}, nil
}

func newFeature(r *results.Reader) feature {
	f := feature{Type: "Feature", ID: r.Text("id"), Properties: map[string]json.RawMessage{}}
	lat := r.Float("lat")
	lon := r.Float("lon")
	if !math.IsNaN(lat + lon) {
		f.Geometry, _ = json.Marshal(point{"Point", [2]float64{math.Remainder(lon, 360), lat}})
	}
	for _, column := range r.Header {
		// A missing number cannot be marshalled, which leaves nil, and that is written as null.
		switch column {
		case "lat", "lon":
		case "id", "name", "group":
			f.Properties[column], _ = json.Marshal(r.Text(column))
		default:
			f.Properties[column], _ = json.Marshal(r.Float(column))
		}
	}
	return f
}
