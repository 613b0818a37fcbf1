package agesection

import (
	"slices"
	"testing"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
)

func TestManyAgesBecomeAHeatMapThatEndsOnTheLastDay(t *testing.T) {
	days := make([]float64, 301)
	for day := range days {
		days[day] = float64(day)
	}
	ages := slices.Repeat([]chart.Series{{Y: days}}, mostLines+1)
	if _, isCurves := overTime(time.Time{}, "", ages[1:]).(chart.XY); !isCurves {
		t.Error("few ages are not drawn as curves")
	}
	heat := overTime(time.Time{}, "", ages).(chart.HeatMap)
	last := len(heat.Columns) - 1
	if last >= mostPeriods || heat.Columns[last] != "day 300" || heat.Values[mostLines][last] != 300 {
		t.Errorf("the columns are %q, and the oldest have %v", heat.Columns, heat.Values[mostLines])
	}
}
