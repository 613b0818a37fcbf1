package compare

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
)

// write compares the solutions with the finished ensemble within a folder, writes the tables, and
// finishes the folder.
func (c *comparison) write(ctx context.Context, folder *results.Folder) (*Summary, error) {
	if err := c.gather(ctx, filepath.Join(folder.Dir, EnsembleDir)); err != nil {
		return nil, err
	}
	header := slices.Concat([]string{"level", "place"}, c.solved.AgeHeader(), []string{
		"name", "population", "measure", "realizations", "runs", "mean", "sd", "se",
		"solution", "difference", "well_mixed", "well_mixed_difference",
	})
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
	r := c.solved
	figures := append(Figures[:], r.FigureNames()...)
	rows := func(key []string, population float64, t *tally, solution, mixed []float64) {
		for i, value := range solution {
			for selection, name := range Selections {
				sample := &t[selection][i]
				mean := sample.Mean()
				table.Text(key...)
				table.Float(population)
				table.Text(figures[i], name)
				table.Int(int64(sample.Count))
				table.Float(mean, sample.SD(), sample.SE(), value, value-mean, mixed[i], mixed[i]-mean)
				table.EndRow()
			}
		}
	}
	for i, s := range c.strata {
		level, name := r.Group(s.Group)
		solution := append(outcomeValues(s.Outcome(r.Solution), 1), r.Figures(s)...)
		rows(slices.Concat([]string{level, name}, r.AgeCell(s.Age), []string{name}), s.Population, &c.tallies[i], solution, c.mixedFigures(s))
	}
	for i, place := range r.Scenario.Network.Places() {
		if len(c.places) > 1 {
			key := slices.Concat([]string{solve.Node, place.ID}, r.AgeCell(measure.AllAges), []string{place.Name})
			mixed := outcomeValues(c.mixed.Groups[0], place.Population/r.Summary.Population)
			rows(key, place.Population, &c.places[i], outcomeValues(r.Solution.Places[i], 1), mixed)
		}
	}
	return nil
}

func (c *comparison) curves(table *results.Table) error {
	s := c.solved
	days := c.solved.Scenario.Days + 1
	for i, stratum := range c.strata {
		whole := s.Whole(stratum)
		for day := range days {
			for curve, columns := range c.terms {
				s.Key(table, stratum, day)
				table.Text(Curves[curve])
				table.Float(sum(measure.RowOf(s.Solution, stratum.Group, stratum.Age, day), columns))
				table.Float(sum(measure.RowOf(c.mixed, 0, stratum.Age, day), columns) * stratum.Population / cmp.Or(whole.Population, 1))
				for selection, runs := range c.runs {
					table.Float(c.sums[selection][curve][i*days+day] / float64(runs))
				}
				table.EndRow()
			}
		}
	}
	return nil
}
