package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxEdges is the most links drawn.
	maxEdges = 2500
	// fewEdges is the most links that get arrows.
	fewEdges = 150
)

// Linked returns the network without the nodes that no edge touches, so that its map shows only the part at stake.
// A node's size becomes the weight of its edges, so the hubs are the ones named.
func (c Network) Linked() Network {
	all := c.Nodes
	c.Nodes = nil
	c.Edges = slices.Clone(c.Edges)
	index := map[int]int{}
	keep := func(node int) int {
		if _, kept := index[node]; !kept {
			index[node] = len(c.Nodes)
			c.Nodes = append(c.Nodes, all[node])
			c.Nodes[index[node]].Size = 0
		}
		return index[node]
	}
	for i := range c.Edges {
		edge := &c.Edges[i]
		edge.From = keep(edge.From)
		edge.To = keep(edge.To)
		c.Nodes[edge.From].Size += edge.Weight
		c.Nodes[edge.To].Size += edge.Weight
	}
	return c
}

func (c Network) legend() legend {
	var k legend
	if slices.ContainsFunc(c.Edges, func(e Edge) bool { return e.Closed }) {
		if slices.ContainsFunc(c.Edges, func(e Edge) bool { return !e.Closed }) {
			k.add(legendEntry{name: "Open link", color: Blue.or(0)})
		}
		k.add(legendEntry{name: "Closed link", color: Red.or(0), style: Dashed})
	} else if heaviest := c.heaviest(); heaviest > 0 && c.Unit != "" {
		for _, weight := range []float64{roundStep(heaviest / 2.5), roundStep(heaviest/2.5) / 10} {
			k.add(legendEntry{name: text.Number(weight) + " " + c.Unit, color: faded(Blue.or(0), 0.7), width: c.thinning() * edgeWidth(weight/heaviest)})
		}
	}
	if c.Scale.Label != "" {
		var values extent
		for _, node := range c.Nodes {
			values.add(Axis{}, node.Value)
		}
		k.scale = newColorScale(c.Scale, values)
	}
	return k
}

func (c Network) heaviest() float64 {
	var weights extent
	for _, edge := range c.Edges {
		weights.add(Axis{}, edge.Weight)
	}
	return weights.high
}

// edgeWidth returns the width of a link with some share of the greatest weight.
func edgeWidth(share float64) float64 { return 0.4 + 4*math.Sqrt(share) }

// thinning narrows the links of a small network in which many are nearly as heavy as the heaviest, or they would merge into one blot.
func (c Network) thinning() float64 {
	const roomFor = 15 // links of the full width
	total := 0.0
	for _, edge := range c.Edges {
		total += edge.Weight
	}
	if crowding := total / c.heaviest() / roomFor; len(c.Edges) <= fewEdges && crowding > 1 {
		return 1 / math.Sqrt(crowding)
	}
	return 1
}

func (c Network) draw(width float64) *scene.Scene {
	var l layout
	if Mappable(c.Nodes) {
		l = mapLayout(c.Nodes, c.areas, width)
	} else {
		l = circleLayout(c.Nodes, width)
	}
	s := &scene.Scene{Width: width, Height: l.height}
	colors := c.legend().scale
	order := l.bySize(c.Nodes)
	crowded := len(order) > 200
	c.drawAreas(s, &l, colors)
	// Discs stay only where they show what areas do not: the ends of a few links.
	areasSuffice := colors != nil || crowded
	if areasSuffice {
		l.shrinkFilled()
	}
	if !crowded {
		c.drawEdges(s, &l)
	}
	for rank, i := range order {
		if areasSuffice && l.outlines.has(i) {
			continue
		}
		node := c.Nodes[i]
		radius := l.radii[i]
		paint := scene.Paint{Fill: faded(mutedInk, 0.9), Tip: node.Name}
		switch {
		case colors != nil:
			paint = c.colored(node, colors)
		case crowded:
			paint.Fill = faded(axisInk, 0.6)
			radius = 0.7 * radius
		}
		if !crowded || rank < 40 || c.areas != nil {
			paint.Stroke = white
			paint.Width = 0.8
		}
		s.Circle(paint, l.points[i], radius)
	}
	if crowded {
		c.drawEdges(s, &l)
	}
	l.drawNames(s, c.Nodes)
	return s
}

