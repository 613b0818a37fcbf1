package fitpage

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// mostPanels bounds the small charts of one figure. The tables hold the rest.
const mostPanels = 60

// drawing is a result folder as it is read back.
type drawing struct {
	fit.LeastSquaresSummary
	curves []*curve
	// whatIfs has a panel for each measure, and in it a series for each scenario.
	whatIfs []chart.Panel
	// cut tells that a figure has left out curves.
	cut bool
}

// curve is one place and measure of curves.csv.
type curve struct {
	place, measure string
	model          chart.Series
	// fitted and later are the data on either side of the last day fitted.
	fitted, later, residuals []float64
	observed                 bool
}

func (d *drawing) read(dir string) error {
	err := results.ReadTable(dir, "curves", func(r *results.Reader) bool {
		if r.Int("day") == 0 || d.curves == nil {
			d.curves = append(d.curves, &curve{place: r.Text("place"), measure: r.Text("measure"), model: chart.Series{Name: "Model", Color: chart.Blue}})
		}
		c := d.curves[len(d.curves)-1]
		c.model.Y = append(c.model.Y, r.Float("estimate"))
		c.model.Low = append(c.model.Low, r.Float("low"))
		c.model.High = append(c.model.High, r.Float("high"))
		value := r.Float("observed")
		c.observed = c.observed || !math.IsNaN(value)
		if r.Int("day") <= d.day(d.To) {
			c.fitted = append(c.fitted, value)
			c.residuals = append(c.residuals, r.Float("residual"))
			value = math.NaN()
		}
		c.later = append(c.later, value)
		return true
	})
	if err != nil || d.WhatIfs == nil {
		return err
	}
	return results.ReadTable(dir, "what-ifs", func(r *results.Reader) bool {
		at := slices.IndexFunc(d.whatIfs, func(p chart.Panel) bool { return p.Title == r.Text("measure") })
		if at < 0 {
			at = len(d.whatIfs)
			d.whatIfs = append(d.whatIfs, chart.Panel{Title: r.Text("measure"), Chart: d.whatIfChart(r.Text("measure"))})
		}
		plot := d.whatIfs[at].Chart.(chart.XY)
		if r.Int("day") == 0 || plot.Series == nil {
			plot.Series = append(plot.Series, chart.Series{Name: r.Text("scenario")})
		}
		last := &plot.Series[len(plot.Series)-1]
		last.Y = append(last.Y, r.Float("value"))
		d.whatIfs[at].Chart = plot
		return true
	})
}

func (d *drawing) day(date string) int {
	return text.DaysBetween(text.ParseISODate(d.Start), text.ParseISODate(date))
}

func (d *drawing) chart(unit string) chart.XY {
	return chart.XY{X: chart.DayAxis(text.ParseISODate(d.Start)), Y: chart.Axis{Label: unit}}
}

// periodMarks are the days on which an estimate of a place changes.
func (d *drawing) periodMarks(place string) (marks []chart.Mark) {
	for _, p := range d.Parameters {
		mark := chart.Mark{At: float64(d.day(p.Period))}
		if mark.At > 0 && (p.Place == place || p.Place == text.Total) && !slices.Contains(marks, mark) {
			marks = append(marks, mark)
		}
	}
	return marks
}

// panels draws the curves that have data, or those that have none.
func (d *drawing) panels(observed bool, draw func(*curve) chart.XY) (m chart.Multiples) {
	several := slices.ContainsFunc(d.curves, func(c *curve) bool { return c.place != d.curves[0].place })
	for _, c := range d.curves {
		if c.observed != observed {
			continue
		}
		if len(m.Panels) == mostPanels {
			d.cut = true
			break
		}
		plot := draw(c)
		title := c.measure
		plot.Marks = d.periodMarks(c.place)
		if several {
			title = c.place + ": " + title
		}
		m.Panels = append(m.Panels, chart.Panel{Title: title, Chart: plot})
	}
	return m
}

