package experimentpage

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// highest returns the scenario with the greatest value, and that value, or NaN if none has one.
func (s study) highest(value func(c *experiment.Comparison) float64) (*experiment.Comparison, float64) {
	best := slices.MaxFunc(s.Scenarios, func(a, b experiment.Comparison) int { return cmp.Compare(value(&a), value(&b)) })
	return &best, value(&best)
}

func meanOf(measure *experiment.Measure) func(*experiment.Comparison) float64 {
	return func(c *experiment.Comparison) float64 { return c.Difference(measure).Estimate }
}

// surely reports whether a scenario's effect is positive by more than chance.
func surely(c *experiment.Comparison, measure *experiment.Measure) bool {
	return c.Difference(measure).Low > 0
}

func (s study) answer(page *chart.Page) {
	best, _ := s.highest(meanOf(experiment.InfectionsAverted))
	if surely(best, experiment.InfectionsAverted) {
		page.Answer = append(page.Answer, fmt.Sprintf("The scenario %s averts the most infections by day %d: %s, or %s of the baseline's, for %s lost commuter-days.", best.Name, s.Days,
			best.Spell(experiment.InfectionsAverted), text.Percent(best.AvertedShare()), text.Count(meanOf(experiment.CommuterDaysLost)(best))))
	} else {
		page.Answer = append(page.Answer, fmt.Sprintf("The scenario %s comes out best, but its %s infections averted by day %d do not show a benefit beyond chance.", best.Name, best.Spell(experiment.InfectionsAverted), s.Days))
	}
	efficient, yield := s.highest(func(c *experiment.Comparison) float64 {
		if lost := meanOf(experiment.CommuterDaysLost)(c); lost > 0 && surely(c, experiment.InfectionsAverted) {
			return 1000 * meanOf(experiment.InfectionsAverted)(c) / lost
		}
		return math.NaN()
	})
	if yield > 0 && len(s.Scenarios) > 1 {
		page.Answer = append(page.Answer, fmt.Sprintf("Of those that restrict commuting, %s buys the most for it: %s infections averted for each 1,000 commuter-days lost.", efficient.Name, text.Number(yield)))
	}
	for _, measure := range []*experiment.Measure{experiment.InfectionsAverted, experiment.PeakReduction, experiment.PeakDelay, experiment.ArrivalDelay} {
		if best, value := s.highest(meanOf(measure)); !math.IsNaN(value) {
			page.Stats = append(page.Stats, chart.Stat{Label: measure.Heading, Value: measure.Spell(value), Note: "at most, under " + best.Name})
		}
	}
}
