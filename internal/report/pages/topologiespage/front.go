package topologiespage

import (
	"fmt"
	"math"
	"strings"

	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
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

// mostTripsDrawn returns where the chart ends. Under a limit, one dear topology would squeeze all that matter into a corner.
func (s study) mostTripsDrawn() float64 {
	const room = 3
	affordable := s.Headline().Best[0].LostTrips
	if s.Budget != nil {
		affordable = *s.Budget
	}
	if s.Budget == nil && s.AtMost == 0 || affordable == 0 {
		return math.Inf(1)
	}
	return room * affordable
}

// cutAt removes the points to the right of a limit, and returns how many they were.
func cutAt(points *chart.Series, limit float64) (removed int) {
	all := *points
	points.X = nil
	points.Y = nil
	for i, x := range all.X {
		if x <= limit {
			points.X = append(points.X, x)
			points.Y = append(points.Y, all.Y[i])
		}
	}
	return len(all.X) - len(points.X)
}

func (s study) frontSection(dir string) (chart.Section, error) {
	every := s.Headline().Scored/cloudPoints + 1
	cloud, err := s.readPoints(dir, "ranking", every)
	if err != nil {
		return chart.Section{}, err
	}
	front, err := s.readPoints(dir, "pareto", 1)
	limit := s.mostTripsDrawn()
	beyond := max(cutAt(&cloud, limit), cutAt(&front, limit))
	cloud.Name = "Ranked topologies"
	cloud.Style = chart.Points
	cloud.Color = chart.Grey
	front.Name = "Pareto front"
	front.Style = chart.Steps
	front.Color = chart.Blue
	infected := chart.Axis{Label: "People ever infected", Tight: true}
	if strings.HasSuffix(s.Outcome, outcome.InChosenPlaces) {
		infected.Label += outcome.InChosenPlaces
	}
	plot := chart.XY{X: chart.Axis{Label: "Lost trips a day"}, Y: infected, Series: []chart.Series{cloud, front}}
	caption := "No topology that was scored has fewer infections than the front, unless it loses more trips." + s.atHeadline()
	if every > 1 {
		caption += fmt.Sprintf(" One topology in %d is drawn.", every)
	}
	if beyond > 0 {
		caption += fmt.Sprintf(" Those that lose over %s trips a day are left out.", text.Count(limit))
	}
	if s.FreshRuns > 0 {
		caption += " These are the first scores, so the front is somewhat too good."
	}
	if s.Budget != nil {
		plot.Marks = []chart.Mark{{At: *s.Budget, Label: "budget"}}
	}
	return chart.Section{Title: "Pareto front", Blocks: []chart.Block{chart.Figure{Title: "Infections against lost trips", File: "pareto", Caption: caption, Chart: plot}}}, err
}
