package experimentpage

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
)

// benefits lists the measures that get a chart, as far as they mean anything for some scenarios.
func (s study) benefits(scenarios []experiment.Comparison) []*experiment.Measure {
	return slices.DeleteFunc(s.RelevantToAny(scenarios, s.Measures()...), func(m *experiment.Measure) bool {
		return m == experiment.PlacesSpared || m == experiment.CommuterDaysLost || m == experiment.DosesGiven || m.Outcome != nil
	})
}

// shown returns a scenario's effect, or NaN where the measure means nothing for it. A cost of zero is worth showing
// beside others.
func (s study) shown(c *experiment.Comparison, measure *experiment.Measure) stats.Interval {
	if s.Relevant(c, measure) || measure == experiment.CommuterDaysLost || measure == experiment.DosesGiven || measure.Outcome != nil {
		return c.Difference(measure)
	}
	return stats.Exact(math.NaN())
}

// series returns a measure of some scenarios with its intervals.
func (s study) series(scenarios []experiment.Comparison, measure *experiment.Measure) (values chart.Series) {
	for _, c := range scenarios {
		appendInterval(&values, s.shown(&c, measure))
	}
	return values
}

func appendInterval(series *chart.Series, i stats.Interval) {
	series.Y = append(series.Y, i.Estimate)
	series.Low = append(series.Low, i.Low)
	series.High = append(series.High, i.High)
}

func names(scenarios []experiment.Comparison) (names []string) {
	for _, c := range scenarios {
		names = append(names, c.Name)
	}
	return names
}

func (s study) effectsSection(drawn []experiment.Comparison) chart.Section {
	if len(drawn) == 0 {
		return chart.Section{}
	}
	section := chart.Section{Title: "Effects",
		Text: "Each realization is compared with the baseline's realization on the same random numbers. " + experiment.IntervalNote}
	if s.Sweep != nil {
		section.Text = fmt.Sprintf("The baseline is the sweep's first, %s. %s", s.baselineName(), section.Text)
	} else if len(drawn) > 1 {
		for _, measure := range s.benefits(drawn) {
			section.Blocks = append(section.Blocks, chart.Figure{Title: measure.Heading, Half: true,
				Chart: chart.Bars{X: chart.Axis{Label: measure.Heading}, Labels: names(drawn), Series: []chart.Series{s.series(drawn, measure)}}})
		}
	}
	ofTime := []*experiment.Measure{experiment.DaysGained, experiment.PeakDelay, experiment.ArrivalDelay, experiment.PlacesSpared}
	others := slices.DeleteFunc(s.Measures(), func(m *experiment.Measure) bool { return slices.Contains(ofTime, m) || m.Outcome != nil })
	section.Blocks = slices.Concat(section.Blocks, s.costFigure(), s.table("Infections and cost", others), s.table("Time gained", ofTime))
	return section
}

// costFigure sets infections averted against commuter-days lost. It leaves out the scenarios that change anything
// else, whose other costs it cannot show.
func (s study) costFigure() []chart.Block {
	fair := slices.DeleteFunc(slices.Clone(s.Scenarios), func(c experiment.Comparison) bool { return !c.OnlyCommuting })
	points := s.series(fair, experiment.InfectionsAverted)
	points.X = s.series(fair, experiment.CommuterDaysLost).Y
	points.Style = chart.Points
	points.Labels = names(fair)
	if len(fair) < 2 || slices.Max(points.X) <= 0 {
		return nil
	}
	caption := "Higher and further left is better."
	if len(fair) < len(s.Scenarios) {
		caption += " Scenarios that change more than commuting are left out."
	}
	// From zero, the slope to a point is what a commuter-day buys.
	room := 0.02 * slices.Max(points.X)
	cost := chart.Axis{Label: experiment.CommuterDaysLost.Heading, Min: min(slices.Min(points.X), 0) - room, Max: slices.Max(points.X) + room}
	return []chart.Block{chart.Figure{Title: "Benefit against cost", File: "benefit", Caption: caption,
		Chart: chart.XY{X: cost, Y: chart.Axis{Label: experiment.InfectionsAverted.Heading}, Series: []chart.Series{points}}}}
}

// table has a column for each of the measures that means anything, or is left out.
func (s study) table(title string, measures []*experiment.Measure) []chart.Block {
	measures = s.RelevantToAny(s.Scenarios, measures...)
	if len(measures) == 0 {
		return nil
	}
	table := chart.Table{Title: title, Header: []string{"Scenario"}}
	if slices.Contains(measures, experiment.ArrivalDelay) {
		table.Caption = "The delay of arrival is the mean over places. One that is spared counts as reached on the day after the last."
	}
	for _, measure := range measures {
		table.Header = append(table.Header, measure.Heading)
	}
	for _, c := range s.Scenarios {
		cells := []string{c.Name}
		for _, measure := range measures {
			cells = append(cells, s.shown(&c, measure).SpellApart(measure.Spell))
		}
		table.Rows = append(table.Rows, cells)
	}
	return []chart.Block{table}
}
