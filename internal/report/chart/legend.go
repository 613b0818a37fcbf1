package chart

import (
	"image/color"
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// legend explains the colours of a chart.
type legend struct {
	entries []legendEntry
	scale   *colorScale
}

type legendEntry struct {
	name  string
	color color.NRGBA
	style Style
	// band puts a band behind the line, and bare leaves out the line.
	band, bare bool
	// width, unless zero, is that of the line.
	width float64
	// marker is the shape of its points, and marked puts one on a line too.
	marker marker
	marked bool
}

// add adds an entry, unless it has no name or one that the legend holds.
func (k *legend) add(entry legendEntry) {
	if entry.name != "" && !slices.ContainsFunc(k.entries, func(e legendEntry) bool { return e.name == entry.name }) {
		k.entries = append(k.entries, entry)
	}
}

// draw lays the legend out in rows. An empty legend has no height.
func (k legend) draw(width float64) *scene.Scene {
	const rowHeight = 20
	const swatch = 22 // the width of an entry's sample
	s := &scene.Scene{Width: width}
	font := scene.Type{Size: labelSize, Color: ink}
	x := width
	for _, e := range k.entries {
		name := font.Shorten(e.name, width-swatch-12)
		if x+swatch+8+font.Width(name) > width {
			x = 2
			s.Height += rowHeight
		}
		y := s.Height - rowHeight/2
		e.drawSwatch(s, scene.Rect(x, y-6, x+swatch, y+6))
		s.Text(font, scene.At(x+swatch+6, y), name)
		x += swatch + 6 + font.Width(name) + 18
	}
	if k.scale != nil {
		s.Place(k.scale.draw(width), scene.At(0, s.Height))
	}
	return s
}

func (e legendEntry) drawSwatch(s *scene.Scene, b scene.Box) {
	middle := scene.At((b.Left+b.Right)/2, (b.Top+b.Bottom)/2)
	switch e.style {
	case Columns:
		s.Rect(scene.Paint{Fill: e.color}, scene.Rect(b.Left+5, b.Top, b.Right-5, b.Bottom))
	case Points:
	default:
		if e.band {
			s.Rect(scene.Paint{Fill: faded(e.color, 0.22)}, b)
		}
		paint := scene.Paint{Stroke: e.color, Width: 1.8, Dashed: e.style == Dashed}
		if e.width > 0 {
			paint.Width = e.width
		}
		if !e.bare {
			s.Line(paint, scene.At(b.Left, middle.Y), scene.At(b.Right, middle.Y))
		}
	}
	if e.style == Points || e.style == Joined || e.marked && e.style != Columns {
		e.marker.draw(s, scene.Paint{Fill: e.color}, middle, 3.6)
	}
}

// draw returns a bar of the scale's colours, with its label and its ends.
func (c *colorScale) draw(width float64) *scene.Scene {
	const steps = 40
	s := &scene.Scene{Width: width, Height: 52}
	font := scene.Type{Size: labelSize, Color: ink}
	s.Text(font, scene.At(2, 9), font.Shorten(c.axis.Label, width-4))
	step := min(width-4, 240) / steps
	for i := range steps {
		x := 2 + float64(i)*step
		s.Rect(scene.Paint{Fill: c.at(c.low + (c.high-c.low)*(float64(i)+0.5)/steps)}, scene.Rect(x, 20, min(x+step+1, 2+steps*step), 30))
	}
	font = tickType
	for anchor, share := range []float64{scene.Start: 0, scene.Middle: 0.5, scene.End: 1} {
		font.Anchor = scene.Anchor(anchor)
		if share == 0 || c.low < c.high {
			s.Text(font, scene.At(2+share*steps*step, 40), c.axis.brief(c.low+share*(c.high-c.low)))
		}
	}
	return s
}
