package experimentpage

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// grid is a heat map being filled, with a column for each scenario.
type grid struct {
	// measure names the rows of the comparison that it takes, and value reads a cell from one.
	measure string
	value   func(*results.Reader) float64
	scale   chart.Axis
	// withBaseline adds a first column, which has the values of the first scenario's baseline.
	withBaseline bool
	values       [][]float64
	baseline     []float64
}

// shareOfBaseline reads an effect as a share of the baseline's value.
func shareOfBaseline(row *results.Reader) float64 {
	if baseline := row.Float("in_baseline"); baseline > 0 {
		return row.Float("mean") / baseline
	}
	return math.NaN()
}

func column(name string) func(*results.Reader) float64 {
	return func(row *results.Reader) float64 { return row.Float(name) }
}

// fall turns a change round, so that a benefit has the same colour in every grid.
func fall(change func(*results.Reader) float64) func(*results.Reader) float64 {
	return func(row *results.Reader) float64 { return 0 - change(row) }
}

func anyNonzero(values []float64) bool {
	return slices.ContainsFunc(values, func(x float64) bool { return x != 0 && !math.IsNaN(x) })
}

// relativeGrids has the share of infections averted, and the relative fall in each sum, peak and last value.
func (s study) relativeGrids() []*grid {
	grids := []*grid{{measure: experiment.InfectionsAverted.Name, value: shareOfBaseline, scale: chart.Axis{Label: "Share of infections averted", Percent: true}}}
	for _, o := range s.Outcomes {
		if o.Rule != measure.DaysAbove {
			grids = append(grids, &grid{measure: o.Name, value: fall(shareOfBaseline), scale: chart.Axis{Label: "Fall in " + o.Name, Percent: true}})
		}
	}
	return grids
}

// placesSection shows who gains, if the places are in few enough groups.
func (s study) placesSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	grids := append(s.relativeGrids(), &grid{measure: experiment.ArrivalDelay.Name, value: column("mean"), scale: chart.Axis{Label: experiment.ArrivalDelay.Heading}})
	for i, o := range s.Outcomes {
		if o.Rule == measure.DaysAbove {
			grids = append(grids,
				&grid{measure: o.Name, value: fall(column("mean")), scale: chart.Axis{Label: "Fall in " + o.Name}},
				&grid{measure: experiment.ChanceName(&s.Outcomes[i]), value: column("in_scenario"), withBaseline: true, scale: chart.Axis{Label: "Chance of any " + o.Name, Percent: true}})
		}
	}
	figures, err := drawGrids(dir, experiment.ComparisonTable, s.Level, "place", names(drawn), grids)
	return chart.Section{Title: "By " + s.Level, Blocks: figures}, err
}

// agesSection shows which ages gain.
func (s study) agesSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	if s.Ages == nil {
		return chart.Section{}, nil
	}
	figures, err := drawGrids(dir, experiment.AgesTable, text.Total, "age", names(drawn), s.relativeGrids())
	return chart.Section{Title: "By age", Blocks: figures}, err
}

// drawGrids fills grids from a table's rows of one level. A row of a grid is a value of the column key. Grids that would
// hold only zeros are left out.
func drawGrids(dir, table, level, key string, scenarios []string, grids []*grid) (figures []chart.Block, err error) {
	var rows []string
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		scenario := slices.Index(scenarios, row.Text("folder"))
		if scenario < 0 || row.Text("level") != level {
			return true
		}
		i := slices.Index(rows, row.Text(key))
		if i < 0 {
			i = len(rows)
			rows = append(rows, row.Text(key))
			for _, g := range grids {
				g.values = append(g.values, slices.Repeat([]float64{math.NaN()}, len(scenarios)))
				g.baseline = append(g.baseline, math.NaN())
			}
		}
		for _, g := range grids {
			if g.measure != row.Text("measure") {
				continue
			}
			g.values[i][scenario] = g.value(row)
			if scenario == 0 {
				g.baseline[i] = row.Float("in_baseline")
			}
		}
		return len(rows) <= maxGroupsDrawn
	})
	if len(rows) < 2 || len(rows) > maxGroupsDrawn {
		return nil, err
	}
	for _, g := range grids {
		if plot := g.heatMap(rows, scenarios); anyNonzero(slices.Concat(plot.Values...)) {
			figures = append(figures, chart.Figure{Title: g.scale.Label, Half: true, Chart: plot})
		}
	}
	return figures, err
}

func (g *grid) heatMap(rows, scenarios []string) chart.HeatMap {
	plot := chart.HeatMap{X: "Scenario", Columns: scenarios, Rows: rows, Values: g.values, Scale: g.scale}
	if g.withBaseline {
		plot.Columns = append([]string{"baseline"}, scenarios...)
		plot.Values = nil
		for i, values := range g.values {
			plot.Values = append(plot.Values, append([]float64{g.baseline[i]}, values...))
		}
	}
	return plot
}
