package mobility

import (
	"math"

	"github.com/pendolo/pendolo/odmatrix"
)

// earthRadius is the mean radius, in kilometres.
const earthRadius = 6371.0088

// Distance returns the great-circle distance between two places in kilometres, or NaN if either has no
// coordinates.
func Distance(a, b odmatrix.Place) float64 {
	if !a.Located || !b.Located {
		return math.NaN()
	}
	return pointOf(&a).distance(pointOf(&b))
}

// point is a place on the unit sphere.
type point struct{ x, y, z float64 }

func pointOf(place *odmatrix.Place) point {
	sinLat, cosLat := math.Sincos(place.Lat * math.Pi / 180)
	sinLon, cosLon := math.Sincos(place.Lon * math.Pi / 180)
	return point{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// distance is the arc over the chord c between two points: 2 R asin(c/2).
func (p point) distance(q point) float64 {
	dx := p.x - q.x
	dy := p.y - q.y
	dz := p.z - q.z
	half := math.Sqrt(dx*dx+dy*dy+dz*dz) / 2
	// Below 130 km three terms of the arcsine's series are exact to 1e-13, and much faster.
	if square := half * half; square < 1e-4 {
		return 2 * earthRadius * half * (1 + square*(1.0/6+square*3.0/40))
	}
	return 2 * earthRadius * math.Asin(min(half, 1))
}
