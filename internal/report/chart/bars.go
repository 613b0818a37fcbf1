package chart

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

// rowLabels wraps the labels of rows to a width, and returns the width and the lines that they need.
func rowLabels(labels []string, width float64) (wrapped [][]string, widest float64, lines int) {
	for _, label := range labels {
		parts := rowType.Wrap(label, width, 3)
		for _, part := range parts {
			widest = max(widest, rowType.Width(part))
		}
		wrapped = append(wrapped, parts)
		lines = max(lines, len(parts))
	}
	return wrapped, math.Ceil(widest), lines
}

func drawRowLabel(s *scene.Scene, lines []string, right, middle float64) {
	const leading = 14
	for i, line := range lines {
		s.Text(rowType, scene.At(right, middle+(float64(i)-float64(len(lines)-1)/2)*leading), line)
	}
}

func (c Bars) extent() extent {
	var values extent
	for row := range c.Labels {
		sum := 0.0
		for _, s := range c.Series {
			y := item(s.Y, row)
			if !c.Stacked {
				values.add(c.X, y, item(s.Low, row), item(s.High, row))
			} else if text.Finite(y) {
				sum += y
				values.add(c.X, sum)
			}
		}
	}
	if slices.ContainsFunc(c.Series, func(s Series) bool { return s.Style != Points }) {
		values.add(c.X, 0)
	}
	return values.withZero(c.X)
}

func (c Bars) draw(width float64) *scene.Scene {
	s := &scene.Scene{Width: width}
	labels, widest, lines := rowLabels(c.Labels, min(0.38*width, 260))
	lanes := len(c.Series) // the bars that lie side by side in a row
	thickness := 11.0
	if c.Stacked || lanes == 1 {
		lanes = 1
		thickness = 15
	}
	rowHeight := max(float64(lanes)*thickness+8, float64(lines)*14+6)
	bottom := 4 + rowHeight*float64(len(labels))
	x := newScale(c.X, c.extent(), 0.03)
	x.from = widest + 10
	x.to = width - 10
	// A single series has its values in a column of their own, where no whisker can cross them.
	if len(c.Series) == 1 {
		room := 0.0
		for row := range labels {
			value := c.X.brief(item(c.Series[0].Y, row))
			room = max(room, rowType.Width(value))
			s.Text(rowType, scene.At(width-2, 4+(float64(row)+0.5)*rowHeight), value)
		}
		x.to -= room + 2
	}
	for _, t := range x.fittingTicks(width) {
		paint := gridPaint
		if t.at == 0 {
			paint = axisPaint
		}
		s.Line(paint, scene.At(x.pixel(t.at), 2), scene.At(x.pixel(t.at), bottom))
	}
	for row, label := range labels {
		middle := 4 + (float64(row)+0.5)*rowHeight
		drawRowLabel(s, label, x.from-8, middle)
		base := 0.0
		for i, series := range c.Series {
			value := item(series.Y, row)
			y := middle
			if !text.Finite(value) {
				continue
			}
			if !c.Stacked {
				base = 0
				y = middle + (float64(i)-float64(lanes-1)/2)*thickness
			}
			paint := scene.Paint{Fill: series.Color.or(i), Tip: c.Labels[row] + "\n" + named(series.Name, series.describe(c.X, row))}
			whisker := scene.Paint{Stroke: ink, Width: 1.2}
			if series.Style == Points {
				whisker = scene.Paint{Stroke: faded(paint.Fill, 0.45), Width: 3}
			} else {
				s.Rect(paint, scene.Rect(x.clamped(base), y-thickness/2+0.5, x.clamped(base+value), y+thickness/2-0.5))
			}
			low, high := series.interval(row)
			if !c.Stacked && !math.IsNaN(low) && !math.IsNaN(high) {
				s.Line(whisker, scene.At(x.clamped(low), y), scene.At(x.clamped(high), y))
			}
			if series.Style == Points {
				s.Circle(paint, scene.At(x.clamped(value), y), 4)
			}
			base += value
		}
	}
	drawXAxis(s, x, bottom)
	return s
}

func (c Bars) legend() legend {
	var k legend
	for i, s := range c.Series {
		if s.Style != Points {
			s.Style = Columns
		}
		k.add(legendEntry{name: s.Name, color: s.Color.or(i), style: s.Style})
	}
	return k
}
