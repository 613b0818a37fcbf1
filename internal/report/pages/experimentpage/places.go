package experimentpage

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

// placesSection shows who gains, if the places are in few enough groups.
func (s study) placesSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	section := chart.Section{Title: "By " + s.Level}
	columns := names(drawn)
	var places []string
	var averted, delay [][]float64
	err := results.ReadTable(dir, experiment.ComparisonTable, func(row *results.Reader) bool {
		column := slices.Index(columns, row.Text("folder"))
		if column < 0 || row.Text("level") != s.Level {
			return true
		}
		i := slices.Index(places, row.Text("place"))
		if i < 0 {
			blank := []float64{math.NaN()}
			i = len(places)
			places = append(places, row.Text("place"))
			averted = append(averted, slices.Repeat(blank, len(columns)))
			delay = append(delay, slices.Repeat(blank, len(columns)))
		}
		switch row.Text("measure") {
		case experiment.InfectionsAverted.Name:
			if baseline := row.Float("in_baseline"); baseline > 0 {
				averted[i][column] = row.Float("mean") / baseline
			}
		case experiment.ArrivalDelay.Name:
			delay[i][column] = row.Float("mean")
		}
		return len(places) <= maxGroupsDrawn
	})
	if len(places) > 1 && len(places) <= maxGroupsDrawn {
		figure := func(values [][]float64, scale chart.Axis) chart.Block {
			return chart.Figure{Title: scale.Label, Half: true, Chart: chart.HeatMap{X: "Scenario", Columns: columns, Rows: places, Values: values, Scale: scale}}
		}
		section.Blocks = []chart.Block{figure(averted, chart.Axis{Label: "Share of infections averted", Percent: true}), figure(delay, chart.Axis{Label: experiment.ArrivalDelay.Heading})}
	}
	return section, err
}