func (c Network) colored(node Node, colors *colorScale) scene.Paint {
	return scene.Paint{Fill: colors.at(node.Value), Tip: node.Name + "\n" + named(c.Scale.Label, c.Scale.format(node.Value))}
}

// drawAreas fills the places that have outlines, and draws the borders between their groups.
func (c Network) drawAreas(s *scene.Scene, l *layout, colors *colorScale) {
	for _, rings := range l.outlines.backdrop {
		s.Area(backdropPaint, rings)
	}
	for i, rings := range l.outlines.ofNode {
		paint := backdropPaint
		paint.Tip = c.Nodes[i].Name
		if colors != nil {
			paint = c.colored(c.Nodes[i], colors)
			paint.Stroke = faded(white, 0.45)
			paint.Width = 0.3
		}
		s.Area(paint, rings)
	}
	s.Lines(borderPaint, l.outlines.borders)
}

// drawEdges draws the heaviest links over the lighter ones, and closed ones over all.
func (c Network) drawEdges(s *scene.Scene, l *layout) {
	placed := func(i int) bool { return i >= 0 && i < len(l.points) && text.Finite(l.points[i].X) }
	edges := slices.DeleteFunc(slices.Clone(c.Edges), func(e Edge) bool {
		return !placed(e.From) || !placed(e.To) || l.points[e.From] == l.points[e.To]
	})
	slices.SortFunc(edges, func(a, b Edge) int {
		switch {
		case a.Closed == b.Closed:
			return cmp.Or(cmp.Compare(a.Weight, b.Weight), a.From-b.From, a.To-b.To)
		case a.Closed:
			return 1
		}
		return -1
	})
	edges = edges[max(0, len(edges)-maxEdges):]
	heaviest := c.heaviest()
	thinning := c.thinning()
	few := len(edges) <= fewEdges
	for i, edge := range edges {
		share := 0.1
		if heaviest > 0 && text.Finite(edge.Weight) {
			share = min(max(edge.Weight, 0)/heaviest, 1)
		}
		paint := scene.Paint{Stroke: faded(Blue.or(0), 0.25+0.5*math.Sqrt(share)), Width: thinning * edgeWidth(share)}
		if few {
			paint.Stroke = faded(Blue.or(0), 0.4+0.4*math.Sqrt(share))
		}
		if edge.Closed {
			paint.Stroke = Red.or(0)
			paint.Width = min(max(paint.Width, 1.2), 2.4)
			paint.Dashed = true
		}
		if len(edges)-i <= 2*fewEdges {
			paint.Tip = c.describe(edge)
		}
		from := l.points[edge.From]
		to := l.points[edge.To]
		const bend = 0.13
		control := scene.At((from.X+to.X)/2-bend*(to.Y-from.Y), (from.Y+to.Y)/2+bend*(to.X-from.X))
		s.Curve(paint, from, control, to)
		if few {
			drawArrow(s, paint, from, control, to)
		}
	}
}

func (c Network) describe(edge Edge) string {
	tip := c.Nodes[edge.From].Name + " → " + c.Nodes[edge.To].Name
	if edge.Weight > 0 {
		tip += "\n" + strings.TrimSpace(text.Number(edge.Weight)+" "+c.Unit)
	}
	if edge.Closed {
		tip += "\nclosed"
	}
	return tip
}

// drawArrow puts a head on the middle of a curve, where no disc hides it.
func drawArrow(s *scene.Scene, line scene.Paint, from, control, to scene.Point) {
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	size := 2.4 + 0.7*line.Width
	if length < 6*size {
		return
	}
	x := (from.X + 2*control.X + to.X) / 4
	y := (from.Y + 2*control.Y + to.Y) / 4
	dx := size * (to.X - from.X) / length
	dy := size * (to.Y - from.Y) / length
	s.Polygon(scene.Paint{Fill: line.Stroke}, scene.At(x+1.3*dx, y+1.3*dy), scene.At(x-dx-0.9*dy, y-dy+0.9*dx), scene.At(x-dx+0.9*dy, y-dy-0.9*dx))
}
