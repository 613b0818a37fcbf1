package chart

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

var (
	// backdropPaint is for the places that a map does not colour.
	backdropPaint = scene.Paint{Fill: rgb(0xe6eaee), Stroke: white, Width: 0.4}
	borderPaint   = scene.Paint{Stroke: faded(ink, 0.55), Width: 0.8}
)

// outlines are the areas of a map, in pixels.
type outlines struct {
	// ofNode has the rings of each node, or nil for one that is drawn as a disc. It is nil if the map has no areas.
	ofNode [][][]scene.Point
	// backdrop has the rings of each area that is no node's.
	backdrop [][][]scene.Point
	borders  [][]scene.Point
}

func (o outlines) has(node int) bool { return o.ofNode != nil && o.ofNode[node] != nil }

// shapesOf returns the shape of each node, or nil where it has none, and then the shapes that are no node's.
func shapesOf(nodes []Node, m *boundary.Map) (ofNode, others []orb.MultiPolygon) {
	if m == nil {
		return nil, nil
	}
	index := make(map[string]int, len(nodes))
	for i, node := range nodes {
		index[node.ID] = i
	}
	ofNode = make([]orb.MultiPolygon, len(nodes))
	for _, area := range m.Areas {
		if i, found := index[area.ID]; found {
			ofNode[i] = area.Shape
		} else {
			others = append(others, area.Shape)
		}
	}
	return ofNode, others
}

// newOutlines projects shapes and borders, and cuts off what lies outside the view.
func newOutlines(ofNode, others []orb.MultiPolygon, borders []orb.LineString, view orb.Bound, project func(orb.Point) scene.Point) outlines {
	line := func(points []orb.Point) []scene.Point {
		pixels := make([]scene.Point, len(points))
		for i, p := range points {
			pixels[i] = project(p)
		}
		return pixels
	}
	rings := func(shape orb.MultiPolygon) (all [][]scene.Point) {
		for _, polygon := range shape {
			for _, ring := range polygon {
				all = append(all, line(ring))
			}
		}
		return all
	}
	var o outlines
	for _, shape := range ofNode {
		o.ofNode = append(o.ofNode, rings(shape))
	}
	for _, shape := range others {
		if visible := rings(clip.MultiPolygon(view, shape.Clone())); visible != nil {
			o.backdrop = append(o.backdrop, visible)
		}
	}
	for _, border := range borders {
		for _, visible := range clip.LineString(view, border) {
			o.borders = append(o.borders, line(visible))
		}
	}
	return o
}

// withAreas returns a block whose maps are drawn on areas.
func withAreas(block Block, m *boundary.Map) Block {
	switch b := block.(type) {
	case SpreadMap:
		b.areas = m
		b.Caption = withDiscs(b.Caption, m)
		return b
	case Figure:
		if network, ok := b.Chart.(Network); ok && network.Scale.Label != "" {
			b.Caption = withDiscs(b.Caption, m)
		}
		b.Chart = chartWithAreas(b.Chart, m)
		return b
	}
	return block
}

// withDiscs adds to the caption of a coloured map what its discs mean, unless it has areas in their place.
func withDiscs(caption string, m *boundary.Map) string {
	if m != nil {
		return caption
	}
	return strings.TrimSpace("A disc grows with its place's population. " + caption)
}

func chartWithAreas(chart Chart, m *boundary.Map) Chart {
	switch c := chart.(type) {
	case Network:
		c.areas = m
		return c
	case Multiples:
		c.Panels = slices.Clone(c.Panels)
		for i := range c.Panels {
			c.Panels[i].Chart = chartWithAreas(c.Panels[i].Chart, m)
		}
		return c
	}
	return chart
}
