package chart

import (
	"math"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// Sizes of text, in pixels.
const (
	tickSize   = 12
	labelSize  = 12.5
	lineHeight = 15
)

var (
	tickType  = scene.Type{Size: tickSize, Color: mutedInk, Anchor: scene.Middle}
	rowType   = scene.Type{Size: tickSize, Color: ink, Anchor: scene.End}
	axisType  = scene.Type{Size: labelSize, Color: ink, Anchor: scene.Middle}
	noteType  = scene.Type{Size: 11.5, Color: ink, Halo: true}
	gridPaint = scene.Paint{Stroke: gridInk, Width: 1}
	axisPaint = scene.Paint{Stroke: axisInk, Width: 1}
	markPaint = scene.Paint{Stroke: mutedInk, Width: 1, Dashed: true}
)

// frame is a scene with two axes.
type frame struct {
	*scene.Scene
	x, y   scale
	labels labeller
}

// newFrame draws the axes and the grid.
func newFrame(width float64, x, y scale, tall bool) *frame {
	plotHeight := math.Round(min(max(0.48*width, 130), 300))
	if tall {
		plotHeight = math.Round(min(0.7*width, 400))
	}
	const top = 10
	s := &scene.Scene{Width: width}
	y.from = top + plotHeight
	y.to = top
	left := drawYLabel(s, y.axis.Label, top, y.from)
	ticks := y.ticks(max(int(plotHeight/40), 5))
	widest := 0.0
	for _, t := range ticks {
		widest = max(widest, tickType.Width(t.label))
	}
	x.from = math.Ceil(left + max(widest, 24) + 8)
	if x.axis.isTime() {
		// Charts over time that stand above each other start at one place, whatever their labels.
		x.from = max(x.from, math.Round(min(0.2*width, 88)))
	}
	x.to = width - 10
	tickLabel := tickType
	tickLabel.Anchor = scene.End
	for _, t := range ticks {
		at := y.pixel(t.at)
		s.Line(gridPaint, scene.At(x.from, at), scene.At(x.to, at))
		s.Text(tickLabel, scene.At(x.from-6, at), t.label)
	}
	drawXAxis(s, x, y.from)
	s.Plot = scene.Rect(x.from, y.from, x.to, y.to)
	return &frame{s, x, y, labeller{within: s.Plot}}
}

// drawYLabel writes a label upward along the left edge, and returns the width that it takes.
func drawYLabel(s *scene.Scene, label string, top, bottom float64) float64 {
	font := axisType
	font.Upward = true
	lines := font.Wrap(label, bottom-top+16, 3)
	for i, line := range lines {
		s.Text(font, scene.At(8+float64(i)*lineHeight, (top+bottom)/2), line)
	}
	return float64(len(lines))*lineHeight + 5
}

// drawXAxis draws an axis with its ticks and label, and ends the scene below it.
func drawXAxis(s *scene.Scene, x scale, y float64) {
	s.Line(axisPaint, scene.At(x.from, y), scene.At(x.to, y))
	for _, t := range x.fittingTicks(s.Width) {
		at := x.pixel(t.at)
		s.Line(axisPaint, scene.At(at, y), scene.At(at, y+4))
		s.Text(tickType, x.labelAt(t, s.Width, y+14), t.label)
	}
	drawXLabel(s, x.axis.Label, (x.from+x.to)/2, y+24)
}

// drawXLabel writes a label under an axis, as near to its middle as fits, and ends the scene below it.
func drawXLabel(s *scene.Scene, label string, middle, top float64) {
	for _, line := range axisType.Wrap(label, s.Width-4, 3) {
		half := axisType.Width(line)/2 + 1
		s.Text(axisType, scene.At(max(min(middle, s.Width-half), half), top+9), line)
		top += lineHeight
	}
	s.Height = top + 4
}

func (f *frame) drawSpans(spans []Span) {
	for _, span := range spans {
		if from, to := f.x.clamped(span.From), f.x.clamped(span.To); from < to {
			f.Rect(scene.Paint{Fill: faded(axisInk, 0.16)}, scene.Rect(from, f.y.from, to, f.y.to))
		}
	}
}

// drawMarks draws marks and levels, and labels them and the spans.
func (f *frame) drawMarks(marks, levels []Mark, spans []Span) {
	for _, mark := range marks {
		if f.x.holds(mark.At) {
			x := f.x.pixel(mark.At)
			f.Line(markPaint, scene.At(x, f.y.from), scene.At(x, f.y.to))
		}
	}
	for _, level := range levels {
		if f.y.holds(level.At) {
			y := f.y.pixel(level.At)
			f.Line(markPaint, scene.At(f.x.from, y), scene.At(f.x.to, y))
			f.labels.place(f.Scene, level.Label, spot{scene.At(f.x.to-3, y-9), scene.End}, spot{scene.At(f.x.to-3, y+9), scene.End})
		}
	}
	for _, span := range spans {
		if from, to := f.x.clamped(span.From), f.x.clamped(span.To); from < to {
			f.labels.place(f.Scene, span.Label, append(beside(from, f.y.to)[:1], beside(to, f.y.to)[1:]...)...)
		}
	}
	for _, mark := range marks {
		if f.x.holds(mark.At) {
			f.labels.place(f.Scene, mark.Label, beside(f.x.pixel(mark.At), f.y.to)...)
		}
	}
}
