package chart

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

// Mappable reports whether nodes can be drawn as a map: nine in ten have coordinates, and not all the same.
func Mappable(nodes []Node) bool {
	located, lon, lat := bounds(nodes)
	return 10*located >= 9*len(nodes) && (lon.low < lon.high || lat.low < lat.high)
}

func bounds(nodes []Node) (located int, lon, lat extent) {
	for _, node := range nodes {
		if node.onMap() {
			located++
			lon.add(Axis{}, node.Lon)
			lat.add(Axis{}, node.Lat)
		}
	}
	return located, lon, lat
}

func (n Node) onMap() bool { return n.Located && math.Abs(n.Lat) <= 90 && math.Abs(n.Lon) <= 360 }

// layout is the places of nodes in a drawing. Those that have none are at NaN.
type layout struct {
	points        []scene.Point
	radii         []float64
	width, height float64
	// kilometre is its length in pixels, or zero where the drawing is no map.
	kilometre float64
	outlines  outlines
	// filled, unless nil, marks the nodes that are drawn as areas without discs.
	filled []bool
}

// mapLayout uses the equirectangular projection, x = longitude × cos(middle latitude) and y = latitude, in which
// distances are true at the middle latitude.
func mapLayout(nodes []Node, areas *boundary.Map, width float64) layout {
	const kilometresPerDegree = 111.2 // of latitude
	const scaleBarRoom = 20           // pixels
	_, lon, lat := bounds(nodes)
	shapes, others := shapesOf(nodes, areas)
	framed := shapes
	// A node without an id is a group of places, whose outlines are among the others.
	if slices.ContainsFunc(nodes, func(n Node) bool { return n.ID == "" }) {
		framed = slices.Concat(shapes, others)
	}
	for _, shape := range framed {
		if box := shape.Bound(); shape != nil {
			lon.add(Axis{}, box.Left(), box.Right())
			lat.add(Axis{}, box.Bottom(), box.Top())
		}
	}
	lonScale := max(math.Cos((lat.low+lat.high)/2*math.Pi/180), 0.01)
	margin := min(0.07*width, 30)
	maxHeight := min(1.25*width, 340+9*math.Sqrt(float64(len(nodes))), 820)
	if areas != nil {
		maxHeight = max(maxHeight, min(1.25*width, 560)) // outlines need room, however few the places
	}
	zoom := min((width-2*margin)/(lonScale*(lon.high-lon.low)), (maxHeight-2*margin)/(lat.high-lat.low))
	l := layout{width: width, height: math.Ceil(zoom*(lat.high-lat.low) + 2*margin + scaleBarRoom), kilometre: zoom / kilometresPerDegree}
	middle := (lon.low + lon.high) / 2
	project := func(p orb.Point) scene.Point {
		return scene.At(width/2+zoom*lonScale*(p.Lon()-middle), margin+zoom*(lat.high-p.Lat()))
	}
	for _, node := range nodes {
		p := scene.At(math.NaN(), math.NaN())
		if node.onMap() {
			p = project(orb.Point{node.Lon, node.Lat})
		}
		l.points = append(l.points, p)
	}
	l.size(nodes, 0.6*margin)
	if areas != nil {
		halfWidth := width / 2 / (zoom * lonScale)
		view := orb.Bound{Min: orb.Point{middle - halfWidth, lat.low - margin/zoom}, Max: orb.Point{middle + halfWidth, lat.high + margin/zoom}}
		l.outlines = newOutlines(shapes, others, areas.Borders, view, project)
	}
	return l
}

// circleLayout sets nodes clockwise from the top, and leaves room for names outside.
func circleLayout(nodes []Node, width float64) layout {
	radius := min(0.27*width, 190)
	l := layout{width: width, height: math.Ceil(2*radius + 72)}
	for i := range nodes {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(nodes)))
		l.points = append(l.points, scene.At(width/2+radius*sin, l.height/2-radius*cos))
	}
	l.size(nodes, min(14, radius/9, 2.5*radius/float64(len(nodes))+1))
	return l
}

