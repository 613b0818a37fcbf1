package ages

import (
	"math"
	"slices"
)

// Pyramid is the people of each age group.
type Pyramid struct {
	Groups
	People []float64
}

// In returns the people in any band. Within a group, every year of age has as many. The oldest group has no last year,
// so its people thin out exponentially, from as many a year as the group before it has.
func (p Pyramid) In(band Band) float64 {
	people := 0.0
	for i, group := range p.Bands {
		part := band.overlap(group)
		switch {
		case part.years() == 0:
		case group.Until == Open:
			people += p.People[i] * (p.oldestAbove(part.From) - p.oldestAbove(part.Until))
		default:
			people += p.People[i] * float64(part.years()) / float64(group.years())
		}
	}
	return people
}

// oldestAbove returns the share of the oldest group who have reached an age.
func (p Pyramid) oldestAbove(age int) float64 {
	if age == Open {
		return 0
	}
	const fewestYears, mostYears = 2, 40
	last := len(p.Bands) - 1
	meanYears := float64(mostYears)
	if last > 0 && p.People[last-1] > 0 {
		perYear := p.People[last-1] / float64(p.Bands[last-1].years())
		meanYears = min(max(p.People[last]/perYear, fewestYears), mostYears)
	}
	return math.Exp(-float64(age-p.Bands[last].From) / meanYears)
}

// Split returns the share of a band's people that each of some other bands holds. Where nobody is of those ages, it
// goes by years. All shares are 0 if the band lies outside the others.
func (p Pyramid) Split(band Band, among []Band) []float64 {
	people := make([]float64, len(among))
	years := make([]float64, len(among))
	for i, other := range among {
		people[i] = p.In(band.overlap(other))
		years[i] = float64(band.overlap(other).years())
	}
	if slices.Max(people) == 0 {
		return normalized(years)
	}
	return normalized(people)
}

func normalized(weights []float64) []float64 {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	for i := range weights {
		if total > 0 {
			weights[i] /= total
		}
	}
	return weights
}
