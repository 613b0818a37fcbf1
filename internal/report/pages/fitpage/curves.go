package fitpage

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// reports is a table of the model's reports beside the data, such as a posterior's curves.csv.
type reports struct {
	start time.Time
	// name is that of the model's line in the key.
	name   string
	curves []*reportCurve
}

// reportCurve is one place and measure.
type reportCurve struct {
	level, place, measure string
	days                  []float64
	model                 chart.Series
	observed              []float64
	// fitted is the number of days before the forecast.
	fitted int
}

func readReports(dir, table string, start time.Time, name string) (*reports, error) {
	t := &reports{start: start, name: name}
	var c *reportCurve
	return t, results.ReadTable(dir, table, func(r *results.Reader) bool {
		if c == nil || r.Float("day") <= c.days[len(c.days)-1] || r.Text("place") != c.place || r.Text("measure") != c.measure {
			c = &reportCurve{level: r.Text("level"), place: r.Text("place"), measure: r.Text("measure")}
			t.curves = append(t.curves, c)
		}
		c.days = append(c.days, r.Float("day"))
		extend(&c.model, intervalIn(r))
		c.observed = append(c.observed, r.Float("observed"))
		if !r.Has("forecast") || r.Text("forecast") != "true" {
			c.fitted++
		}
		return true
	})
}

func (t *reports) measures() (measures []string) {
	for _, c := range t.curves {
		if !slices.Contains(measures, c.measure) {
			measures = append(measures, c.measure)
		}
	}
	return measures
}

// plot draws the reports of a curve from one index to before another.
func (t *reports) plot(c *reportCurve, from, until int, unit string) chart.XY {
	days := c.days[from:until]
	plot := chart.XY{X: chart.DayAxis(t.start), Y: chart.Axis{Label: unit}, Series: []chart.Series{
		{Name: t.name, Color: chart.Blue, X: days, Y: c.model.Y[from:until], Low: c.model.Low[from:until], High: c.model.High[from:until]},
		{Name: "Data", Color: chart.Black, Style: chart.Points, X: c.days[from:c.fitted], Y: c.observed[from:c.fitted]},
	}}
	if until > c.fitted {
		plot.Spans = []chart.Span{{From: c.days[max(c.fitted-1, 0)], To: days[len(days)-1], Label: "Forecast"}}
	}
	if later := c.observed[c.fitted:until]; slices.ContainsFunc(later, func(x float64) bool { return !math.IsNaN(x) }) {
		plot.Series = append(plot.Series, chart.Series{Name: "Later data", Color: chart.Red, Style: chart.Points, X: c.days[c.fitted:until], Y: later})
	}
	return plot
}

// figures draws a measure for the whole network and by place. The first goes to the file of that name, unless it is empty,
// and the second beside it.
func (t *reports) figures(measure, title, file string, draw func(*reportCurve) chart.XY) (blocks []chart.Block) {
	var places chart.Multiples
	level := ""
	for _, c := range t.curves {
		switch {
		case c.measure != measure:
		case c.level == text.Total:
			blocks = append(blocks, withSwitch(chart.Figure{Title: title, File: file, Chart: draw(c)}))
		default:
			level = c.level
			places.Panels = append(places.Panels, chart.Panel{Title: c.place, Chart: draw(c)})
		}
	}
	if places.Panels == nil {
		return blocks
	}
	figure := chart.Figure{Title: firstOf(title+", by "+level, len(places.Panels), "the table")}
	if file != "" {
		figure.File = cmp.Or(placeFiles[file], file+"-by-place")
	}
	places.Panels = places.Panels[:min(len(places.Panels), mostPlaces)]
	figure.Chart = places
	return append(blocks, withSwitch(figure))
}

// placeFiles has the figures by place whose names follow no rule.
var placeFiles = map[string]string{"cases": "places"}
