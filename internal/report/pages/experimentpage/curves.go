package experimentpage

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// readCurve returns the bands of an ensemble's total prevalence. They are empty if its folder was deleted.
func readCurve(dir, name string, color chart.Color) (chart.Series, error) {
	curve := chart.Series{Name: name, Color: color}
	dir = filepath.Join(dir, name)
	if !results.HasTable(dir, "curves") {
		return curve, nil
	}
	err := results.ReadTable(dir, "curves", func(row *results.Reader) bool {
		total := row.Text("level") == text.Total
		if total && row.Text("measure") == "prevalence" {
			curve.Y = append(curve.Y, row.Float("q500"))
			curve.Low = append(curve.Low, row.Float("q025"))
			curve.High = append(curve.High, row.Float("q975"))
		}
		return total
	})
	return curve, err
}

func (s study) curvesSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	if len(drawn) == 0 {
		return chart.Section{}, nil
	}
	all := chart.XY{X: chart.DayAxis(text.ParseISODate(s.Start)), Y: chart.Axis{Label: "People infected"}}
	panels := chart.Multiples{SameY: true}
	for i, c := range drawn {
		baseline, err := readCurve(dir, c.Baseline, chart.Grey)
		if err != nil {
			return chart.Section{}, err
		}
		curve, err := readCurve(dir, c.Name, chart.Nth(i))
		if err != nil {
			return chart.Section{}, err
		}
		if !slices.ContainsFunc(all.Series, func(drawn chart.Series) bool { return drawn.Name == c.Baseline }) {
			all.Series = append(all.Series, chart.Series{Name: c.Baseline, Y: baseline.Y, Color: chart.Black, Style: chart.Dashed})
		}
		all.Series = append(all.Series, chart.Series{Name: c.Name, Y: curve.Y, Color: curve.Color})
		baseline.Name = s.baselineName()
		curve.Name = ""
		panels.Panels = append(panels.Panels, chart.Panel{Title: c.Name, Chart: chart.XY{X: all.X, Y: all.Y, Series: []chart.Series{baseline, curve}}})
	}
	section := chart.Section{Title: "Side by side", Blocks: []chart.Block{
		chart.Figure{Title: "People infected", Caption: "The median of each day.", File: "scenarios", Chart: all},
		chart.Figure{Title: "Each scenario over its baseline", Caption: "Medians, with bands that hold 95% of the realizations.", Chart: panels},
	}}
	if len(drawn) < len(s.Scenarios) {
		section.Text = fmt.Sprintf("Curves and bars show %d of the %d scenarios", len(drawn), len(s.Scenarios))
		if s.Sweep == nil {
			section.Text += ": those that avert the most infections, with no more than one from each sweep"
		}
		section.Text += "."
	}
	return section, nil
}

// baselineName is what a key calls the baseline of any scenario.
func (s study) baselineName() string {
	if s.Sweep != nil {
		return s.Sweep[0].Name
	}
	return "baseline"
}
