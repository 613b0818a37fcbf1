package compare

import (
	"github.com/pendolo/pendolo/internal/command/solve"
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

func (c *comparison) summarize() *Summary {
	s := &Summary{Runs: c.runs[All], Outbreaks: c.runs[Outbreaks], StepsPerDay: c.solved.Scenario.StepsPerDay, Solution: c.solved.Summary}
	s.StepBias = c.bias
	solution := c.solved.Solution.Groups[0]
	mixed := c.mixed.Groups[0]
	outcome := func(figure int, solution, mixed float64) Outcome {
		var means [len(Selections)]*Mean
		for selection := range Selections {
			m := &c.groups[0][selection][figure]
			if m.Count > 0 {
				means[selection] = &Mean{Mean: m.Mean(), Difference: solution - m.Mean()}
			}
			if m.Count > 1 {
				means[selection].SE = new(m.SE())
			}
		}
		return Outcome{solution, mixed, means[All], means[Outbreaks]}
	}
	s.PeakDay = outcome(PeakDay, float64(solution.PeakDay), float64(mixed.PeakDay))
	s.Peak = outcome(Peak, solution.Peak, mixed.Peak)
	s.FinalSize = outcome(FinalSize, solution.FinalSize, mixed.FinalSize)
	return s
}

// SomeDiedOut reports whether some realizations died out, and some did not.
func (s *Summary) SomeDiedOut() bool { return s.Outbreaks > 0 && s.Outbreaks < s.Runs }
