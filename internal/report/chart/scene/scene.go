// Package scene holds a drawing as a list of shapes, and writes it into a page or, through gonum/plot's
// canvases, as an SVG or PNG file. Lengths are CSS pixels, from the top left corner.
//
// scene.go adds shapes, text.go measures text, and polyline.go thins and clips lines. inline.go writes the SVG of a
// page, file.go an SVG file, and png.go a PNG file.
package scene

import (
	"image/color"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/text"
)

// Point is a position.
type Point struct{ X, Y float64 }

// At returns a point.
func At(x, y float64) Point { return Point{x, y} }

// Rect returns the box between two corners.
func Rect(x0, y0, x1, y1 float64) Box { return Box{min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)} }

// Box is an upright rectangle.
type Box struct{ Left, Top, Right, Bottom float64 }

// Overlaps reports whether two boxes share any area.
func (b Box) Overlaps(c Box) bool {
	return b.Left < c.Right && c.Left < b.Right && b.Top < c.Bottom && c.Top < b.Bottom
}

// Holds reports whether c lies wholly within b.
func (b Box) Holds(c Box) bool {
	return b.Left <= c.Left && c.Right <= b.Right && b.Top <= c.Top && c.Bottom <= b.Bottom
}

func (b Box) corners() []Point {
	return []Point{{b.Left, b.Top}, {b.Right, b.Top}, {b.Right, b.Bottom}, {b.Left, b.Bottom}}
}

// Paint says how a shape is drawn. A colour of no opacity is left out.
type Paint struct {
	Fill, Stroke color.NRGBA
	Width        float64
	Dashed       bool
	// Tip is shown when the pointer is on the shape.
	Tip string
}

// Anchor says which part of a text lies at its position.
type Anchor int

// The anchors.
const (
	Start Anchor = iota
	Middle
	End
)

// Type says how a text is set.
type Type struct {
	Size   float64
	Color  color.NRGBA
	Anchor Anchor
	Bold   bool
	// Upward turns it to be read from the bottom up.
	Upward bool
	// Halo outlines it in white, to be read over other shapes.
	Halo bool
}

type kind int

const (
	line kind = iota
	polygon
	curve
	circle
	label
)

type shape struct {
	kind   kind
	points []Point
	// breaks are the indices of the points at which a new ring or line starts, after the first.
	breaks []int
	radius float64
	paint  Paint
	text   string
	font   Type
}

// Scene is a drawing. Later shapes cover earlier ones.
type Scene struct {
	Width, Height float64
	// Readouts are shown, in a page, when the pointer is within Plot and nearest to their X.
	Readouts []Readout
	Plot     Box

	shapes []shape
}

// Readout gives the values of a chart at one position along it.
type Readout struct {
	X    float64
	Text string
}

// Line adds straight lines through some points.
func (s *Scene) Line(paint Paint, points ...Point) {
	s.shapes = append(s.shapes, shape{kind: line, points: points, paint: paint})
}

// Polygon adds a closed shape.
func (s *Scene) Polygon(paint Paint, points ...Point) {
	s.shapes = append(s.shapes, shape{kind: polygon, points: points, paint: paint})
}

// Area adds a shape of several closed rings. A hole runs the other way round than the ring that holds it.
func (s *Scene) Area(paint Paint, rings [][]Point) { s.addParts(polygon, paint, rings) }

// Lines adds several lines as one shape.
func (s *Scene) Lines(paint Paint, lines [][]Point) { s.addParts(line, paint, lines) }

func (s *Scene) addParts(kind kind, paint Paint, parts [][]Point) {
	if t := joinParts(parts); len(t.points) > 0 {
		t.kind = kind
		t.paint = paint
		s.shapes = append(s.shapes, t)
	}
}

func joinParts(parts [][]Point) shape {
	var t shape
	for _, part := range parts {
		if len(t.points) > 0 {
			t.breaks = append(t.breaks, len(t.points))
		}
		t.points = append(t.points, part...)
	}
	return t
}

// startsPart reports whether the pen is lifted before a point.
func (t *shape) startsPart(point int) bool {
	_, found := slices.BinarySearch(t.breaks, point)
	return point == 0 || found
}

// Rect adds a rectangle.
func (s *Scene) Rect(paint Paint, b Box) { s.Polygon(paint, b.corners()...) }

// Curve adds a quadratic Bézier curve.
func (s *Scene) Curve(paint Paint, from, control, to Point) {
	s.shapes = append(s.shapes, shape{kind: curve, points: []Point{from, control, to}, paint: paint})
}

// Circle adds a circle.
func (s *Scene) Circle(paint Paint, centre Point, radius float64) {
	s.shapes = append(s.shapes, shape{kind: circle, points: []Point{centre}, radius: radius, paint: paint})
}

// Text adds one line of text, whose letters are centred on the line through the point.
func (s *Scene) Text(font Type, at Point, words string) {
	if words != "" {
		s.shapes = append(s.shapes, shape{kind: label, points: []Point{at}, text: text.Printable(words), font: font})
	}
}

// moved returns a copy of the shape at an offset.
func (t shape) moved(by Point) shape {
	points := make([]Point, len(t.points))
	for i, p := range t.points {
		points[i] = Point{p.X + by.X, p.Y + by.Y}
	}
	t.points = points
	return t
}

// Place copies another scene into this one, and grows to hold it.
func (s *Scene) Place(other *Scene, at Point) {
	s.shapes = slices.Grow(s.shapes, len(other.shapes))
	for _, shape := range other.shapes {
		s.shapes = append(s.shapes, shape.moved(at))
	}
	s.Height = math.Max(s.Height, at.Y+other.Height)
}

// Under returns the scene, with its readouts, below a heading of the same width.
func (s *Scene) Under(head *Scene) *Scene {
	both := &Scene{Width: s.Width, Readouts: s.Readouts, Plot: s.Plot}
	both.Plot.Top = s.Plot.Top + head.Height
	both.Plot.Bottom = s.Plot.Bottom + head.Height
	both.Place(head, Point{})
	both.Place(s, Point{0, head.Height})
	return both
}