func (d *drawing) curveChart(c *curve) chart.XY {
	plot := d.chart(d.unit(c.measure))
	// From zero, the fall of a large susceptible class would not show.
	plot.Y.Tight = slices.Min(c.model.Y) > slices.Max(c.model.Y)/2
	if c.observed {
		plot.Series = append(plot.Series, chart.Series{Name: "Data", Y: c.fitted, Style: chart.Points, Color: chart.Grey})
	}
	if slices.ContainsFunc(c.later, text.Finite) {
		plot.Series = append(plot.Series, chart.Series{Name: "Later data", Y: c.later, Style: chart.Points, Color: chart.Red})
	}
	plot.Series = append(plot.Series, c.model)
	if last := float64(d.day(d.To)); d.Forecast > 0 {
		plot.Spans = []chart.Span{{From: last, To: last + float64(d.Forecast), Label: "Forecast"}}
	}
	return plot
}

// forecastChart is the end of a curveChart.
func (d *drawing) forecastChart(c *curve) chart.XY {
	plot := d.curveChart(c)
	first := max(d.day(d.To)-leadIn, 0)
	tail := func(values []float64) []float64 { return values[min(first, len(values)):] }
	for i := range plot.Series {
		s := &plot.Series[i]
		s.Y = tail(s.Y)
		s.Low = tail(s.Low)
		s.High = tail(s.High)
		for day := range s.Y {
			s.X = append(s.X, float64(first+day))
		}
	}
	return plot
}

func (d *drawing) residualChart(c *curve) chart.XY {
	plot := d.chart(d.unit(c.measure))
	plot.Series = []chart.Series{{Y: c.residuals, Style: chart.Columns}}
	return plot
}

func (d *drawing) unit(measure string) string {
	if unit, ok := d.Units[measure]; ok {
		return unit
	}
	return "Value"
}

// periodCharts draws each parameter that changes over time, with its intervals where it has one place.
func (d *drawing) periodCharts() (m chart.Multiples) {
	var places []string
	for _, p := range d.Parameters {
		if !slices.Contains(places, p.Place) {
			places = append(places, p.Place)
		}
	}
	for _, p := range d.Parameters {
		if p.Period == d.Start || slices.ContainsFunc(m.Panels, func(panel chart.Panel) bool { return panel.Title == p.Name }) {
			continue
		}
		plot := d.chart("Estimate")
		for i, place := range places {
			if series := d.steps(p.Name, place); series.X != nil {
				series.Color = chart.Nth(i)
				if len(places) > 1 {
					series.Name = place
					series.Low = nil
					series.High = nil
				}
				plot.Series = append(plot.Series, series)
			}
		}
		m.Panels = append(m.Panels, chart.Panel{Title: p.Name, Chart: plot})
	}
	return m
}

// steps has the two ends of each period of a parameter in a place.
func (d *drawing) steps(name, place string) (s chart.Series) {
	for _, p := range d.Parameters {
		if p.Name != name || p.Place != place {
			continue
		}
		from := float64(d.day(p.Period))
		if s.X != nil {
			s.X[len(s.X)-1] = from
		}
		s.X = append(s.X, from, float64(d.day(d.To)))
		s.Y = append(s.Y, p.Estimate, p.Estimate)
		s.Low = append(s.Low, p.Low, p.Low)
		s.High = append(s.High, p.High, p.High)
	}
	return s
}

// whatIfChart has a logarithmic axis if the scenarios end so far apart that some would lie flat on a linear one.
func (d *drawing) whatIfChart(measure string) chart.XY {
	least := math.Inf(1)
	most := 0.0
	for _, w := range d.WhatIfs {
		for _, q := range w.Last {
			if q.Measure == measure {
				least = min(least, q.Value)
				most = max(most, q.Value)
			}
		}
	}
	plot := d.chart(d.unit(measure))
	plot.Y.Log = least >= 1 && most > 30*least
	return plot
}
