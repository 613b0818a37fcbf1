package forecastpage

import (
	"cmp"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// leadIn is the weeks that a fan chart shows before its origin.
	leadIn = 12
	// mostPanels limits the places of one figure. The largest are drawn.
	mostPanels = 120
	// mostInFile is the most panels of a figure that is also written as a file.
	mostInFile = 24
)

// epoch is day 0 of the charts.
var epoch = time.Unix(0, 0).UTC()

func dayOf(date string) float64 { return float64(text.DaysBetween(epoch, text.ParseISODate(date))) }

// track is one measure in one place.
type track struct {
	place, measure string
	days, observed []float64
	// fans are in the order of their origins.
	fans []fan
}

// fan is one forecast: its median, and its 50% and 90% intervals.
type fan struct {
	origin float64
	chart.Series
}

// readTracks reads the observed weeks, and the forecasts of some tables, the earlier first.
func readTracks(dir string, tables ...string) (tracks []*track, err error) {
	byName := map[[2]string]*track{}
	trackOf := func(r *results.Reader) *track {
		name := [2]string{r.Text("place"), r.Text("measure")}
		if byName[name] == nil {
			byName[name] = &track{place: name[0], measure: name[1]}
			tracks = append(tracks, byName[name])
		}
		return byName[name]
	}
	err = results.ReadTable(dir, weekly.ObservedTable, func(r *results.Reader) bool {
		t := trackOf(r)
		t.days = append(t.days, dayOf(r.Text("date")))
		t.observed = append(t.observed, r.Float("observed"))
		return true
	})
	for _, table := range tables {
		err = cmp.Or(err, results.ReadTable(dir, table, func(r *results.Reader) bool {
			trackOf(r).addQuantile(r)
			return true
		}))
	}
	return slices.DeleteFunc(tracks, func(t *track) bool { return t.fans == nil }), err
}

func (t *track) addQuantile(r *results.Reader) {
	if origin := dayOf(r.Text("origin")); t.fans == nil || t.latest().origin != origin {
		t.fans = append(t.fans, fan{origin: origin})
	}
	f := t.latest()
	switch value := r.Float("value"); r.Float("quantile") {
	case 0.05:
		f.Low = append(f.Low, value)
	case 0.25:
		f.InnerLow = append(f.InnerLow, value)
	case 0.5:
		f.X = append(f.X, dayOf(r.Text("date")))
		f.Y = append(f.Y, value)
	case 0.75:
		f.InnerHigh = append(f.InnerHigh, value)
	case 0.95:
		f.High = append(f.High, value)
	}
}

func (t *track) latest() *fan { return &t.fans[len(t.fans)-1] }

// draw returns a chart of some fans, over the weeks observed from some weeks before the first to the end of the last.
func (t *track) draw(fans []fan, weeksBefore int) chart.XY {
	last := fans[len(fans)-1]
	from, _ := slices.BinarySearch(t.days, fans[0].origin-float64(weeksBefore*weekly.Days))
	to, _ := slices.BinarySearch(t.days, last.origin+float64(len(last.X)*weekly.Days)+1)
	plot := chart.XY{X: chart.DayAxis(epoch), Y: chart.Axis{Label: t.measure + ", by week"}}
	for i, f := range fans {
		s := f.Series
		s.Color = chart.Blue
		if len(s.X) == 1 {
			s.Style = chart.Points
		}
		if i == 0 {
			s.Name = "Forecast"
		}
		plot.Series = append(plot.Series, s)
	}
	plot.Series = append(plot.Series, chart.Series{Name: "Reported", X: t.days[from:to], Y: t.observed[from:to], Style: chart.Joined, Color: chart.Black})
	return plot
}

func (t *track) drawLatest() chart.XY {
	plot := t.draw([]fan{*t.latest()}, leadIn)
	plot.Marks = []chart.Mark{{At: t.latest().origin, Label: "Last seen"}}
	return plot
}

// figures returns a figure for each measure, with a panel for each place. model has their common words, and the name
// of the first one's file.
func figures(tracks []*track, model chart.Figure, draw func(*track) chart.XY) (blocks []chart.Block) {
	var measures []string
	for _, t := range tracks {
		if !slices.Contains(measures, t.measure) {
			measures = append(measures, t.measure)
		}
	}
	for i, measure := range measures {
		own := slices.DeleteFunc(slices.Clone(tracks), func(t *track) bool { return t.measure != measure })
		figure := model
		figure.Title += ": " + measure
		if len(own) > mostPanels {
			slices.SortStableFunc(own, func(a, b *track) int { return slices.Compare(b.latest().Y, a.latest().Y) })
			own = own[:mostPanels]
			figure.Caption += " Only the " + text.Plural(mostPanels, "largest place") + " are drawn."
		}
		if i > 0 || len(own) > mostInFile {
			figure.File = ""
		}
		figure.Chart = panels(own, draw)
		figure.Log = panels(own, func(t *track) chart.XY {
			plot := draw(t)
			plot.Y.Log = true
			return plot
		})
		blocks = append(blocks, figure)
	}
	return blocks
}

func panels(tracks []*track, draw func(*track) chart.XY) chart.Chart {
	if len(tracks) == 1 {
		return draw(tracks[0])
	}
	var grid chart.Multiples
	for _, t := range tracks {
		grid.Panels = append(grid.Panels, chart.Panel{Title: t.place, Chart: draw(t)})
	}
	return grid
}

const bandsCaption = "The line is the median. The dark band should hold half of the weeks, and the light band nine in ten."

func fanFigures(tracks []*track) []chart.Block {
	return figures(tracks, chart.Figure{Title: "The next weeks", Caption: bandsCaption, File: "forecast-weeks"}, (*track).drawLatest)
}

func scoreTable(title string, scores []weekly.Score) []chart.Block {
	if len(scores) == 0 {
		return nil
	}
	grid := weekly.Grid(scores)
	return []chart.Block{chart.Table{Title: title, Header: grid[0], Rows: grid[1:],
		Caption: "The weighted interval score grows with a forecast's width and with its misses, so a ratio below 1 beats the baseline. " +
			"That repeats the last week, with the past's changes as its spread."}}
}
