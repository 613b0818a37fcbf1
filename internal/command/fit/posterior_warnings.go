package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/text"
)

func (s *PosteriorSummary) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// list names a few things in a warning.
func list(names []string) string {
	return text.Printable(text.FirstFew(names, 12))
}

func (p *posterior) warnOfPriors(s *PosteriorSummary, proviso string) {
	var loose, pressed []string
	for i, m := range s.Parameters {
		if m.Prior != nil && !m.Determined {
			loose = append(loose, m.Column)
		}
		// Of many groups' values, some lie in the tails of their prior by right.
		if m.Prior != nil && !m.Local && p.atEdge(i) {
			pressed = append(pressed, m.Column)
		}
	}
	if loose != nil {
		s.warn("the data hardly narrow the prior of %s", strings.TrimSuffix(list(loose)+", "+proviso, ", "))
	}
	if pressed != nil {
		s.warn("the posterior crowds the edge of the prior of %s; widen it if that is plausible", list(pressed))
	}
}

// atEdge reports whether a fifth of an unknown's posterior lies in a tail that holds a twentieth of its prior.
func (p *posterior) atEdge(unknown int) bool {
	low := p.Unknowns[unknown].Prior.Quantile(0.05)
	high := p.Unknowns[unknown].Prior.Quantile(0.95)
	var below, above float64
	for i, particle := range p.sample.Particles {
		if value := p.histories[i].values[unknown]; value < low {
			below += particle.Weight
		} else if value > high {
			above += particle.Weight
		}
	}
	return max(below, above) > 0.2
}

func (p *posterior) warnOfMisses(s *PosteriorSummary, curves []curve) {
	var missed []string
	for _, c := range curves {
		reports := p.reportsOf(func(i, day int) bool { return day <= p.Last && !math.IsNaN(c.observed[i]) })
		if !holds(p.sum(c, reports...), c.observedIn(reports)) && !slices.Contains(missed, c.place) {
			missed = append(missed, c.place)
		}
	}
	if missed != nil {
		s.warn("the observed cases lie outside the 95%% range of the %s in: %s; the model may lack something there", s.SampleName(), list(missed))
	}
}
