// Package boundary reads the outlines of places, and prepares them for maps.
//
// [Read] gives the features of a GeoJSON or TopoJSON file (read.go, topojson.go). [Join] finds which of them belongs to
// each place (join.go). The joined [Area] values go into a result folder as GeoJSON (store.go), and [NewMap] thins them
// out for drawing and finds the borders between groups (simplify.go).
package boundary

import "github.com/paulmach/orb"

// Area is the outline of one place, in degrees of longitude and latitude.
type Area struct {
	ID, Name string
	// Group is the place's province or the like, or empty.
	Group string
	Shape orb.MultiPolygon
}
