package compare

import (
	"slices"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/stochastic"
)

// Summary holds the headline results. It is printed as JSON, and kept as the manifest's details.
type Summary struct {
	Runs        int `json:"runs"`
	Outbreaks   int `json:"outbreaks"`
	StepsPerDay int `json:"steps_per_day"`
	// StepBias is nil where the model has no early growth or decline.
	StepBias *stochastic.StepBias `json:"step_bias,omitempty"`
	// PeakDay, Peak and FinalSize are those of the whole network.
	PeakDay   Outcome `json:"peak_day"`
	Peak      Outcome `json:"peak"`
	FinalSize Outcome `json:"final_size"`
	// Outcomes are the scenario's own, in the whole network, and ByAge is the final size of each age.
	Outcomes []Compared    `json:"outcomes,omitempty"`
	ByAge    []Compared    `json:"by_age,omitempty"`
	Solution solve.Summary `json:"solution"`
}

// Compared is a named figure of the solution, with its means over realizations as in [Outcome].
type Compared struct {
	Name      string  `json:"name"`
	Solution  float64 `json:"solution"`
	All       *Mean   `json:"all"`
	Outbreaks *Mean   `json:"outbreaks"`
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

func (c *comparison) summarize() *Summary {
	s := &Summary{Runs: c.runs[All], Outbreaks: c.runs[Outbreaks], StepsPerDay: c.solved.Scenario.StepsPerDay, Solution: c.solved.Summary}
	s.StepBias = c.bias
	solution := c.solved.Solution.Groups[0]
	mixed := c.mixed.Groups[0]
	outcome := func(figure int, solution, mixed float64) Outcome {
		whole := c.tallies[0].compare("", figure, solution)
		return Outcome{solution, mixed, whole.All, whole.Outbreaks}
	}
	s.PeakDay = outcome(PeakDay, float64(solution.PeakDay), float64(mixed.PeakDay))
	s.Peak = outcome(Peak, solution.Peak, mixed.Peak)
	s.FinalSize = outcome(FinalSize, solution.FinalSize, mixed.FinalSize)
	names := c.solved.FigureNames()
	for _, asked := range s.Solution.Outcomes {
		s.Outcomes = append(s.Outcomes, c.tallies[0].compare(asked.Name, len(Figures)+slices.Index(names, asked.Name), asked.Value))
	}
	for i, stratum := range c.strata {
		if stratum.Group == 0 && stratum.Age != measure.AllAges {
			s.ByAge = append(s.ByAge, c.tallies[i].compare(s.Solution.ByAge[stratum.Age].Age, FinalSize, stratum.Outcome(c.solved.Solution).FinalSize))
		}
	}
	return s
}

// compare sets the solution's value of a figure beside its means.
func (t *tally) compare(name string, figure int, solution float64) Compared {
	var means [len(Selections)]*Mean
	for selection := range Selections {
		m := &t[selection][figure]
		if m.Count > 0 {
			means[selection] = &Mean{Mean: m.Mean(), Difference: solution - m.Mean()}
		}
		if m.Count > 1 {
			means[selection].SE = new(m.SE())
		}
	}
	return Compared{name, solution, means[All], means[Outbreaks]}
}

// SomeDiedOut reports whether some realizations died out, and some did not.
func (s *Summary) SomeDiedOut() bool { return s.Outbreaks > 0 && s.Outbreaks < s.Runs }
