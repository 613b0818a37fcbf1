// Package reported draws a model's reports over the data, for the pages of a fit, and of run, solve and compare.
//
// A [Table] is read from a result folder, and gives a figure for the whole network and one by place. The reader can
// switch each to a logarithmic scale (logscale.go). overlay.go makes the section of a scenario that names its data.
package reported

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// MostPlaces limits the places that get a chart or a bar of their own.
const MostPlaces = 24

// Table has the model's reports beside the data, such as a posterior's curves.csv.
type Table struct {
	start time.Time
	// name is that of the model's line in the key.
	name   string
	Curves []*Curve
}

// Curve is one place and measure.
type Curve struct {
	level, place, measure string
	Days                  []float64
	model                 chart.Series
	observed              []float64
	// Fitted is the number of reports before the forecast.
	Fitted int
}

// Read reads a table. The name is that of the model's line in the key.
func Read(dir, table string, start time.Time, name string) (*Table, error) {
	t := &Table{start: start, name: name}
	var c *Curve
	return t, results.ReadTable(dir, table, func(r *results.Reader) bool {
		if c == nil || r.Float("day") <= c.Days[len(c.Days)-1] || r.Text("place") != c.place || r.Text("measure") != c.measure {
			c = &Curve{level: r.Text("level"), place: r.Text("place"), measure: r.Text("measure")}
			t.Curves = append(t.Curves, c)
		}
		c.Days = append(c.Days, r.Float("day"))
		c.model.Y = append(c.model.Y, r.Float("estimate"))
		c.model.Low = append(c.model.Low, r.Float("low"))
		c.model.High = append(c.model.High, r.Float("high"))
		c.observed = append(c.observed, r.Float("observed"))
		if !r.Has("forecast") || r.Text("forecast") != "true" {
			c.Fitted++
		}
		return true
	})
}

// Measures lists those of the table, in its order.
func (t *Table) Measures() (measures []string) {
	for _, c := range t.Curves {
		if !slices.Contains(measures, c.measure) {
			measures = append(measures, c.measure)
		}
	}
	return measures
}

// Plot draws the reports of a curve from one index to before another.
func (t *Table) Plot(c *Curve, from, until int, unit string) chart.XY {
	days := c.Days[from:until]
	plot := chart.XY{X: chart.DayAxis(t.start), Y: chart.Axis{Label: unit}, Series: []chart.Series{
		{Name: t.name, Color: chart.Blue, X: days, Y: c.model.Y[from:until], Low: c.model.Low[from:until], High: c.model.High[from:until]},
		{Name: "Data", Color: chart.Black, Style: chart.Points, X: c.Days[from:c.Fitted], Y: c.observed[from:c.Fitted]},
	}}
	if until > c.Fitted {
		plot.Spans = []chart.Span{{From: c.Days[max(c.Fitted-1, 0)], To: days[len(days)-1], Label: "Forecast"}}
	}
	if later := c.observed[c.Fitted:until]; slices.ContainsFunc(later, func(x float64) bool { return !math.IsNaN(x) }) {
		plot.Series = append(plot.Series, chart.Series{Name: "Later data", Color: chart.Red, Style: chart.Points, X: c.Days[c.Fitted:until], Y: later})
	}
	return plot
}

// Figures draws a measure for the whole network and by place. The first goes to the file of that name, unless it is empty,
// and the second beside it.
func (t *Table) Figures(measure, title, file string, draw func(*Curve) chart.XY) (blocks []chart.Block) {
	var places chart.Multiples
	level := ""
	for _, c := range t.Curves {
		switch {
		case c.measure != measure:
		case c.level == text.Total:
			blocks = append(blocks, WithSwitch(chart.Figure{Title: title, File: file, Chart: draw(c)}))
		default:
			level = c.level
			places.Panels = append(places.Panels, chart.Panel{Title: c.place, Chart: draw(c)})
		}
	}
	if places.Panels == nil {
		return blocks
	}
	figure := chart.Figure{Title: FirstOf(title+", by "+level, len(places.Panels), "the table")}
	if file != "" {
		figure.File = cmp.Or(placeFiles[file], file+"-by-place")
	}
	places.Panels = places.Panels[:min(len(places.Panels), MostPlaces)]
	figure.Chart = places
	return append(blocks, WithSwitch(figure))
}

// placeFiles has the figures by place whose names follow no rule.
var placeFiles = map[string]string{"cases": "places"}

// FirstOf adds to a figure's title that it leaves out some places, if it does.
func FirstOf(title string, places int, file string) string {
	if places <= MostPlaces {
		return title
	}
	return fmt.Sprintf("%s: the first %d, with the rest in %s", title, MostPlaces, file)
}
