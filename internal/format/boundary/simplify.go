package boundary

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"
)

// resolution is the number of distinguishable points across a map. Outlines move by less than one.
const resolution = 2200

// Map is areas with fewer points, and the lines that part their groups.
type Map struct {
	Areas []Area
	// Borders lie between areas of different groups.
	Borders []orb.LineString
}

// NewMap simplifies some areas, of which there is at least one.
//
// Simplifying each outline alone would open gaps between neighbours. So outlines are cut into arcs at the junctions
// where neighbours change, and each arc is simplified once for both its sides, by the method of Douglas and Peucker.
func NewMap(areas []Area) *Map {
	box := areas[0].Shape.Bound()
	for _, area := range areas {
		box = box.Union(area.Shape.Bound())
	}
	tolerance := max(box.Right()-box.Left(), box.Top()-box.Bottom()) / resolution
	c := cutter{junctions: findJunctions(areas), simplifier: simplify.DouglasPeucker(tolerance), arcs: map[[2]orb.Point]arc{}}
	m := &Map{}
	for _, area := range areas {
		shape := area.Shape.Clone()
		for _, polygon := range shape {
			for i, ring := range polygon {
				polygon[i] = c.simplifyRing(ring, area.Group)
			}
		}
		area.Shape = shape
		m.Areas = append(m.Areas, area)
	}
	m.Borders = c.borders
	return m
}

func before(a, b orb.Point) bool { return slices.Compare(a[:], b[:]) < 0 }

// findJunctions returns the points that have different neighbours in different rings.
func findJunctions(areas []Area) map[orb.Point]bool {
	junctions := map[orb.Point]bool{}
	neighbours := map[orb.Point][2]orb.Point{}
	visit := func(ring orb.Ring) {
		last := len(ring) - 1 // repeats the first
		for i, p := range ring[:last] {
			pair := [2]orb.Point{ring[(i+last-1)%last], ring[i+1]}
			if before(pair[1], pair[0]) {
				pair[0], pair[1] = pair[1], pair[0]
			}
			if known, seen := neighbours[p]; !seen {
				neighbours[p] = pair
			} else if known != pair {
				junctions[p] = true
			}
		}
	}
	for _, area := range areas {
		for _, polygon := range area.Shape {
			for _, ring := range polygon {
				visit(ring)
			}
		}
	}
	return junctions
}

// cutter cuts rings into arcs, and remembers each arc by its first two points.
type cutter struct {
	junctions  map[orb.Point]bool
	simplifier *simplify.DouglasPeuckerSimplifier
	arcs       map[[2]orb.Point]arc
	borders    []orb.LineString
}

// arc is a simplified line, with the group of the first area that it bounded.
type arc struct {
	line  orb.LineString
	group string
}

func (c *cutter) simplifyRing(ring orb.Ring, group string) orb.Ring {
	points := ring[:len(ring)-1]
	start := slices.IndexFunc(points, func(p orb.Point) bool { return c.junctions[p] })
	if start < 0 {
		// An enclave and the hole that holds it must start at the same point.
		start = slices.Index(points, slices.MinFunc(points, func(a, b orb.Point) int { return slices.Compare(a[:], b[:]) }))
	}
	points = slices.Concat(points[start:], points[:start+1])
	simple := orb.Ring{points[0]}
	from := 0
	for to := 1; to < len(points); to++ {
		if c.junctions[points[to]] || to == len(points)-1 {
			simple = append(simple, c.simplifyArc(orb.LineString(points[from:to+1]), group)[1:]...)
			from = to
		}
	}
	return simple
}

func (c *cutter) simplifyArc(line orb.LineString, group string) orb.LineString {
	last := len(line) - 1
	if other, shared := c.arcs[[2]orb.Point{line[last], line[last-1]}]; shared {
		c.noteBorder(other, group)
		backwards := other.line.Clone()
		backwards.Reverse()
		return backwards
	}
	key := [2]orb.Point{line[0], line[1]}
	if other, shared := c.arcs[key]; shared {
		c.noteBorder(other, group)
		return other.line
	}
	simple := c.simplifier.LineString(line.Clone())
	c.arcs[key] = arc{simple, group}
	return simple
}

func (c *cutter) noteBorder(other arc, group string) {
	if other.group != group {
		c.borders = append(c.borders, other.line)
	}
}
