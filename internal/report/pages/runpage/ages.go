package runpage

import (
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/pages/agesection"
)

// byAge gathers what the section on ages draws. It leaves out the days above a level, which concern a whole hospital.
func (s *ensemble) byAge() agesection.Input {
	in := agesection.Input{Start: s.start, Compartments: s.Compartments,
		Text: "Figures and curves are means over all realizations, but a peak is a median. Ranges hold 95% of the realizations."}
	for _, o := range s.Outcomes {
		if o.Rule != measure.DaysAbove {
			in.Outcomes = append(in.Outcomes, o.Name)
		}
	}
	for i, age := range s.ByAge {
		bands := s.ages[i].bands
		g := agesection.Group{Label: age.Age, People: float64(age.Population), AttackRate: age.AttackRate.Interval, Incidence: make([]float64, s.Days+1)}
		for _, o := range age.Outcomes {
			if o.Rule != measure.DaysAbove {
				g.Outcomes = append(g.Outcomes, o.Value.Interval)
			}
		}
		for _, name := range s.Infections {
			for day, infections := range bands[name].mean {
				g.Incidence[day] += infections
			}
		}
		for _, name := range s.Compartments {
			g.Compartments = append(g.Compartments, bands[name].mean)
		}
		in.Groups = append(in.Groups, g)
	}
	return in
}
