package experiment

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// IntervalNote says what the figures of a summary are.
const IntervalNote = "Means over pairs of realizations, with 95% confidence intervals."

// Summary is the headline of an experiment. Its setup is that of the first baseline.
type Summary struct {
	run.Setup
	Runs      int          `json:"runs"`
	Scenarios []Comparison `json:"scenarios"`
}

// Comparison is an arm with its effects on the whole network, by the names of the measures.
type Comparison struct {
	Arm
	Effects map[string]Effect `json:"effects"`
	// Rising counts the realizations, here or in the baseline, whose peak may lie after the last day.
	Rising int `json:"rising"`
}

// Effect is a scenario's difference from its baseline in one measure.
type Effect struct {
	Difference stats.AsMean `json:"difference"`
	// Pairs counts the pairs of realizations in which the measure is defined. Baseline and Scenario are the
	// means of their members, or zero if there are none.
	Pairs    int     `json:"pairs"`
	Baseline float64 `json:"baseline"`
	Scenario float64 `json:"scenario"`
}

// Difference returns the mean effect in one measure, with its interval.
func (c *Comparison) Difference(m *Measure) stats.Interval {
	return c.Effects[m.Name].Difference.Interval
}

// Spell writes [Comparison.Difference].
func (c *Comparison) Spell(m *Measure) string { return c.Difference(m).Spell(m.Spell) }

// AvertedShare is the part of the baseline's infections that the scenario averts.
func (c *Comparison) AvertedShare() float64 {
	e := c.Effects[InfectionsAverted.Name]
	return e.Difference.Estimate / e.Baseline
}

// Describe says in a line what was computed.
func (s *Summary) Describe() string {
	line := fmt.Sprintf("%s of %s over %s, among %s people",
		text.Plural(s.Runs, "paired realization"), text.Printable(s.Model), text.Plural(s.Days, "day"), text.Count(float64(s.Population)))
	if s.Modelled {
		line += ", with modelled commuting flows"
	}
	return line
}

// Caveats say why the effects may mislead.
func (s *Summary) Caveats() []string {
	if !slices.ContainsFunc(s.Scenarios, func(c Comparison) bool { return c.Rising > 0 }) {
		return nil
	}
	return []string{"Some epidemics are still growing on the last day, so infections averted may only be put off, and peaks lie later than measured. Simulate more days to tell."}
}
