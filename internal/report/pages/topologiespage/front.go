package topologiespage

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

// readPoints returns lost trips and infections at the headline's strength, from one in so many of a table's rows.
func (s study) readPoints(dir, table string, every int) (points chart.Series, err error) {
	seen := 0
	strength := s.Headline().Strength
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		if row.Float("strength") != strength {
			return true
		}
		if seen%every == 0 {
			points.X = append(points.X, row.Float("lost_trips"))
			points.Y = append(points.Y, row.Float("infections"))
		}
		seen++
		return true
	})
	return points, err
}

func (s study) frontSection(dir string) (chart.Section, error) {
	every := s.Headline().Scored/cloudPoints + 1
	cloud, err := s.readPoints(dir, "ranking", every)
	if err != nil {
		return chart.Section{}, err
	}
	front, err := s.readPoints(dir, "pareto", 1)
	cloud.Name = "Ranked topologies"
	cloud.Style = chart.Points
	cloud.Color = chart.Grey
	front.Name = "Pareto front"
	front.Style = chart.Steps
	front.Color = chart.Blue
	plot := chart.XY{X: chart.Axis{Label: "Lost trips a day"}, Y: chart.Axis{Label: "People ever infected", Tight: true}, Series: []chart.Series{cloud, front}}
	caption := "No topology that was scored has fewer infections than the front, unless it loses more trips." + s.atHeadline()
	if every > 1 {
		caption += fmt.Sprintf(" One topology in %d is drawn.", every)
	}
	if s.FreshRuns > 0 {
		caption += " These are the first scores, so the front is somewhat too good."
	}
	if s.Budget != nil {
		plot.Marks = []chart.Mark{{At: *s.Budget, Label: "budget"}}
	}
	return chart.Section{Title: "Pareto front", Blocks: []chart.Block{chart.Figure{Title: "Infections against lost trips", File: "pareto", Caption: caption, Chart: plot}}}, err
}
