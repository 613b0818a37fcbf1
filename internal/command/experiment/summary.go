package experiment

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/model/measure"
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
	// Outcomes are those that the file asks for, and Vaccinates tells that any arm has a campaign.
	Outcomes   []measure.Outcome `json:"outcomes,omitempty"`
	Vaccinates bool              `json:"vaccinates,omitempty"`
	// Sweep has every arm of a sweep without scenarios. Scenarios then compares the others with the first.
	Sweep []SweptArm `json:"sweep,omitempty"`
}

// Comparison is an arm with its effects on the whole network, by the names of the measures.
type Comparison struct {
	Arm
	Effects map[string]Effect `json:"effects"`
	// Rising counts the realizations, here or in the baseline, whose peak may lie after the last day.
	Rising int `json:"rising"`
	// Timeline is the arm's own.
	Timeline []run.Event `json:"timeline,omitempty"`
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
func (c *Comparison) Spell(m *Measure) string { return c.Difference(m).SpellApart(m.Spell) }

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

// Relevant reports whether a measure means anything for a scenario. The tables hold the others too, but no page or
// printed summary shows them.
func (s *Summary) Relevant(c *Comparison, m *Measure) bool {
	e := c.Effects[m.Name]
	switch {
	case e.Pairs == 0:
		return false
	case m == DaysGained:
		return outcome.Unfinished(e.Pairs, s.Runs)
	case m == CommuterDaysLost || m == DosesGiven || m.Outcome != nil && m.Name == ChanceName(m.Outcome):
		return e.Baseline != e.Scenario
	case m == ArrivalDelay:
		return s.Places > 1 && max(e.Baseline, e.Scenario) > 0
	case m == PlacesSpared:
		return s.Places > 1 && min(e.Baseline, e.Scenario) < float64(s.Places)
	}
	return true
}

// RelevantToAny returns those of some measures that are [Summary.Relevant] to any of some scenarios.
func (s *Summary) RelevantToAny(scenarios []Comparison, measures ...*Measure) []*Measure {
	return slices.DeleteFunc(slices.Clone(measures), func(m *Measure) bool {
		return !slices.ContainsFunc(scenarios, func(c Comparison) bool { return s.Relevant(&c, m) })
	})
}

// Caveats say why the effects may mislead.
func (s *Summary) Caveats() []string {
	gainsDays := len(s.RelevantToAny(s.Scenarios, DaysGained)) > 0
	rising := slices.ContainsFunc(s.Scenarios, func(c Comparison) bool { return c.Rising > 0 }) ||
		slices.ContainsFunc(s.Sweep, func(arm SweptArm) bool { return arm.Rising > 0 })
	switch {
	case !gainsDays && !rising:
		return nil
	case s.Sweep != nil:
		return []string{"Some epidemics are still growing on the last day, so their sizes and peaks are not final. Simulate more days to see them whole."}
	}
	caveats := []string{"Some epidemics are still growing on the last day, so infections averted may only be put off, and peaks may lie later. Simulate more days to tell."}
	if gainsDays {
		caveats = append(caveats, "Days gained says how much earlier the baseline had as many infections as the scenario has on the last day.")
	}
	return caveats
}

// SweepTable returns a header, and a row of values and mean outcomes for each arm of a sweep without scenarios.
func (s *Summary) SweepTable() (header []string, rows [][]string) {
	for _, v := range s.Sweep[0].Values {
		header = append(header, v.Name)
	}
	for _, o := range s.Sweep[0].Outcomes {
		header = append(header, text.Printable(outcome.Heading(o.Name)))
	}
	for _, arm := range s.Sweep {
		var cells []string
		for _, v := range arm.Values {
			cells = append(cells, text.Printable(v.Value))
		}
		for _, o := range arm.Outcomes {
			cells = append(cells, o.Mean.Spell(text.Number))
		}
		rows = append(rows, cells)
	}
	return header, rows
}

// SweepNote says what the figures of [Summary.SweepTable] are.
const SweepNote = "Means over all realizations, with 95% confidence intervals."
