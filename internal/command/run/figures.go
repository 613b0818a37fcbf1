package run

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// OutcomeSummary describes one of the scenario's outcomes over all realizations.
type OutcomeSummary struct {
	measure.Outcome
	// Value is the median of a peak and the mean of any other outcome, with the central 95% of the realizations.
	// Means add up over groups and ages, as deaths should.
	Value stats.AsValue `json:"value"`
	// Day is the median day of a peak.
	Day *stats.AsValue `json:"day,omitempty"`
	// Chance is the share of realizations that have a day above the Level, which is a count and never a rate.
	Chance *float64 `json:"chance,omitempty"`
	Level  *float64 `json:"level,omitempty"`
}

// plannedOutcome is what the tables need to know of an outcome.
type plannedOutcome struct {
	measure.Outcome
	// Levels has the count that each stratum must pass, for [measure.DaysAbove].
	Levels []float64 `json:"levels,omitempty"`
}

func (p *plan) addOutcomes(gauges []*measure.Gauge) {
	p.gauges = gauges
	for _, gauge := range gauges {
		o := plannedOutcome{Outcome: gauge.Outcome}
		if o.Rule == measure.DaysAbove {
			for i := range p.strata() {
				o.Levels = append(o.Levels, results.Round(gauge.Level(p.stratum(i)), 6))
			}
		}
		p.Outcomes = append(p.Outcomes, o)
	}
}

// figureNames lists the numbers that the outcomes give, in the order in which they are stored.
func (p *plan) figureNames() (names []string) {
	for _, o := range p.Outcomes {
		names = append(names, o.Figures()...)
	}
	return names
}

// describeFigures sums up the outcomes of one stratum, from a row of the series of outcomes.
func (p *plan) describeFigures(c columns, stratum int) (summaries []OutcomeSummary) {
	column := outcomeFields
	next := func() []float64 {
		column++
		return appendFloats(nil, c.column(column-1))
	}
	for _, o := range p.Outcomes {
		values := next()
		s := OutcomeSummary{Outcome: o.Outcome}
		spread := stats.Central(values)
		if o.Rule == measure.Peak {
			s.Day = &stats.AsValue{Interval: rounded(stats.Central(next()), 3)}
		} else {
			spread.Estimate = stats.Mean(values).Estimate
		}
		s.Value.Interval = rounded(spread, 6)
		if o.Rule == measure.DaysAbove && !math.IsNaN(spread.Estimate) {
			passing := slices.DeleteFunc(values, func(days float64) bool { return days == 0 })
			chance := results.Round(float64(len(passing))/float64(c.runs), 9)
			s.Chance = &chance
			s.Level = &o.Levels[stratum]
		}
		summaries = append(summaries, s)
	}
	return summaries
}

// figureHeader names the cells that [OutcomeSummary.cells] adds for all outcomes.
func (p *plan) figureHeader() (header []string) {
	for _, o := range p.Outcomes {
		for _, name := range o.Figures() {
			header = append(header, name, name+"_low", name+"_high")
		}
		if o.Rule == measure.DaysAbove {
			header = append(header, o.Name+"_chance", o.Name+"_level")
		}
	}
	return header
}

func (s *OutcomeSummary) cells(rows *results.Rows) {
	rows.Float(s.Value.Estimate, s.Value.Low, s.Value.High)
	switch {
	case s.Day != nil:
		rows.Float(s.Day.Estimate, s.Day.Low, s.Day.High)
	case s.Chance != nil:
		rows.Float(*s.Chance, *s.Level)
	case s.Rule == measure.DaysAbove:
		rows.Float(math.NaN(), math.NaN())
	}
}

// ReadOutcome returns an outcome as a row of the table groups or ages has it, or of places under `by: node`.
func ReadOutcome(row *results.Reader, o measure.Outcome) OutcomeSummary {
	figure := func(name string) stats.AsValue {
		return stats.AsValue{Interval: stats.Interval{Estimate: row.Float(name), Low: row.Float(name + "_low"), High: row.Float(name + "_high")}}
	}
	s := OutcomeSummary{Outcome: o, Value: figure(o.Name)}
	if o.Rule == measure.Peak {
		day := figure(o.DayName())
		s.Day = &day
	}
	if o.Rule == measure.DaysAbove {
		chance := row.Float(o.Name + "_chance")
		level := row.Float(o.Name + "_level")
		s.Chance = &chance
		s.Level = &level
	}
	return s
}