// size gives each disc an area that grows with its node's size, over a least one that shrinks in a crowd.
func (l *layout) size(nodes []Node, largest float64) {
	var sizes extent
	for _, node := range nodes {
		sizes.add(Axis{}, node.Size)
	}
	least := min(max(0.18*math.Sqrt(l.width*l.height/float64(len(nodes))), 0.8), 5, largest)
	for _, node := range nodes {
		radius := least
		if sizes.low < sizes.high && sizes.high > 0 && node.Size > 0 {
			radius = math.Sqrt(least*least + (largest*largest-least*least)*min(node.Size/sizes.high, 1))
		}
		l.radii = append(l.radii, radius)
	}
}

// shrinkFilled gives the nodes that are drawn as areas no more than a dot, beside which a name can stand.
func (l *layout) shrinkFilled() {
	l.filled = make([]bool, len(l.radii))
	for i := range l.radii {
		if l.outlines.has(i) {
			l.radii[i] = 1
			l.filled[i] = true
		}
	}
}

func (l *layout) isArea(node int) bool { return l.filled != nil && l.filled[node] }

// bySize returns the indices of the nodes that have a place, the biggest first.
func (l *layout) bySize(nodes []Node) []int {
	var order []int
	for i, p := range l.points {
		if text.Finite(p.X) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(nodes[b].Size, nodes[a].Size) })
	return order
}

// drawNames names the biggest nodes, and on a map adds a bar of known length.
func (l *layout) drawNames(s *scene.Scene, nodes []Node) {
	labels := labeller{within: scene.Rect(0, 0, l.width, l.height)}
	if l.kilometre > 0 {
		length := roundStep(l.width / 14 / l.kilometre)
		y := l.height - 9
		end := 4 + length*l.kilometre
		s.Line(scene.Paint{Stroke: mutedInk, Width: 1.2}, scene.At(4, y-4), scene.At(4, y), scene.At(end, y), scene.At(end, y-4))
		labels.place(s, text.Number(length)+" km", spot{scene.At(end+5, y-2), scene.Start})
		labels.taken = append(labels.taken, scene.Rect(0, y-6, end, y+2))
	}
	order := l.bySize(nodes)
	few := len(order) <= 40
	if few {
		for _, i := range order {
			if !l.isArea(i) {
				labels.avoid(l.points[i], 0.8*l.radii[i])
			}
		}
	}
	// In a crowd, names keep their distance, so that they spread over the map and hide little of it.
	var named []scene.Point
	for _, i := range order[:min(len(order), 60)] {
		p := l.points[i]
		near := func(q scene.Point) bool { return math.Hypot(p.X-q.X, p.Y-q.Y) < 48 }
		if !few && (len(named) >= int(l.width/55) || slices.ContainsFunc(named, near)) {
			continue
		}
		spots := around(p, l.radii[i])
		outward := func(s spot) float64 { return -math.Hypot(s.at.X-l.width/2, s.at.Y-l.height/2) }
		if few {
			slices.SortStableFunc(spots[:4], func(a, b spot) int { return cmp.Compare(outward(a), outward(b)) })
		}
		if few && l.isArea(i) {
			spots = slices.Insert(spots, 0, spot{p, scene.Middle}) // beside its centre, a name may lie on a neighbour
		}
		placed := labels.place(s, nodes[i].Name, spots...)
		if !placed && few {
			placed = labels.place(s, noteType.Shorten(nodes[i].Name, 55), spots...)
		}
		if placed {
			named = append(named, p)
		}
	}
}

// scaled returns the same drawing at another size.
func (l *layout) scaled(factor float64) layout {
	scaled := layout{width: factor * l.width, height: factor * l.height, kilometre: factor * l.kilometre, filled: l.filled}
	for i, p := range l.points {
		scaled.points = append(scaled.points, scene.At(factor*p.X, factor*p.Y))
		scaled.radii = append(scaled.radii, factor*l.radii[i])
	}
	return scaled
}
