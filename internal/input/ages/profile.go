package ages

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Profile has a value, such as a risk, for each year of age. It is NaN where there is none.
type Profile []float64

// NewProfile returns a profile without values.
func NewProfile() Profile { return slices.Repeat([]float64{math.NaN()}, Open) }

// Set gives a value to the years of a band, which must have none yet.
func (p Profile) Set(band Band, value float64) error {
	for year := band.From; year < band.Until; year++ {
		if !math.IsNaN(p[year]) {
			return fault.New(fmt.Sprintf("the ages %v overlap an earlier band", band), "give each age one value")
		}
		p[year] = value
	}
	return nil
}

// Mean returns the mean value among the people of a band, each of whom counts with the weight of their year of age. It
// also tells whether the band has values at all, and refuses one that has them for only some of its years.
func (p Profile) Mean(band Band, census Pyramid, weight func(year int) float64) (mean float64, covered bool, err error) {
	values := p[band.From:band.Until]
	if gap := slices.IndexFunc(values, math.IsNaN); gap >= 0 {
		if slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) }) {
			err = fault.New(fmt.Sprintf("the age %d has no value, though others of the group %v have", band.From+gap, band), "cover the whole group, and end with a band such as 80+")
		}
		return 0, false, err
	}
	// Summing the departures from the first value keeps a band with one value exactly at it.
	var departures, total float64
	for i, value := range values {
		year := band.From + i
		if people := census.In(Band{year, year + 1}) * weight(year); people > 0 {
			departures += people * (value - values[0])
			total += people
		}
	}
	if total == 0 {
		return values[0], true, nil
	}
	return values[0] + departures/total, true, nil
}
