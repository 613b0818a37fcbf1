package compare

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// Summary holds the headline results. It is printed under --json, and kept as the manifest's details.
type Summary struct {
	Runs        int `json:"runs"`
	Outbreaks   int `json:"outbreaks"`
	StepsPerDay int `json:"steps_per_day"`
	// PeakDay, Peak and FinalSize are those of the whole network.
	PeakDay   Outcome       `json:"peak_day"`
	Peak      Outcome       `json:"peak"`
	FinalSize Outcome       `json:"final_size"`
	Solution  solve.Summary `json:"solution"`
}

// Outcome is one figure by each method.
type Outcome struct {
	Solution  float64 `json:"solution"`
	WellMixed float64 `json:"well_mixed"`
	// All and Outbreaks are nil where there are no such realizations.
	All       *Mean `json:"all"`
	Outbreaks *Mean `json:"outbreaks"`
}

// Mean is a mean over realizations.
type Mean struct {
	Mean float64 `json:"mean"`
	// SE is the standard error, or nil for a single realization.
	SE *float64 `json:"se"`
	// Difference is the solution less the mean.
	Difference float64 `json:"difference"`
}

func (c *Comparison) summarize() *Summary {
	s := &Summary{Runs: c.runs[all], Outbreaks: c.runs[outbreaks], StepsPerDay: c.solved.Scenario.StepsPerDay, Solution: c.solved.Summary}
	solution := c.solved.Solution.Groups[0]
	mixed := c.mixed.Groups[0]
	outcome := func(measure int, solution, mixed float64) Outcome {
		var means [len(selections)]*Mean
		for selection := range selections {
			m := &c.groups[0][selection][measure]
			if m.Count > 0 {
				means[selection] = &Mean{Mean: m.Mean(), Difference: solution - m.Mean()}
			}
			if m.Count > 1 {
				means[selection].SE = new(m.SE())
			}
		}
		return Outcome{solution, mixed, means[all], means[outbreaks]}
	}
	s.PeakDay = outcome(0, float64(solution.PeakDay), float64(mixed.PeakDay))
	s.Peak, s.FinalSize = outcome(1, solution.Peak, mixed.Peak), outcome(2, solution.FinalSize, mixed.FinalSize)
	return s
}

func (s *Summary) subject() string {
	return fmt.Sprintf("The solution and %s of %s", text.Plural(s.Runs, "realization"), s.Solution.Subject())
}

func days(x float64) string {
	if math.IsNaN(x) {
		return text.Missing
	}
	return strconv.FormatFloat(x, 'f', 1, 64)
}

// signed spells a number to one decimal, with its sign unless that leaves zero.
func signed(x float64, unit string) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return text.Missing
	case math.Abs(x) < 0.05:
		return "0.0" + unit
	}
	return fmt.Sprintf("%+.1f%s", x, unit)
}

// gap spells how far a value of a measure is from a mean: in days for the peak day, and else as a share.
func gap(measure int, value, mean float64) string {
	if measure == 0 {
		return signed(value-mean, "")
	}
	return signed(100*(value-mean)/mean, "%")
}

func (s *Summary) table() chart.Table {
	table := chart.Table{
		Header:  []string{"", "peak day", "peak", "final size"},
		Caption: "Means are given with their standard error. A difference is the solution less the mean.",
	}
	add := func(label string, cell func(measure int, o Outcome, spell func(float64) string) string) {
		table.Rows = append(table.Rows, []string{label, cell(0, s.PeakDay, days), cell(1, s.Peak, text.Count), cell(2, s.FinalSize, text.Count)})
	}
	addMeans := func(label string, choose func(Outcome) *Mean) {
		add(label, func(_ int, o Outcome, spell func(float64) string) string {
			switch m := choose(o); {
			case m == nil:
				return text.Missing
			case m.SE == nil:
				return spell(m.Mean)
			default:
				return spell(m.Mean) + " ± " + spell(*m.SE)
			}
		})
		add("difference", func(measure int, o Outcome, _ func(float64) string) string {
			if m := choose(o); m != nil {
				return gap(measure, o.Solution, m.Mean)
			}
			return text.Missing
		})
	}
	add("solution", func(_ int, o Outcome, spell func(float64) string) string { return spell(o.Solution) })
	addMeans("mean of all "+text.Count(float64(s.Runs)), func(o Outcome) *Mean { return o.All })
	if s.mixedFates() {
		addMeans("mean of "+text.Plural(s.Outbreaks, "outbreak"), func(o Outcome) *Mean { return o.Outbreaks })
	}
	if s.Solution.Places > 1 {
		add("well mixed", func(_ int, o Outcome, spell func(float64) string) string { return spell(o.WellMixed) })
	}
	return table
}

// mixedFates reports whether some realizations died out, and some did not.
func (s *Summary) mixedFates() bool { return s.Outbreaks > 0 && s.Outbreaks < s.Runs }

func (s *Summary) fates() string {
	switch s.Outbreaks {
	case s.Runs:
		return "No realization died out."
	case 0:
		return "Every realization died out."
	}
	return fmt.Sprintf("%s of %s died out, which the solution cannot do.", text.Count(float64(s.Runs-s.Outbreaks)), text.Plural(s.Runs, "realization"))
}

func (s *Summary) cautions() (cautions []string) {
	if s.Solution.Modelled {
		cautions = append(cautions, "The commuting flows are modelled, not counted by a census.")
	}
	if s.Solution.PeakDay == s.Solution.Days {
		cautions = append(cautions, "The solution is highest on the last day: raise --days to compare the peaks.")
	}
	return cautions
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	table := s.table()
	fmt.Fprintf(w, "%s\n\n", s.subject())
	solve.PrintTable(w, table)
	fmt.Fprintf(w, "\n%s\n%s\n", table.Caption, s.fates())
	for _, caution := range s.cautions() {
		fmt.Fprintln(w, caution)
	}
}
