package outcome

import (
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/stochastic"
)

// Doubts are the liberties that the stochastic engine took in some realizations.
type Doubts struct{ Capped, NotIntroduced bool }

// DoubtsOf returns those of one realization.
func DoubtsOf(r *stochastic.Realization) Doubts { return Doubts{r.Capped, r.NotIntroduced > 0} }

// Add takes in those of other realizations.
func (d *Doubts) Add(other Doubts) {
	d.Capped = d.Capped || other.Capped
	d.NotIntroduced = d.NotIntroduced || other.NotIntroduced
}

// Warnings puts them into words.
func (d Doubts) Warnings() (warnings []fault.Warning) {
	if d.Capped {
		warnings = append(warnings, fault.Warn("", 0, "a probability came to more than 1, and was taken as 1", "raise `steps_per_day`", fault.Option("steps_per_day")))
	}
	if d.NotIntroduced {
		warnings = append(warnings, fault.Warn("", 0, "some cases could not be introduced, for want of susceptible people", ""))
	}
	return warnings
}
