package reported

import (
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Source is a result folder of run or solve, and the name of its line in the key.
type Source struct{ Dir, Name string }

// Section draws the data of a scenario over the curves of one or more folders. It is empty if the scenario has no data.
func Section(start time.Time, first Source, others ...Source) (chart.Section, error) {
	section := chart.Section{Title: "Against the data"}
	var tables []*Table
	for _, source := range append([]Source{first}, others...) {
		if !results.HasTable(source.Dir, overlay.Table) {
			return section, nil
		}
		t, err := Read(source.Dir, overlay.Table, start, source.Name)
		if err != nil {
			return section, err
		}
		tables = append(tables, t)
	}
	section.Text = "The curves are the reports to expect: the model's quantity, with its reporting share and delay. " +
		"A band holds 95% of the realizations, without the noise of reporting."
	main := tables[0]
	draw := func(c *Curve) chart.XY {
		plot := main.Plot(c, 0, len(c.Days), "Reported")
		at := slices.Index(main.Curves, c)
		for _, t := range tables[1:] {
			if at < len(t.Curves) {
				plot.Series = append(plot.Series, chart.Series{Name: t.name, Color: chart.Orange, Style: chart.Dashed, X: t.Curves[at].Days, Y: t.Curves[at].model.Y})
			}
		}
		return plot
	}
	file := "observed"
	for _, measure := range main.Measures() {
		section.Blocks = append(section.Blocks, main.Figures(measure, measure, file, draw)...)
		file = ""
	}
	return section, nil
}
