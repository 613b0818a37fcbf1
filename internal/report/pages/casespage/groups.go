package casespage

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// maxPanels is the most groups that get a chart.
const maxPanels = 120

// groupsSection draws each group's cases, the largest first, with the function that draws those of the whole.
func groupsSection(dir string, c *cases.Curves, draw func(counts, means []float64) chart.XY) (chart.Section, error) {
	counts := map[string][]float64{}
	means := map[string][]float64{}
	err := results.ReadTable(dir, "groups", func(r *results.Reader) bool {
		place := r.Text("place")
		counts[place] = append(counts[place], r.Float("cases"))
		means[place] = append(means[place], r.Float("cases_mean"))
		return true
	})
	var grid chart.Multiples
	table := chart.Table{Header: []string{c.Level, "Cases", "Most in a " + c.Period(), "On"}}
	for _, group := range slices.SortedStableFunc(slices.Values(c.Groups), func(a, b cases.Group) int { return cmp.Compare(b.Cases, a.Cases) }) {
		row := []string{group.Place, text.Count(group.Cases), text.Missing, text.Missing}
		if group.Peak != nil {
			row[2], row[3] = text.Count(group.Peak.Value), inWords(group.Peak.Date)
		}
		table.Rows = append(table.Rows, row)
		if len(grid.Panels) < maxPanels {
			grid.Panels = append(grid.Panels, chart.Panel{Title: group.Place, Chart: draw(counts[group.Place], means[group.Place])})
		}
	}
	figure := chart.Figure{Title: "Incidence", Caption: "Each chart has its own scale.", Chart: grid}
	if len(c.Groups) > maxPanels {
		figure.Caption += fmt.Sprintf(" These are the largest %d of %d.", maxPanels, len(c.Groups))
	}
	return chart.Section{Title: "By " + c.Level, Blocks: []chart.Block{figure, table}}, err
}
