// Package forecastpage draws the report of the command forecast, from its result folder alone.
//
// [Page] is that report. fans.go draws the tables of package weekly.
package forecastpage

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/forecast"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Page describes the report of a folder.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	var s forecast.Summary
	err := json.Unmarshal(m.Details, &s)
	if err != nil || len(s.Series) == 0 || s.Weeks < 1 || slices.ContainsFunc(s.Series, func(o forecast.Outlook) bool { return len(o.Weeks) != s.Weeks }) {
		return nil, fault.At(dir, 0, "the manifest is damaged", "repeat the command")
	}
	tables := []string{forecast.RecordTable, weekly.ForecastsTable}
	if s.Backtest {
		tables = tables[1:]
	}
	tracks, err := readTracks(dir, tables...)
	if err != nil {
		return nil, err
	}
	page := &chart.Page{
		Title: "Forecast", Credit: s.Credit,
		Subtitle: fmt.Sprintf("The %s after %s; %s", text.Plural(s.Weeks, "week"), inWords(s.Origin), s.Method()),
	}
	answer(page, &s)
	grid := s.Grid()
	current := slices.DeleteFunc(slices.Clone(tracks), func(t *track) bool { return t.latest().origin != dayOf(s.Origin) })
	next := append(fanFigures(current), chart.Table{Title: "In figures", Header: grid[0], Rows: grid[1:],
		Caption: "R is the reproduction number that the last week's reports show. Reports lag infections, and so does R. " +
			"The forecast expects R to return towards 1 and follows any other places, so it may level off or fall where R is above 1."})
	if !s.Backtest {
		next = append(next, scoreTable("Against later rows, which the forecast did not see", s.Scores)...)
	}
	record := "Their scores"
	if !s.Backtest {
		record += ", on the weeks up to " + inWords(s.Origin)
	}
	page.Sections = []chart.Section{
		{Title: "What comes next", Blocks: next},
		{Title: "Past forecasts", Blocks: append(pastFigures(tracks, s.Weeks), scoreTable(record, s.Record)...)},
	}
	return page, nil
}

func inWords(date string) string { return text.LongDate(text.ParseISODate(date)) }

// answer fills in the head of the page.
func answer(page *chart.Page, s *forecast.Summary) {
	first := s.Series[0]
	if slices.ContainsFunc(s.Series, func(o forecast.Outlook) bool { return o.Place != first.Place }) {
		answerForPlaces(page, s)
	} else {
		answerForOne(page, s)
	}
	page.Answer = slices.Concat(page.Answer, s.Verdicts(), s.Notes)
}

func answerForOne(page *chart.Page, s *forecast.Summary) {
	if place := s.Series[0].Place; place != text.Total {
		page.Title += " for " + place
	}
	for _, o := range s.Series {
		last := o.Weeks[s.Weeks-1]
		page.Answer = append(page.Answer, fmt.Sprintf("In the week to %s, the median of %s is %s, with a 90%% interval of %s to %s.",
			inWords(s.End(s.Weeks)), o.Measure, text.Number(last.Estimate), text.Number(last.Low), text.Number(last.High)))
		if o.R != nil {
			page.Stats = append(page.Stats, chart.Stat{Label: "R now", Value: fmt.Sprintf("%.2f", o.R.Estimate), Note: fmt.Sprintf("95%% interval %.2f to %.2f", o.R.Low, o.R.High)})
		}
		next := o.Weeks[0]
		page.Stats = append(page.Stats, chart.Stat{Label: o.Measure + ", next week", Value: text.Number(next.Estimate),
			Note: fmt.Sprintf("90%% interval %s to %s", text.Number(next.Low), text.Number(next.High))})
	}
}

func answerForPlaces(page *chart.Page, s *forecast.Summary) {
	var growing, shrinking, unclear int
	for _, o := range s.Series {
		switch {
		case o.R == nil || o.Measure != s.Series[0].Measure:
		case o.R.Low > 1:
			growing++
		case o.R.High < 1:
			shrinking++
		default:
			unclear++
		}
	}
	if places := growing + shrinking + unclear; places > 0 {
		page.Answer = []string{fmt.Sprintf("Of %s, the epidemic is growing in %d and shrinking in %d. In the other %d, the 95%% interval of R holds 1.",
			text.Plural(places, "place"), growing, shrinking, unclear)}
	}
}

// pastFigures draws those earlier forecasts that do not overlap, counted back from the last of them.
func pastFigures(tracks []*track, weeks int) []chart.Block {
	tracks = slices.DeleteFunc(slices.Clone(tracks), func(t *track) bool { return len(t.fans) < 2 })
	model := chart.Figure{Title: "Past forecasts over what happened", File: "past-forecasts",
		Caption: "Each fan used only what was known before its first week. Those that would overlap are not drawn, but they are scored. " + bandsCaption}
	return figures(tracks, model, func(t *track) chart.XY {
		var fans []fan
		for _, f := range slices.Backward(t.fans[:len(t.fans)-1]) {
			if fans == nil || f.origin+float64(weeks*weekly.Days) <= fans[0].origin {
				fans = slices.Insert(fans, 0, f)
			}
		}
		return t.draw(fans, 2)
	})
}
