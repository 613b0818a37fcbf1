package experimentpage

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// readCurve returns the bands of a measure in an ensemble's total. They are empty if its folder was deleted, or for a sum
// of measures.
func readCurve(dir, name, measureName string, color chart.Color) (chart.Series, error) {
	curve := chart.Series{Name: name, Color: color}
	dir = filepath.Join(dir, name)
	table := "summary"
	if kind := measure.Parse(measureName).Kind; kind == measure.Prevalence || kind == measure.Incidence {
		table = "curves"
	}
	if !results.HasTable(dir, table) {
		return curve, nil
	}
	err := results.ReadTable(dir, table, func(row *results.Reader) bool {
		total := row.Text("level") == text.Total && (!row.Has("age") || row.Text("age") == measure.AllAgesLabel)
		if total && row.Text("measure") == measureName {
			curve.Y = append(curve.Y, row.Float("q500"))
			curve.Low = append(curve.Low, row.Float("q025"))
			curve.High = append(curve.High, row.Float("q975"))
		}
		return total
	})
	return curve, err
}

// sideBySide draws a measure: the medians of all scenarios in one chart, and each with its bands over its baseline.
func (s study) sideBySide(dir string, drawn []experiment.Comparison, measureName string) (all chart.XY, panels chart.Multiples, err error) {
	axes := chart.XY{X: chart.DayAxis(text.ParseISODate(s.Start)), Y: chart.Axis{Label: heading(measureName)}}
	all = reported.WithTimeline(axes, s.Timeline)
	panels.SameY = true
	for i, c := range drawn {
		baseline, err := readCurve(dir, c.Baseline, measureName, chart.Grey)
		if err != nil {
			return all, panels, err
		}
		curve, err := readCurve(dir, c.Name, measureName, chart.Nth(i))
		if err != nil {
			return all, panels, err
		}
		if !slices.ContainsFunc(all.Series, func(drawn chart.Series) bool { return drawn.Name == c.Baseline }) {
			all.Series = append(all.Series, chart.Series{Name: c.Baseline, Y: baseline.Y, Color: chart.Black, Style: chart.Dashed})
		}
		all.Series = append(all.Series, chart.Series{Name: c.Name, Y: curve.Y, Color: curve.Color})
		baseline.Name = s.baselineName()
		curve.Name = ""
		panel := reported.WithTimeline(axes, c.Timeline)
		panel.Series = []chart.Series{baseline, curve}
		panels.Panels = append(panels.Panels, chart.Panel{Title: c.Name, Chart: panel})
	}
	return all, panels, nil
}

// heading names a measure, with a capital letter.
func heading(measureName string) string {
	words := measure.Parse(measureName).Words()
	return strings.ToUpper(words[:1]) + words[1:]
}

func (s study) curvesSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	if len(drawn) == 0 {
		return chart.Section{}, nil
	}
	all, panels, err := s.sideBySide(dir, drawn, measure.Measure{Kind: measure.Prevalence}.String())
	if err != nil {
		return chart.Section{}, err
	}
	var events []run.Event
	for _, c := range drawn {
		events = append(events, c.Timeline...)
	}
	caption := strings.TrimSpace("Medians, with bands that hold 95% of the realizations. " + reported.TimelineCaption(events))
	section := chart.Section{Title: "Side by side", Blocks: []chart.Block{
		reported.WithSwitch(chart.Figure{Title: "People infected", Caption: "The median of each day.", File: "scenarios", Chart: all}),
		chart.Figure{Title: "Each scenario over its baseline", Caption: caption, Chart: panels},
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
