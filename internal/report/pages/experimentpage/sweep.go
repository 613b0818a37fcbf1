package experimentpage

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// maxSweepMaps limits the heat maps of a sweep over three or more values.
const maxSweepMaps = 12

// finalSize is the outcome whose figure is also written to a file.
const finalSize = "final_size"

// sweepSections has a section for each scenario that is swept.
func (s study) sweepSections() (sections []chart.Section) {
	for rest := s.Scenarios; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].Scenario == rest[0].Scenario {
			size++
		}
		if size > 1 {
			sections = append(sections, s.sweepSection(rest[:size], len(sections) == 0))
		}
		rest = rest[size:]
	}
	return sections
}

// sweepSection draws the effects of one scenario's arms.
func (s study) sweepSection(scenarios []experiment.Comparison, toFile bool) chart.Section {
	section := chart.Section{Title: "Sweep of " + scenarios[0].Scenario}
	var arms []experiment.Arm
	for _, c := range scenarios {
		arms = append(arms, c.Arm)
	}
	for i, measure := range slices.Concat(s.benefits(scenarios), s.asked(), s.RelevantToAny(scenarios, experiment.CommuterDaysLost)) {
		effects := s.series(scenarios, measure)
		if !anyNonzero(effects.Y) {
			continue
		}
		figure := sweepFigure(arms, measure.Heading, effects)
		figure.Half = figure.Half && i > 0
		if toFile && i == 0 {
			figure.File = "sweep"
		}
		section.Blocks = append(section.Blocks, figure)
	}
	return section
}

// outcomesSection draws the mean outcomes of a sweep without scenarios.
func (s study) outcomesSection() chart.Section {
	section := chart.Section{Title: "Outcomes", Text: experiment.SweepNote}
	var arms []experiment.Arm
	for _, arm := range s.Sweep {
		arms = append(arms, arm.Arm)
	}
	for i, o := range s.Sweep[0].Outcomes {
		var means chart.Series
		for _, arm := range s.Sweep {
			appendInterval(&means, arm.Outcomes[i].Mean.Interval)
		}
		if !anyNonzero(means.Y) {
			continue
		}
		figure := sweepFigure(arms, outcome.Heading(o.Name), means)
		if o.Name == finalSize {
			figure.File = "sweep"
		}
		section.Blocks = append(section.Blocks, figure)
	}
	header, rows := s.SweepTable()
	section.Blocks = append(section.Blocks, chart.Table{Header: header, Rows: rows})
	return section
}

// sweepAnswer gives the range of each outcome in a sweep without scenarios.
func (s study) sweepAnswer() (sentences []string) {
	for i, o := range s.Sweep[0].Outcomes {
		byMean := func(a, b experiment.SweptArm) int {
			return cmp.Compare(a.Outcomes[i].Mean.Estimate, b.Outcomes[i].Mean.Estimate)
		}
		at := func(arm experiment.SweptArm) string {
			var values []string
			for _, v := range arm.Values {
				values = append(values, v.Name+" = "+v.Value)
			}
			return text.Number(arm.Outcomes[i].Mean.Estimate) + " at " + strings.Join(values, " and ")
		}
		sentences = append(sentences, fmt.Sprintf("%s: the mean goes from %s to %s.", outcome.Heading(o.Name), at(slices.MinFunc(s.Sweep, byMean)), at(slices.MaxFunc(s.Sweep, byMean))))
	}
	return sentences
}

// sweepFigure draws a value for each arm, of which the last variable varies fastest: as a line over one number, as bars
// over other values, and as heat maps over more variables.
func sweepFigure(arms []experiment.Arm, label string, values chart.Series) chart.Figure {
	var varied []string
	for _, v := range arms[0].Values {
		if len(valuesOf(arms, v.Name)) > 1 {
			varied = append(varied, v.Name)
		}
	}
	figure := chart.Figure{Title: label, Half: len(varied) < 3}
	if len(varied) > 1 {
		figure.Chart, figure.Caption = heatMaps(arms, varied, label, values.Y)
		return figure
	}
	variable := arms[0].Values[0].Name
	if len(varied) == 1 {
		variable = varied[0]
	}
	swept := valuesOf(arms, variable)
	values.X = monotonic(swept)
	if values.X == nil {
		figure.Chart = chart.Bars{X: chart.Axis{Label: label}, Labels: labelled(variable, swept), Series: []chart.Series{values}}
		return figure
	}
	values.Style = chart.Joined
	figure.Chart = chart.XY{X: chart.Axis{Label: variable}, Y: chart.Axis{Label: label}, Series: []chart.Series{values}}
	return figure
}

// monotonic returns the numbers that three or more swept values spell, if they only rise or only fall, and else nil.
func monotonic(values []string) (numbers []float64) {
	for _, value := range values {
		number, err := strconv.ParseFloat(value, 64)
		if err != nil || !text.Finite(number) {
			return nil
		}
		numbers = append(numbers, number)
	}
	falling := slices.IsSortedFunc(numbers, func(a, b float64) int { return cmp.Compare(b, a) })
	if len(numbers) < 3 || !falling && !slices.IsSorted(numbers) {
		return nil
	}
	return numbers
}

func valuesOf(arms []experiment.Arm, variable string) (values []string) {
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
func heatMaps(arms []experiment.Arm, varied []string, label string, values []float64) (plot chart.Chart, caption string) {
	others := varied[:len(varied)-2]
	y := varied[len(varied)-2]
	x := varied[len(varied)-1]
	rows := valuesOf(arms, y)
	columns := valuesOf(arms, x)
	var maps chart.Multiples
	size := len(rows) * len(columns)
	for first := 0; first < len(arms); first += size {
		if len(maps.Panels) == maxSweepMaps {
			return maps, "The other combinations are in the tables."
		}
		var title []string
		for _, name := range others {
			title = append(title, name+" "+arms[first].Value(name))
		}
		plot = chart.HeatMap{X: x, Y: y, Columns: columns, Rows: rows, Scale: chart.Axis{Label: label},
			Values: slices.Collect(slices.Chunk(values[first:first+size], len(columns)))}
		maps.Panels = append(maps.Panels, chart.Panel{Title: strings.Join(title, ", "), Chart: plot})
	}
	if len(others) > 0 {
		return maps, ""
	}
	return plot, ""
}
