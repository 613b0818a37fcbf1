package reported

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart"
)

// logarithmic returns a chart of counts on a logarithmic scale. It cuts off the values far below one case, which
// would take up most of that scale.
func logarithmic(plot chart.XY) chart.XY {
	plot.Y.Log = true
	plot.Y.Tight = false
	highest := 0.0
	for _, s := range plot.Series {
		for _, y := range s.Y {
			if y > highest {
				highest = y
			}
		}
	}
	floor := min(0.5, highest/100)
	raise := func(values []float64, below float64) []float64 {
		values = slices.Clone(values)
		for i, value := range values {
			if value < floor {
				values[i] = below
			}
		}
		return values
	}
	plot.Series = slices.Clone(plot.Series)
	for i := range plot.Series {
		s := &plot.Series[i]
		s.Y = raise(s.Y, math.NaN())
		s.Low = raise(s.Low, floor)
		s.High = raise(s.High, floor)
		s.InnerLow = raise(s.InnerLow, floor)
		s.InnerHigh = raise(s.InnerHigh, floor)
	}
	return plot
}

// WithSwitch lets the reader of a figure of curves switch to a logarithmic scale.
func WithSwitch(figure chart.Figure) chart.Figure {
	switch plot := figure.Chart.(type) {
	case chart.XY:
		figure.Log = logarithmic(plot)
	case chart.Multiples:
		plot.Panels = slices.Clone(plot.Panels)
		for i, panel := range plot.Panels {
			plot.Panels[i].Chart = logarithmic(panel.Chart.(chart.XY))
		}
		figure.Log = plot
	}
	return figure
}
