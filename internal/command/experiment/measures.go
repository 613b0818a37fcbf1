package experiment

import (
	"math"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// Measure is one way in which a realization can differ from its baseline.
type Measure struct {
	// Name is that in comparison.csv and in JSON, and Heading that on a page.
	Name, Heading string
	// Outcome is the scenario's own outcome that it compares, or nil.
	Outcome *measure.Outcome
	// rise tells that the effect is the scenario's value less the baseline's, and not the reverse.
	rise bool
	// isChance tells that it is a change in a probability, whose interval must stay within -1 and 1.
	isChance bool
	// spell writes its numbers. Nil writes counts.
	spell func(float64) string
	// totalOnly tells that it has no rows for groups of places, and byAge that it has rows for ages.
	totalOnly, byAge bool
	// of returns the values to compare, unless the measure is undefined in the pair.
	of func(p pair) (baseline, scenario float64, defined bool)
}

// The measures of every experiment.
var (
	InfectionsAverted = &Measure{Name: "infections_averted", Heading: "Infections averted", byAge: true, of: pair.finalSizes}
	PeakReduction     = &Measure{Name: "peak_reduction", Heading: "Peak reduction", byAge: true, of: pair.peaks}
	PeakDelay         = &Measure{Name: "peak_delay", Heading: "Peak delay, days", rise: true, spell: text.Tenths, of: pair.peakDays}
	ArrivalDelay      = &Measure{Name: "arrival_delay", Heading: "Arrival delay, days", rise: true, spell: text.Tenths, of: pair.meanArrivals}
	PlacesSpared      = &Measure{Name: "places_spared", Heading: "Places spared", spell: text.Tenths, of: pair.placesReached}
	CommuterDaysLost  = &Measure{Name: "commuter_days_lost", Heading: "Commuter-days lost", rise: true, totalOnly: true, of: pair.commuterDaysLost}
	DaysGained        = &Measure{Name: "days_gained", Heading: "Days gained", rise: true, spell: text.Tenths, totalOnly: true, of: pair.daysToSameSize}
)

// DosesGiven is a measure of the experiments in which any arm vaccinates.
var DosesGiven = &Measure{Name: "doses_given", Heading: "More doses given", rise: true, totalOnly: true, of: pair.dosesGiven}

// Measures lists the experiment's measures, in the order of comparison.csv.
func (s *Summary) Measures() []*Measure {
	measures := []*Measure{InfectionsAverted, PeakReduction, PeakDelay, ArrivalDelay, PlacesSpared, CommuterDaysLost, DaysGained}
	if s.Vaccinates {
		measures = append(measures, DosesGiven)
	}
	figure := 0
	for i := range s.Outcomes {
		o := &s.Outcomes[i]
		measures = append(measures, measuresOf(o, figure)...)
		figure += len(o.Figures())
	}
	return measures
}

// ChanceName names the measure that compares the chances of passing the level of an outcome.
func ChanceName(o *measure.Outcome) string { return o.Name + "_chance" }

// measuresOf returns the changes in an outcome, whose figures start at an index. Each is the scenario's value less the
// baseline's, since only the user knows which way is better.
func measuresOf(o *measure.Outcome, figure int) []*Measure {
	change := func(name, heading string, spell func(float64) string, of func(pair) (float64, float64, bool)) *Measure {
		return &Measure{Name: name, Heading: heading, Outcome: o, rise: true, byAge: true, spell: spell, of: of}
	}
	values := func(p pair) (baseline, scenario float64, defined bool) { return p.figures(figure) }
	measures := []*Measure{change(o.Name, "Change in "+o.Name, text.Number, values)}
	switch o.Rule {
	case measure.Peak:
		days := func(p pair) (baseline, scenario float64, defined bool) {
			before, after, _ := values(p)
			baseline, scenario, defined = p.figures(figure + 1)
			return baseline, scenario, defined && min(before, after) > 0
		}
		measures = append(measures, change(o.DayName(), "Delay of "+o.Name+", days", text.Tenths, days))
	case measure.DaysAbove:
		passes := func(p pair) (baseline, scenario float64, defined bool) {
			baseline, scenario, defined = values(p)
			return min(baseline, 1), min(scenario, 1), defined
		}
		points := func(chance float64) string { return text.Number(100 * chance) }
		chance := change(ChanceName(o), "Chance of any "+o.Name+", % points", points, passes)
		chance.isChance = true
		measures = append(measures, chance)
	default:
	}
	return measures
}

// Spell writes one of the measure's numbers.
func (m *Measure) Spell(x float64) string {
	if m.spell == nil {
		return text.Count(x)
	}
	return m.spell(x)
}

// figures is undefined where an outcome selects other groups or ages.
func (p pair) figures(index int) (baseline, scenario float64, defined bool) {
	baseline = p.baseline.Figure(index, p.group, p.age)
	scenario = p.scenario.Figure(index, p.group, p.age)
	return baseline, scenario, !math.IsNaN(baseline + scenario)
}

func (p pair) dosesGiven() (baseline, scenario float64, defined bool) {
	return float64(p.baseline.DosesGiven), float64(p.scenario.DosesGiven), true
}

func (p pair) finalSizes() (baseline, scenario float64, defined bool) {
	before, after := p.outcomes()
	return float64(before.FinalSize), float64(after.FinalSize), true
}

func (p pair) peaks() (baseline, scenario float64, defined bool) {
	before, after := p.outcomes()
	return float64(before.Peak), float64(after.Peak), true
}

// peakDays is undefined where an epidemic dies out or never comes, since it has no peak to delay, and where both
// still grow on the last day.
func (p pair) peakDays() (baseline, scenario float64, defined bool) {
	before, after := p.outcomes()
	bothBreakOut := !p.baseline.Extinct && !p.scenario.Extinct && min(before.Peak, after.Peak) > 0
	return float64(before.PeakDay), float64(after.PeakDay), bothBreakOut && min(before.PeakDay, after.PeakDay) < p.days
}

// meanArrivals averages the day of arrival over the places that either realization reaches. Where the other does
// not, it counts the day after the last: leaving such places out would hide the very delays that are longest.
func (p pair) meanArrivals() (baseline, scenario float64, defined bool) {
	arrival := func(o stochastic.Outcome) float64 {
		if o.Arrival < 0 {
			return float64(p.days + 1)
		}
		return float64(o.Arrival)
	}
	before, after := p.places()
	reached := 0.0
	for i := range before {
		if before[i].Arrival >= 0 || after[i].Arrival >= 0 {
			reached++
			baseline += arrival(before[i])
			scenario += arrival(after[i])
		}
	}
	return baseline / reached, scenario / reached, reached > 0
}

func (p pair) placesReached() (baseline, scenario float64, defined bool) {
	before, after := p.places()
	for i := range before {
		if before[i].Arrival >= 0 {
			baseline++
		}
		if after[i].Arrival >= 0 {
			scenario++
		}
	}
	return baseline, scenario, true
}

func (p pair) commuterDaysLost() (baseline, scenario float64, defined bool) {
	return float64(p.baseline.CommuterDaysLost), float64(p.scenario.CommuterDaysLost), true
}

// daysToSameSize returns the day on which each epidemic has as many infections as the smaller has in the end. It is
// undefined where both are over.
func (p pair) daysToSameSize() (baseline, scenario float64, defined bool) {
	curve := func(r *run.Realization) outcome.Curve {
		return outcome.NewCurve(p.days, func(day int) float64 { return float64(r.Incidence(0, day)) })
	}
	gained, defined := outcome.DaysGained(curve(p.baseline), curve(p.scenario))
	last := float64(p.days)
	return last - max(gained, 0), last + min(gained, 0), defined
}
