package run

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/testenv"
)

// headsOf lays out the heads of some records as a scan does.
func headsOf(heads ...[headFields]int64) columns {
	c := columns{values: make([]int64, headFields*len(heads)), runs: len(heads)}
	for run, head := range heads {
		for field, value := range head {
			c.column(field)[run] = value
		}
	}
	return c
}

func nearInterval(t *testing.T, what string, got stats.AsValue, estimate, low, high float64) {
	t.Helper()
	testenv.Near(t, what, got.Estimate, estimate, 1e-4)
	testenv.Near(t, what+", low", got.Low, low, 1e-4)
	testenv.Near(t, what+", high", got.High, high, 1e-4)
}

func TestTheHeadlineIsThatOfTheOutbreaks(t *testing.T) {
	heads := headsOf(
		[headFields]int64{headPeakDay: 50, headPeak: 100, headFinalSize: 400, headCapped: 1},
		[headFields]int64{headPeakDay: 1, headPeak: 2, headFinalSize: 3, headExtinct: 1},
		[headFields]int64{headPeakDay: 30, headPeak: 300, headFinalSize: 800, headNotIntroduced: 7},
		[headFields]int64{headPeakDay: 49, headPeak: 200, headFinalSize: 500, headNotIntroduced: 2},
		[headFields]int64{headPeakDay: 2, headPeak: 2, headFinalSize: 4, headExtinct: 1},
	)
	s := Summary{Setup: Setup{Days: 50, Population: 1000}, Runs: 5}
	s.describe(heads)
	if s.Outbreaks != 3 || s.Rising != 1 {
		t.Errorf("%d outbreaks and %d rising, want 3 and 1", s.Outbreaks, s.Rising)
	}
	nearInterval(t, "chance", s.OutbreakChance, 0.6, 0.2307, 0.8824)
	nearInterval(t, "peak day", s.PeakDay, 49, 30.95, 49.95)
	nearInterval(t, "peak", s.Peak, 200, 105, 295)
	nearInterval(t, "attack rate", s.AttackRate, 0.5, 0.405, 0.785)
	var counts []string
	for _, warning := range warningsOf(heads) {
		counts = append(counts, warning.Cause[:len("in 1 of 5")])
	}
	if !slices.Equal(counts, []string{"in 1 of 5", "in 2 of 5"}) {
		t.Errorf("the warnings start %q", counts)
	}
}

func TestWithoutOutbreaksTheHeadlineIsThatOfAllRealizations(t *testing.T) {
	s := Summary{Setup: Setup{Days: 50, Population: 1000}, Runs: 2}
	s.describe(headsOf([headFields]int64{headPeak: 2, headExtinct: 1}, [headFields]int64{headPeak: 4, headExtinct: 1}))
	nearInterval(t, "peak", s.Peak, 3, 2.05, 3.95)
}

func TestPlacesSeldomReachedArriveLast(t *testing.T) {
	p := plan{Setup: Setup{Places: 5}, Nodes: []node{{Name: "rare"}, {Name: "late"}, {Name: "never"}, {Name: "wide"}, {Name: "narrow"}}}
	reached := func(share, day, high float64) outcome {
		return outcome{reached: share, arrival: stats.Interval{Estimate: day, High: high}}
	}
	var names []string
	for _, a := range p.arrivals(nil, []outcome{reached(0.39, 1, 1), reached(0.8, 9, 9), {}, reached(0.4, 5, 8), reached(0.4, 5, 6)}) {
		names = append(names, a.Place)
	}
	if want := []string{"narrow", "wide", "late", "rare"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}
