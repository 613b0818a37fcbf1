package mobility

import (
	"container/heap"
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

// EffectiveDistances returns each place's effective distance from the nearest of some places, or +Inf
// where no path leads. It is the shortest path when a link has the length 1 - log(share), where share is
// the link's part of all the commuters who leave its home (Brockmann and Helbing, Science 342, 2013).
// Epidemics tend to arrive in this order.
func (n *Network) EffectiveDistances(from ...int) []float64 {
	distances := make([]float64, len(n.places))
	for i := range distances {
		distances[i] = math.Inf(1)
	}
	var queue frontier
	for _, place := range from {
		distances[place] = 0
		queue = append(queue, reached{place, 0})
	}
	// Dijkstra's method on the links as they are stored: building a general graph would take far longer.
	for len(queue) > 0 {
		nearest := heap.Pop(&queue).(reached)
		if nearest.distance > distances[nearest.place] {
			continue
		}
		links := n.LinksFrom(nearest.place)
		leaving := float64(commutersOn(links))
		for _, link := range links {
			if nearest.distance+1 >= distances[link.Work] {
				continue
			}
			if distance := nearest.distance + effectiveLength(link, leaving); distance < distances[link.Work] {
				distances[link.Work] = distance
				heap.Push(&queue, reached{link.Work, distance})
			}
		}
	}
	return distances
}

// effectiveLength is the length of a link whose home so many commuters leave.
func effectiveLength(link Link, leaving float64) float64 {
	return 1 - math.Log(float64(link.Commuters)/leaving)
}

func commutersOn(links []Link) int {
	total := 0
	for _, link := range links {
		total += link.Commuters
	}
	return total
}

type reached struct {
	place    int
	distance float64
}

// frontier is a heap of places, the nearest first.
type frontier []reached

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reached)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
