package experimentpage

import (
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
)

// series returns a measure of some scenarios with its intervals.
func series(scenarios []experiment.Comparison, measure *experiment.Measure) (values chart.Series) {
	for _, c := range scenarios {
		d := c.Difference(measure)
		values.Y = append(values.Y, d.Estimate)
		values.Low = append(values.Low, d.Low)
		values.High = append(values.High, d.High)
	}
	return values
}

func names(scenarios []experiment.Comparison) (names []string) {
	for _, c := range scenarios {
		names = append(names, c.Name)
	}
	return names
}

func (s study) effectsSection(drawn []experiment.Comparison) chart.Section {
	section := chart.Section{Title: "Effects", Text: "Each realization is compared with the baseline's realization on the same random numbers. " + experiment.IntervalNote}
	for _, measure := range []*experiment.Measure{experiment.InfectionsAverted, experiment.PeakReduction, experiment.PeakDelay, experiment.ArrivalDelay} {
		if len(drawn) > 1 && measured(drawn, measure) {
			section.Blocks = append(section.Blocks, chart.Figure{Title: measure.Heading, Half: true,
				Chart: chart.Bars{X: chart.Axis{Label: measure.Heading}, Labels: names(drawn), Series: []chart.Series{series(drawn, measure)}}})
		}
	}
	points := series(s.Scenarios, experiment.InfectionsAverted)
	points.X = series(s.Scenarios, experiment.CommuterDaysLost).Y
	points.Style = chart.Points
	points.Labels = names(s.Scenarios)
	if len(points.X) > 1 && slices.Max(points.X) > 0 {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Benefit against cost", File: "benefit", Caption: "Higher and further left is better.",
			Chart: chart.XY{X: chart.Axis{Label: experiment.CommuterDaysLost.Heading}, Y: chart.Axis{Label: experiment.InfectionsAverted.Heading}, Series: []chart.Series{points}}})
	}
	section.Blocks = append(section.Blocks, s.table("Infections and cost", "", experiment.InfectionsAverted, experiment.PeakReduction, experiment.CommuterDaysLost),
		s.table("Time gained", "The delay of arrival is the mean over places. One that is spared counts as reached on the day after the last.", experiment.PeakDelay, experiment.ArrivalDelay, experiment.PlacesSpared))
	return section
}

func (s study) table(title, caption string, shown ...*experiment.Measure) chart.Table {
	table := chart.Table{Title: title, Caption: caption, Header: []string{"Scenario"}}
	for _, c := range s.Scenarios {
		table.Rows = append(table.Rows, []string{c.Name})
	}
	for _, measure := range shown {
		table.Header = append(table.Header, measure.Heading)
		for i, c := range s.Scenarios {
			table.Rows[i] = append(table.Rows[i], c.Spell(measure))
		}
	}
	return table
}

// measured reports whether any of some scenarios has a value to draw.
func measured(scenarios []experiment.Comparison, measure *experiment.Measure) bool {
	return slices.ContainsFunc(scenarios, func(c experiment.Comparison) bool { return c.Effects[measure.Name].Pairs > 0 })
}
