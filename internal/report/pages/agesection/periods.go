package agesection

import (
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// mostLines is the most ages whose curves can be told apart in one chart.
	mostLines = 8
	// mostPeriods limits the columns of a heat map.
	mostPeriods = 20
)

// overTime draws the daily values of some ages: as curves if they are few, and else as a heat map of whole weeks, whose
// cells are the values on their last days.
func overTime(start time.Time, label string, ages []chart.Series) chart.Chart {
	if len(ages) <= mostLines {
		return chart.XY{X: chart.DayAxis(start), Y: chart.Axis{Label: label}, Series: ages}
	}
	const week = 7
	lastDay := len(ages[0].Y) - 1
	period := week * (1 + lastDay/(week*mostPeriods))
	heat := chart.HeatMap{Y: "Age", Scale: chart.Axis{Label: label}, Values: make([][]float64, len(ages))}
	for _, age := range ages {
		heat.Rows = append(heat.Rows, age.Name)
	}
	for day := lastDay % period; day <= lastDay; day += period {
		heat.Columns = append(heat.Columns, text.Day(start, float64(day)))
		for row, age := range ages {
			heat.Values[row] = append(heat.Values[row], age.Y[day])
		}
	}
	return heat
}
