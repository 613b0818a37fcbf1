package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/xy"

	"github.com/pendolo/pendolo/internal/text"
)

// isFeature reports whether an object is a feature of GeoJSON (RFC 7946) or a geometry of TopoJSON.
func isFeature(members []member) bool {
	kind := find(members, "type").text()
	return kind == "Feature" || kind != "" && (find(members, "properties").isObject() || find(members, "arcs").isArray())
}

// setFeature makes a row of a feature's properties. It adds the feature's id, and the centroid of its geometry as lat
// and lon, unless the properties have their own.
func (t *jsonTable) setFeature(row *record, members []member) {
	properties := find(members, "properties").children()
	has := func(names ...string) bool {
		return slices.ContainsFunc(properties, func(m member) bool { return slices.Contains(names, text.Fold(m.key)) })
	}
	t.setAll(row, "", properties)
	if id := find(members, "id"); id.value != nil && !has("id") {
		t.set(row, FeatureID, id.text())
	}
	if lon, lat, ok := centroid(find(members, "geometry")); ok && !has("lat", "latitude", "latitudine") {
		t.set(row, "lat", strconv.FormatFloat(lat, 'f', 6, 64))
		t.set(row, "lon", strconv.FormatFloat(lon, 'f', 6, 64))
	}
}

// FeatureID is the column that holds the ids of a map's features, as opposed to their properties.
const FeatureID = "feature_id"

// centroid returns the centre of a geometry, if it has one and its coordinates may be degrees.
func centroid(geometry member) (lon, lat float64, ok bool) {
	var shape geom.T
	if geojson.Unmarshal(geometry.value, &shape) != nil || shape == nil || shape.Empty() {
		return 0, 0, false
	}
	// The library panics on a ring of fewer than four points. Such a shape has no centre.
	defer func() { _ = recover() }()
	centre, err := xy.Centroid(shape)
	if err != nil {
		return 0, 0, false
	}
	return centre.X(), centre.Y(), math.Abs(centre.X()) <= 360 && math.Abs(centre.Y()) <= 90
}
