package experimentpage

import (
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
)

// maxSweepMaps limits the heat maps of a sweep over three or more values.
const maxSweepMaps = 12

// sweepSections has a section for each scenario that is swept.
func (s study) sweepSections() (sections []chart.Section) {
	for rest := s.Scenarios; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].Scenario == rest[0].Scenario {
			size++
		}
		if size > 1 {
			sections = append(sections, sweepSection(rest[:size], len(sections) == 0))
		}
		rest = rest[size:]
	}
	return sections
}

// sweepSection draws the arms of one scenario, in which the last variable varies fastest.
func sweepSection(arms []experiment.Comparison, toFile bool) chart.Section {
	section := chart.Section{Title: "Sweep of " + arms[0].Scenario}
	var varied []string
	for _, v := range arms[0].Values {
		if len(valuesOf(arms, v.Name)) > 1 {
			varied = append(varied, v.Name)
		}
	}
	for _, measure := range []*experiment.Measure{experiment.InfectionsAverted, experiment.PeakReduction, experiment.PeakDelay, experiment.ArrivalDelay, experiment.CommuterDaysLost} {
		if !measured(arms, measure) {
			continue
		}
		figure := chart.Figure{Title: measure.Heading, Half: len(varied) < 3 && measure != experiment.InfectionsAverted}
		if len(varied) == 1 {
			values := series(arms, measure)
			figure.Chart = chart.Bars{X: chart.Axis{Label: measure.Heading}, Labels: labelled(varied[0], valuesOf(arms, varied[0])), Series: []chart.Series{values}}
		} else {
			figure.Chart, figure.Caption = heatMaps(arms, varied, measure)
		}
		if toFile && measure == experiment.InfectionsAverted {
			figure.File = "sweep"
		}
		section.Blocks = append(section.Blocks, figure)
	}
	return section
}

func valuesOf(arms []experiment.Comparison, variable string) (values []string) {
	for _, c := range arms {
		if !slices.Contains(values, c.Value(variable)) {
			values = append(values, c.Value(variable))
		}
	}
	return values
}

func labelled(variable string, values []string) []string {
	labels := make([]string, len(values))
	for i, value := range values {
		labels[i] = variable + " " + value
	}
	return labels
}

// heatMaps spans the last two variables, with a map for each choice of any others.
func heatMaps(arms []experiment.Comparison, varied []string, measure *experiment.Measure) (plot chart.Chart, caption string) {
	others := varied[:len(varied)-2]
	y := varied[len(varied)-2]
	x := varied[len(varied)-1]
	rows := valuesOf(arms, y)
	columns := valuesOf(arms, x)
	var maps chart.Multiples
	for part := range slices.Chunk(arms, len(rows)*len(columns)) {
		if len(maps.Panels) == maxSweepMaps {
			return maps, "The other combinations are in the tables above."
		}
		var title []string
		for _, name := range others {
			title = append(title, name+" "+part[0].Value(name))
		}
		plot = chart.HeatMap{X: x, Y: y, Columns: columns, Rows: rows, Scale: chart.Axis{Label: measure.Heading},
			Values: slices.Collect(slices.Chunk(series(part, measure).Y, len(columns)))}
		maps.Panels = append(maps.Panels, chart.Panel{Title: strings.Join(title, ", "), Chart: plot})
	}
	if len(others) > 0 {
		return maps, ""
	}
	return plot, ""
}
