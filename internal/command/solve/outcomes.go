package solve

import (
	"math"

	"github.com/pendolo/pendolo/internal/model/measure"
)

// Asked is the value of one of the scenario's outcomes.
type Asked struct {
	measure.Outcome
	Value float64 `json:"value"`
	// Day is that of a peak, and Level the count above which days are counted.
	Day   *float64 `json:"day,omitempty"`
	Level *float64 `json:"level,omitempty"`
}

// AgeSummary describes the epidemic in one age group of the whole network.
type AgeSummary struct {
	Age        string  `json:"age"`
	Population float64 `json:"population"`
	AttackRate float64 `json:"attack_rate"`
	// Outcomes leaves out those that select other ages.
	Outcomes []Asked `json:"outcomes,omitempty"`
}

// FigureNames lists the numbers that the scenario's outcomes give.
func (r *Result) FigureNames() (names []string) {
	for _, gauge := range r.Gauges {
		names = append(names, gauge.Figures()...)
	}
	return names
}

// Figures returns the numbers of [Result.FigureNames] in a stratum. They are NaN where an outcome selects others.
func (r *Result) Figures(s Stratum) (figures []float64) {
	for _, gauge := range r.Gauges {
		figures = measure.AppendFigures(figures, gauge, r.Solution, s.Group, s.Age)
	}
	return figures
}

// figureHeader names the cells of [Result.figureCells]: the figures, and then the level of each outcome that has one.
func (r *Result) figureHeader() []string {
	header := r.FigureNames()
	for _, gauge := range r.Gauges {
		if gauge.Rule == measure.DaysAbove {
			header = append(header, gauge.Name+"_level")
		}
	}
	return header
}

func (r *Result) figureCells(s Stratum) []float64 {
	cells := r.Figures(s)
	for _, gauge := range r.Gauges {
		switch {
		case gauge.Rule != measure.DaysAbove:
		case gauge.Covers(s.Group, s.Age):
			cells = append(cells, gauge.Level(s.Group, s.Age))
		default:
			cells = append(cells, math.NaN())
		}
	}
	return cells
}

// asked returns the outcomes that cover a stratum.
func (r *Result) asked(s Stratum) (list []Asked) {
	for _, gauge := range r.Gauges {
		if !gauge.Covers(s.Group, s.Age) {
			continue
		}
		figures := measure.AppendFigures(nil, gauge, r.Solution, s.Group, s.Age)
		a := Asked{Outcome: gauge.Outcome, Value: figures[0]}
		if gauge.Rule == measure.Peak {
			a.Day = &figures[1]
		}
		if gauge.Rule == measure.DaysAbove {
			a.Level = new(gauge.Level(s.Group, s.Age))
		}
		list = append(list, a)
	}
	return list
}

func (r *Result) byAge() (list []AgeSummary) {
	for _, s := range r.Strata {
		if s.Group == 0 && s.Age != measure.AllAges {
			list = append(list, AgeSummary{r.Scenario.Ages.Labels[s.Age], s.Population, attackRate(s.Outcome(r.Solution), s.Population), r.asked(s)})
		}
	}
	return list
}
