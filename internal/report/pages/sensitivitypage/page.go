// Package sensitivitypage describes the report of a sensitivity analysis, from its summary and samples.csv.
package sensitivitypage

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/sensitivity"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/scatter"
	"github.com/pendolo/pendolo/internal/store/results"
)

// maxStats is the most outcomes that get a headline figure.
const maxStats = 4

// Page builds the report of a sensitivity analysis.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s := &sensitivity.Summary{}
	err := json.Unmarshal(m.Details, s)
	incomplete := func(r sensitivity.Result) bool { return len(r.Shares) < 2 || r.Words == "" }
	if err != nil || len(s.Results) == 0 || slices.ContainsFunc(s.Results, incomplete) {
		return nil, fault.At(filepath.Join(dir, results.ManifestFile), 0, "the details of the analysis are damaged", "restore it, or compute the results again")
	}
	page := &chart.Page{Title: "What the outcomes depend on", Subtitle: s.Describe(), Warnings: s.Caveats(), Credit: s.Credit}
	shares := chart.Section{Title: "Shares of the variance", Text: "These are Sobol indices. " + sensitivity.Legend}
	for i, r := range s.Results {
		page.Answer = append(page.Answer, r.Verdict())
		if !r.Varies() {
			continue
		}
		if len(page.Stats) < maxStats {
			page.Stats = append(page.Stats, headline(r))
		}
		header, rows := r.Table()
		shares.Blocks = append(shares.Blocks, chart.Figure{Title: r.Title(), File: fmt.Sprint("indices-", i+1), Chart: bars(r)}, chart.Table{Header: header, Rows: rows})
	}
	outcomes, drawn, err := readSamples(dir, s)
	page.Sections = []chart.Section{shares, scatter.Section(outcomes, drawn)}
	return page, err
}

// headline gives the largest share of an outcome's variance.
func headline(r sensitivity.Result) chart.Stat {
	share := r.Chance()
	cause := "is chance"
	if leading := r.Leading(); leading.Total.Estimate >= share.Estimate {
		share = leading.Total.Interval
		cause = "involves " + leading.Input
	}
	note := fmt.Sprintf("of the variance %s (%s to %s)", cause, sensitivity.Percent(share.Low), sensitivity.Percent(share.High))
	return chart.Stat{Label: r.Title(), Value: sensitivity.Percent(share.Estimate), Note: note}
}

func bars(r sensitivity.Result) chart.Bars {
	add := func(series *chart.Series, index stats.AsValue) {
		series.Y = append(series.Y, index.Estimate)
		series.Low = append(series.Low, index.Low)
		series.High = append(series.High, index.High)
	}
	plot := chart.Bars{X: chart.Axis{Label: "Share of the variance", Percent: true, Max: 1}, Series: []chart.Series{{Name: "First-order"}, {Name: "Total"}}}
	for _, share := range r.Shares {
		plot.Labels = append(plot.Labels, share.Input)
		add(&plot.Series[0], share.FirstOrder)
		add(&plot.Series[1], share.Total)
	}
	return plot
}

// readSamples returns the outcomes that vary and the drawn values, of the independent realizations.
func readSamples(dir string, s *sensitivity.Summary) (outcomes, drawn []results.Column, err error) {
	for _, r := range s.Results {
		if r.Varies() {
			outcomes = append(outcomes, results.Column{Name: r.Name})
		}
	}
	for _, name := range s.Drawn {
		drawn = append(drawn, results.Column{Name: name})
	}
	err = results.ReadTable(dir, sensitivity.SamplesTable, func(row *results.Reader) bool {
		if sensitivity.Independent(row) {
			row.AppendTo(outcomes)
			row.AppendTo(drawn)
		}
		return true
	})
	return outcomes, drawn, err
}
