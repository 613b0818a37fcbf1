package chart

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// panelGap separates panels, in pixels. The style sheet has the same.
const panelGap = 14

// columns returns how many panels share a row of a wide figure.
func (c Multiples) columns() int {
	if n := len(c.Panels); n != 4 {
		return min(max(n, 1), 3)
	}
	return 2
}

// panels draws each panel under its title.
func (c Multiples) panels(width float64) []*scene.Scene {
	var y extent
	for _, panel := range c.Panels {
		if chart, ok := panel.Chart.(XY); ok && c.SameY {
			if _, own := chart.extents(); !own.empty() {
				y.add(chart.Y, own.low, own.high)
			}
		}
	}
	font := scene.Type{Size: 13, Color: ink, Bold: true}
	var scenes []*scene.Scene
	for _, panel := range c.Panels {
		if chart, ok := panel.Chart.(XY); ok && c.SameY {
			shared := newScale(chart.Y, y, 0.06)
			chart.Y.Min = shared.low
			chart.Y.Max = shared.high
			panel.Chart = chart
		}
		head := &scene.Scene{Width: width, Height: 4}
		for _, line := range font.Wrap(panel.Title, width-4, 3) {
			head.Text(font, scene.At(2, head.Height+7), line)
			head.Height += 16
		}
		if scale := panel.Chart.legend().scale; scale != nil {
			head.Place(scale.draw(width), scene.At(0, head.Height))
		}
		scenes = append(scenes, panel.Chart.draw(width).Under(head))
	}
	return scenes
}

func (c Multiples) panelWidth(width float64) float64 {
	columns := float64(c.columns())
	return math.Floor((width - (columns-1)*panelGap) / columns)
}

func (c Multiples) draw(width float64) *scene.Scene {
	s := &scene.Scene{Width: width}
	each := c.panelWidth(width)
	for row := range slices.Chunk(c.panels(each), c.columns()) {
		top := s.Height + 6
		for i, panel := range row {
			s.Place(panel, scene.At(float64(i)*(each+panelGap), top))
		}
	}
	return s
}

func (c Multiples) legend() legend {
	var k legend
	for _, panel := range c.Panels {
		for _, entry := range panel.Chart.legend().entries {
			k.add(entry)
		}
	}
	return k
}
