package compare

import (
	"context"
	"path/filepath"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/store/results"
)

// write compares the solutions with the finished ensemble within a folder, writes the tables, and
// finishes the folder.
func (c *comparison) write(ctx context.Context, folder *results.Folder) (*Summary, error) {
	if err := c.gather(ctx, filepath.Join(folder.Dir, EnsembleDir)); err != nil {
		return nil, err
	}
	header := []string{
		"level", "place", "name", "population", "measure", "realizations", "runs", "mean", "sd", "se",
		"solution", "difference", "well_mixed", "well_mixed_difference",
	}
	if err := folder.WriteTable("comparison", header, c.differences); err != nil {
		return nil, err
	}
	header = append(c.solved.KeyHeader(), "measure", "solution", "well_mixed", "mean", "outbreak_mean")
	if err := folder.WriteTable("curves", header, c.curves); err != nil {
		return nil, err
	}
	summary := c.summarize()
	return summary, folder.Finish(summary)
}

func (c *comparison) differences(table *results.Table) error {
	s := c.solved
	rows := func(key []string, t *tally, outcome deterministic.Outcome, population float64) {
		solution := outcomeValues(outcome, 1)
		mixed := outcomeValues(c.mixed.Groups[0], population/s.Summary.Population)
		for i, figure := range Figures {
			for selection, name := range Selections {
				sample := &t[selection][i]
				mean := sample.Mean()
				table.Text(key...)
				table.Float(population)
				table.Text(figure, name)
				table.Int(int64(sample.Count))
				table.Float(mean, sample.SD(), sample.SE(), solution[i], solution[i]-mean, mixed[i], mixed[i]-mean)
				table.EndRow()
			}
		}
	}
	for group := range c.groups {
		level, name := s.Group(group)
		rows([]string{level, name, name}, &c.groups[group], s.Solution.Groups[group], s.Populations[group])
	}
	for i, place := range s.Scenario.Network.Places() {
		if len(c.places) > 1 {
			rows([]string{solve.Node, place.ID, place.Name}, &c.places[i], s.Solution.Places[i], place.Population)
		}
	}
	return nil
}

func (c *comparison) curves(table *results.Table) error {
	s := c.solved
	days := c.solved.Scenario.Days + 1
	for group := range c.groups {
		for day := range days {
			for curve, columns := range c.terms {
				s.Key(table, group, day)
				table.Text(Curves[curve])
				table.Float(sum(s.Solution.Row(group, day), columns), sum(c.mixed.Row(0, day), columns)*s.Populations[group]/s.Summary.Population)
				for selection, runs := range c.runs {
					table.Float(c.sums[selection][curve][group*days+day] / float64(runs))
				}
				table.EndRow()
			}
		}
	}
	return nil
}
