package casespage

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// R0 describes the report of a folder of the command r0.
func R0(dir string, m results.Manifest) (*chart.Page, error) {
	var r cases.R0
	page, start, err := readSummary(dir, m, &r, "R0")
	if err != nil {
		return nil, err
	}
	answerR0(page, &r)
	days, curve, err := readColumns(dir, "curve", start, "cases", "fitted")
	if err != nil {
		return nil, err
	}
	sensitivity, err := sensitivitySection(dir, &r)
	page.Sections = []chart.Section{
		{Title: "Fit", Blocks: []chart.Block{chart.Figure{Title: "Cases and the fitted curve", File: "fit", Chart: chart.XY{
			X: chart.DayAxis(start), Y: chart.Axis{Label: "New cases a " + r.Period()}, Series: []chart.Series{
				{Name: "Reported", X: days, Y: curve["cases"], Style: chart.Columns, Color: chart.Sky}, {Name: "Fitted", X: days, Y: curve["fitted"], Color: chart.Red},
			}}}}},
		sensitivity,
		figuresSection(&r),
	}
	return page, err
}

// answerR0 fills in the head of the page.
func answerR0(page *chart.Page, r *cases.R0) {
	page.Answer = []string{fmt.Sprintf("On these days a case infected %.2f others on average. The 95%% interval is %.2f to %.2f for Poisson counts, "+
		"and %.2f to %.2f allowing for the scatter that these show.", r.R0, r.Low, r.High, r.QuasiLow, r.QuasiHigh)}
	if r.ByWindow != nil && r.ByGeneration != nil {
		reach := "up to " + text.Plural(cases.WindowReach, "day")
		if r.Weekly {
			reach = "a week"
		}
		page.Answer = append(page.Answer, fmt.Sprintf("Moving the first and last day by %s gives %.2f to %.2f. Other generation times give %.2f to %.2f.",
			reach, r.ByWindow[0], r.ByWindow[1], r.ByGeneration[0], r.ByGeneration[1]))
	}
	page.Stats = []chart.Stat{
		{Label: "R0 by " + r.Method, Value: fmt.Sprintf("%.2f", r.R0), Note: fmt.Sprintf("quasi-Poisson 95%%: %.2f to %.2f", r.QuasiLow, r.QuasiHigh)},
		{Label: "Generation time", Value: text.Number(r.Generation.Mean) + " days", Note: r.Generation.Family + ", sd " + text.Number(r.Generation.SD)},
		{Label: "Herd-immunity threshold", Value: text.Percent(r.HerdImmunity), Note: "1 - 1/R0"},
	}
	if g := r.Growth; g != nil && g.Doubling != nil && *g.Doubling > 0 {
		page.Stats = append(page.Stats, chart.Stat{Label: "Doubling time", Value: text.Number(*g.Doubling) + " days", Note: fmt.Sprintf("growth rate %.3f a day", g.Rate)})
	}
}

func sensitivitySection(dir string, r *cases.R0) (chart.Section, error) {
	windows := map[string]map[string]float64{}
	lasts := map[string]bool{}
	var bySD []chart.Series
	err := results.ReadTable(dir, "sensitivity", func(row *results.Reader) bool {
		if row.Text("varied") == "window" {
			first := row.Text("from")
			last := row.Text("to")
			if windows[first] == nil {
				windows[first] = map[string]float64{}
			}
			windows[first][last] = row.Float("r0")
			lasts[last] = true
			return true
		}
		if name := "sd " + text.Number(row.Float("generation_sd")) + " days"; bySD == nil || bySD[len(bySD)-1].Name != name {
			bySD = append(bySD, chart.Series{Name: name, Style: chart.Joined})
		}
		series := &bySD[len(bySD)-1]
		series.X = append(series.X, row.Float("generation_mean"))
		series.Y = append(series.Y, row.Float("r0"))
		return true
	})
	section := chart.Section{Title: "Sensitivity"}
	if r.ByWindow != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "To the window", Half: true, File: "window", Chart: windowGrid(windows, slices.Sorted(maps.Keys(lasts)))})
	}
	if r.ByGeneration != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "To the generation time", Half: true, File: "generation", Chart: chart.XY{
			X: chart.Axis{Label: "Mean generation time (days)"}, Y: chart.Axis{Label: "R0", Tight: true}, Series: bySD,
		}})
	}
	return section, err
}

func windowGrid(windows map[string]map[string]float64, lasts []string) chart.HeatMap {
	withoutYear := func(date string) string { return date[min(len(date), len("2020-")):] }
	grid := chart.HeatMap{X: "Last day (month-day)", Y: "First day", Scale: chart.Axis{Label: "R0", Tight: true}}
	for _, last := range lasts {
		grid.Columns = append(grid.Columns, withoutYear(last))
	}
	for _, first := range slices.Sorted(maps.Keys(windows)) {
		row := slices.Repeat([]float64{math.NaN()}, len(lasts))
		for i, last := range lasts {
			if r0, ok := windows[first][last]; ok {
				row[i] = r0
			}
		}
		grid.Rows = append(grid.Rows, withoutYear(first))
		grid.Values = append(grid.Values, row)
	}
	return grid
}
