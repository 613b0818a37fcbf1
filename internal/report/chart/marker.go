package chart

import (
	"image/color"
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// mostByColorAlone is the most series that readers can tell apart by colour. Beyond that, each has a shape too.
const mostByColorAlone = 6

// marker is the shape of a series' points. The zero value is a disc.
type marker int

// markerCorners are those of a triangle, a square, a diamond and a triangle upside down, each about as heavy as a disc
// of radius 1.
var markerCorners = [...][]scene.Point{
	{{X: 0, Y: -1.4}, {X: 1.3, Y: 0.9}, {X: -1.3, Y: 0.9}},
	{{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
	{{X: 0, Y: -1.35}, {X: 1.2, Y: 0}, {X: 0, Y: 1.35}, {X: -1.2, Y: 0}},
	{{X: 0, Y: 1.4}, {X: 1.3, Y: -0.9}, {X: -1.3, Y: -0.9}},
}

func (m marker) draw(s *scene.Scene, paint scene.Paint, at scene.Point, radius float64) {
	if m == 0 {
		s.Circle(paint, at, radius)
		return
	}
	var corners []scene.Point
	for _, c := range markerCorners[m-1] {
		corners = append(corners, scene.At(at.X+radius*c.X, at.Y+radius*c.Y))
	}
	s.Polygon(paint, corners...)
}

// markers returns the marker of each series, and whether there are so many colours that lines carry markers too.
// Series of one colour, such as a curve and its data, share their marker.
func (c XY) markers() (markers []marker, crowded bool) {
	var colors []color.NRGBA
	for i, s := range c.Series {
		if !slices.Contains(colors, s.Color.or(i)) {
			colors = append(colors, s.Color.or(i))
		}
		markers = append(markers, marker(slices.Index(colors, s.Color.or(i))%(len(markerCorners)+1)))
	}
	if len(colors) <= mostByColorAlone {
		clear(markers)
		return markers, false
	}
	return markers, true
}

// drawLineMarkers puts a few markers along a line. Those of successive series are staggered.
func (f *frame) drawLineMarkers(s *Series, m marker, fill color.NRGBA, stagger float64) {
	const spacing = 130 // pixels
	next := f.x.from + stagger*spacing
	for i := range s.Y {
		if p, ok := f.point(s, i); ok && p.X >= next {
			m.draw(f.Scene, scene.Paint{Fill: fill, Stroke: white, Width: 0.6}, p, 3.8)
			next = p.X + spacing
		}
	}
}
