package chart

import (
	"math"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

func (c HeatMap) value(row, column int) float64 {
	if row >= len(c.Values) {
		return math.NaN()
	}
	return item(c.Values[row], column)
}

func (c HeatMap) legend() legend {
	var values extent
	for _, row := range c.Values {
		values.add(Axis{}, row...)
	}
	return legend{scale: newColorScale(c.Scale, values)}
}

func (c HeatMap) draw(width float64) *scene.Scene {
	s := &scene.Scene{Width: width}
	colors := c.legend().scale
	labels, widest, lines := rowLabels(c.Rows, min(0.3*width, 200))
	rows := float64(max(len(c.Rows), 1))
	columns := float64(max(len(c.Columns), 1))
	cellHeight := max(min(max(300/rows, float64(lines)*14+4), 44), min(110/rows, 70))
	const top = 8
	bottom := top + cellHeight*rows
	left := drawYLabel(s, c.Y, top, bottom) + widest + 8
	cellWidth := (width - left - 4) / columns
	font := scene.Type{Size: tickSize, Anchor: scene.Middle}
	numbered := true
	for row := range c.Rows {
		for column := range c.Columns {
			numbered = numbered && font.Width(c.Scale.brief(c.value(row, column))) <= cellWidth-4
		}
	}
	for row, label := range labels {
		y := top + float64(row)*cellHeight
		drawRowLabel(s, label, left-6, y+cellHeight/2)
		for column, name := range c.Columns {
			x := left + float64(column)*cellWidth
			value := c.value(row, column)
			tip := named(c.X, name) + "\n" + named(c.Y, c.Rows[row]) + "\n" + named(c.Scale.Label, c.Scale.format(value))
			gap := min(0.5, cellWidth/20)
			s.Rect(scene.Paint{Fill: colors.at(value), Tip: tip}, scene.Rect(x+gap, y+0.5, x+cellWidth-gap, y+cellHeight-0.5))
			font.Color = inkOn(colors.at(value))
			if numbered {
				s.Text(font, scene.At(x+cellWidth/2, y+cellHeight/2), c.Scale.brief(value))
			}
		}
	}
	drawXLabel(s, c.X, left+cellWidth*columns/2, bottom+c.drawColumnLabels(s, left, bottom, cellWidth))
	return s
}

// drawColumnLabels turns the labels upward if they do not fit across, and returns the height that they take.
func (c HeatMap) drawColumnLabels(s *scene.Scene, left, top, cellWidth float64) float64 {
	const longest = 240 // swept scenarios differ only at the end of their long names
	font := rowType
	widest := 0.0
	for _, name := range c.Columns {
		widest = max(widest, font.Width(name))
	}
	font.Upward = widest > cellWidth-6
	if !font.Upward {
		font.Anchor = scene.Middle
		for i, name := range c.Columns {
			s.Text(font, scene.At(left+(float64(i)+0.5)*cellWidth, top+12), name)
		}
		return 22
	}
	for i := 0; i < len(c.Columns); i += int(math.Ceil(lineHeight / cellWidth)) {
		s.Text(font, scene.At(min(left+(float64(i)+0.5)*cellWidth, s.Width-8), top+5), font.Shorten(c.Columns[i], longest))
	}
	return min(widest, longest) + 10
}
