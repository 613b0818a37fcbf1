// Package compare sets a deterministic solution beside an ensemble of the same scenario, and beside
// the same people in one well-mixed place.
package compare

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// The result folders within a comparison's.
const (
	EnsembleDir = "ensemble"
	SolutionDir = "solution"
)

// The realizations over which a mean is taken: all, or those that did not die out.
const (
	all = iota
	outbreaks
)

var (
	selections = [...]string{all: "all", outbreaks: "outbreaks"}
	measures   = [...]string{"peak_day", "peak", "final_size"}
	curves     = [...]string{"prevalence", "incidence"}
)

// Files lists the tables that a comparison writes, for [results.Options].
func Files() []string { return []string{"comparison.csv", "curves.csv"} }

// tally holds the outcomes of one place or group.
type tally [len(selections)][len(measures)]stats.Sample

func (t *tally) add(o stochastic.Outcome, selection int) {
	// Where nobody was infected there is no peak to date.
	if o.Peak > 0 {
		t[selection][0].Add(float64(o.PeakDay))
	}
	t[selection][1].Add(float64(o.Peak))
	t[selection][2].Add(float64(o.FinalSize))
}

func outcomeValues(o deterministic.Outcome, share float64) [len(measures)]float64 {
	if !(o.Peak*share > 0) {
		return [...]float64{math.NaN(), 0, 0}
	}
	return [...]float64{float64(o.PeakDay), o.Peak * share, o.FinalSize * share}
}

// Comparison is a scenario's two solutions, waiting for its ensemble.
type Comparison struct {
	solved *solve.Result
	mixed  *deterministic.Solution
	// terms are the columns that add up to each curve.
	terms [len(curves)][]int
	// Notes are warnings about the well-mixed solution.
	Notes []string

	groups, places []tally
	// sums are those of each curve over the realizations, by group and then by day.
	sums [len(selections)][len(curves)][]float64
	runs [len(selections)]int
}

// Manifest returns the manifest with which to create the comparison's folder.
func (c *Comparison) Manifest() results.Manifest {
	m := c.solved.Manifest()
	m.Command = "compare"
	m.Seed = c.solved.Scenario.Seed
	m.Notes = append(m.Notes, c.Notes...)
	return m
}

func (c *Comparison) columns(names []string) (columns []int) {
	for _, name := range names {
		columns = append(columns, slices.Index(c.solved.Solution.Measures, name))
	}
	return columns
}

func sum[T int64 | float64](row []T, columns []int) (total float64) {
	for _, i := range columns {
		total += float64(row[i])
	}
	return total
}

// gather reads the realizations of an ensemble's folder.
func (c *Comparison) gather(ctx context.Context, dir string) error {
	s := c.solved
	days := c.solved.Scenario.Days + 1
	c.terms = [...][]int{c.columns(s.Summary.Infected), c.columns(s.Summary.Entries)}
	c.groups = make([]tally, s.Reported())
	c.places = make([]tally, s.Summary.Places)
	for selection := range selections {
		for curve := range curves {
			c.sums[selection][curve] = make([]float64, len(c.groups)*days)
		}
	}
	return run.Each(dir, true, func(r *run.Realization) error {
		c.add(r, all)
		if !r.Extinct {
			c.add(r, outbreaks)
		}
		return ctx.Err()
	})
}

func (c *Comparison) add(r *run.Realization, selection int) {
	c.runs[selection]++
	for place := range c.places {
		c.places[place].add(r.Places[place], selection)
	}
	days := c.solved.Scenario.Days + 1
	for group := range c.groups {
		c.groups[group].add(r.Groups[group], selection)
		for day := range days {
			for curve, columns := range c.terms {
				c.sums[selection][curve][group*days+day] += sum(r.Row(group, day), columns)
			}
		}
	}
}
