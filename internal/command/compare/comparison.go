package compare

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// The selections: the realizations over which a mean is taken. Outbreaks are those that did not die out.
const (
	All = iota
	Outbreaks
)

// The figures by which epidemics are compared.
const (
	PeakDay = iota
	Peak
	FinalSize
)

// The daily curves.
const (
	Prevalence = iota
	Incidence
)

// The names that the tables give to selections, figures and curves, in the order of their rows.
var (
	Selections = [...]string{All: "all", Outbreaks: "outbreaks"}
	Figures    = [...]string{PeakDay: "peak_day", Peak: "peak", FinalSize: "final_size"}
	Curves     = [...]string{Prevalence: "prevalence", Incidence: "incidence"}
)

// tally holds the [Figures] of one place or stratum. Those of the scenario's own outcomes follow, for a stratum.
type tally [len(Selections)][]stats.Sample

func (t *tally) add(o stochastic.Outcome, selection int) {
	// Where nobody was infected there is no peak to date.
	if o.Peak > 0 {
		t[selection][PeakDay].Add(float64(o.PeakDay))
	}
	t[selection][Peak].Add(float64(o.Peak))
	t[selection][FinalSize].Add(float64(o.FinalSize))
}

func newTallies(n, figures int) []tally {
	tallies := make([]tally, n)
	for i := range tallies {
		for selection := range Selections {
			tallies[i][selection] = make([]stats.Sample, figures)
		}
	}
	return tallies
}

// outcomeValues returns the figures of a solution, with its counts multiplied by a share.
func outcomeValues(o deterministic.Outcome, share float64) []float64 {
	if !(o.Peak*share > 0) {
		return []float64{math.NaN(), 0, 0}
	}
	return []float64{float64(o.PeakDay), o.Peak * share, o.FinalSize * share}
}

// comparison holds a scenario's solution, its well-mixed solution, and the sums over its ensemble.
type comparison struct {
	solved *solve.Result
	mixed  *deterministic.Solution
	// terms are the columns that add up to each curve.
	terms [len(Curves)][]int
	bias  *stochastic.StepBias
	// notes are the warnings about the well-mixed solution, as they were shown.
	notes []string

	// tallies has one for each of the strata.
	strata          []solve.Stratum
	tallies, places []tally
	// sums are those of each curve over the realizations, by stratum and then by day.
	sums [len(Selections)][len(Curves)][]float64
	runs [len(Selections)]int
}

// manifest returns the manifest with which to create the comparison's folder.
func (c *comparison) manifest() results.Manifest {
	m := c.solved.Manifest()
	m.Command = Command
	m.Seed = c.solved.Scenario.Seed
	m.Notes = append(m.Notes, c.notes...)
	return m
}

func (c *comparison) columns(names []string) (columns []int) {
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
func (c *comparison) gather(ctx context.Context, dir string) error {
	s := c.solved
	days := c.solved.Scenario.Days + 1
	c.terms = [...][]int{c.columns(s.Summary.Infected), c.columns(s.Summary.Entries)}
	c.strata = s.Reported()
	c.tallies = newTallies(len(c.strata), len(Figures)+len(s.FigureNames()))
	c.places = newTallies(s.Summary.Places, len(Figures))
	for selection := range Selections {
		for curve := range Curves {
			c.sums[selection][curve] = make([]float64, len(c.strata)*days)
		}
	}
	return run.Each(dir, true, func(r *run.Realization) error {
		c.add(r, All)
		if !r.Extinct {
			c.add(r, Outbreaks)
		}
		return ctx.Err()
	})
}

func (c *comparison) add(r *run.Realization, selection int) {
	c.runs[selection]++
	for place := range c.places {
		c.places[place].add(r.Places[place], selection)
	}
	days := c.solved.Scenario.Days + 1
	for i, s := range c.strata {
		c.tallies[i].add(r.Outcome(s.Group, s.Age), selection)
		asked := c.tallies[i][selection][len(Figures):]
		for figure := range asked {
			if value := r.Figure(figure, s.Group, s.Age); !math.IsNaN(value) {
				asked[figure].Add(value)
			}
		}
		for day := range days {
			for curve, columns := range c.terms {
				c.sums[selection][curve][i*days+day] += sum(measure.RowOf(r, s.Group, s.Age, day), columns)
			}
		}
	}
}
