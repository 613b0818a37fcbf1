// Package scatter draws outcomes against drawn values, for the pages of an ensemble and of a sensitivity analysis.
package scatter

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	maxPanels = 6
	maxPoints = 400
	// leastPerValue is the fewest realizations for each drawn value from which a correlation can allow for the others.
	leastPerValue = 3
)

// Section has a figure for each outcome, with a panel for each of the drawn values that it follows most closely.
// All columns have the same length.
func Section(outcomes, drawn []results.Column) chart.Section {
	if len(drawn) == 0 || len(drawn[0].Values) < 2 {
		return chart.Section{}
	}
	section := chart.Section{Title: "Outcomes against the drawn values",
		Text: "Each point is a realization. PRCC is the partial rank correlation: how steadily the outcome rises (1) or falls (-1) with a value, " +
			"once the other values are allowed for. It misses an effect that first rises and then falls."}
	statistic := "PRCC"
	correlate := stats.PartialRankCorrelations
	if len(drawn[0].Values) < leastPerValue*len(drawn) {
		statistic = "rank correlation"
		correlate = rankCorrelations
		section.Text = "Each point is a realization. The rank correlation says how steadily the outcome rises (1) or falls (-1) with a value. " +
			"The realizations are too few to allow for the other values, so it may be due to those, or to chance."
	}
	if count := len(drawn[0].Values); count > maxPoints {
		section.Text += fmt.Sprintf(" The first %d of the %s are drawn.", maxPoints, text.Count(float64(count)))
	}
	if len(drawn) > maxPanels {
		section.Text += fmt.Sprintf(" Of the %d values, each figure shows the %d with the strongest %s.", len(drawn), maxPanels, statistic)
	}
	var inputs [][]float64
	for _, column := range drawn {
		inputs = append(inputs, column.Values)
	}
	for _, o := range outcomes {
		// An outcome that never varies follows nothing.
		if slices.Min(o.Values) == slices.Max(o.Values) {
			continue
		}
		section.Blocks = append(section.Blocks, chart.Figure{Title: outcome.Heading(o.Name), Chart: panels(o, drawn, statistic, correlate(inputs, o.Values))})
	}
	return section
}

// rankCorrelations returns Spearman's correlation of each input with an outcome: the partial one, with nothing to allow for.
func rankCorrelations(inputs [][]float64, outcome []float64) (correlations []stats.Interval) {
	for _, input := range inputs {
		correlations = append(correlations, stats.PartialRankCorrelations([][]float64{input}, outcome)...)
	}
	return correlations
}

func panels(o results.Column, drawn []results.Column, statistic string, correlations []stats.Interval) chart.Multiples {
	var order []int
	for i := range drawn {
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(math.Abs(correlations[b].Estimate), math.Abs(correlations[a].Estimate))
	})
	shown := order[:min(maxPanels, len(order))]
	slices.Sort(shown)
	points := min(maxPoints, len(o.Values))
	multiples := chart.Multiples{SameY: true}
	for _, i := range shown {
		title := drawn[i].Name
		if r := correlations[i].Estimate; !math.IsNaN(r) {
			title += fmt.Sprintf(": %s %.2f", statistic, r)
		}
		multiples.Panels = append(multiples.Panels, chart.Panel{Title: title, Chart: chart.XY{
			X: chart.Axis{Label: drawn[i].Name, Tight: true}, Y: chart.Axis{Label: outcome.Heading(o.Name), Tight: true},
			Series: []chart.Series{{X: drawn[i].Values[:points], Y: o.Values[:points], Style: chart.Points}},
		}})
	}
	return multiples
}
