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

func (s study) answer() []string {
	best, _ := s.highest(meanOf(experiment.InfectionsAverted))
	averted := best.Spell(experiment.InfectionsAverted)
	verdict := fmt.Sprintf("The scenario %s comes out best, but its %s infections averted by day %d do not show a benefit beyond chance.", best.Name, averted, s.Days)
	if surely(best, experiment.InfectionsAverted) {
		verdict = fmt.Sprintf("The scenario %s averts the most infections by day %d: %s, or %s of the baseline's.", best.Name, s.Days, averted, text.Percent(best.AvertedShare()))
	}
	if s.Relevant(best, experiment.DaysGained) {
		verdict += fmt.Sprintf(" The epidemic is still growing then, and the scenario has gained %s days.", best.Spell(experiment.DaysGained))
	}
	if lost := best.Difference(experiment.CommuterDaysLost).Estimate; lost > 0 {
		verdict += fmt.Sprintf(" It loses %s commuter-days.", text.Count(lost))
	}
	efficient, yield := s.highest(avertedPerCommuterDay)
	if math.IsNaN(yield) || len(s.Scenarios) == 1 {
		return []string{verdict}
	}
	return []string{verdict, fmt.Sprintf("Of the scenarios that change commuting and nothing else, %s buys the most for it: %s infections averted for each 1,000 commuter-days lost.",
		efficient.Name, text.Number(1000*yield))}
}

// avertedPerCommuterDay is NaN unless the benefit is more than chance, and comes from commuting alone.
func avertedPerCommuterDay(c *experiment.Comparison) float64 {
	lost := c.Difference(experiment.CommuterDaysLost).Estimate
	if !c.OnlyCommuting || lost <= 0 || !surely(c, experiment.InfectionsAverted) {
		return math.NaN()
	}
	return c.Difference(experiment.InfectionsAverted).Estimate / lost
}

// stats gives the greatest benefit in each measure. Beside the infections averted, it leaves out those in which no
// scenario gains.
func (s study) stats() (figures []chart.Stat) {
	for _, measure := range s.benefits(s.Scenarios) {
		best, value := s.highest(func(c *experiment.Comparison) float64 { return s.shown(c, measure).Estimate })
		if value > 0 || measure == experiment.InfectionsAverted {
			figures = append(figures, chart.Stat{Label: measure.Heading, Value: measure.Spell(value), Note: "at most, under " + best.Name})
		}
	}
	return figures
}
