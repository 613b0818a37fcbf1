package hubverse

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestOnlyCountsAreRounded(t *testing.T) {
	for units, want := range map[string][]float64{"count": {0, 3}, "proportion": {0.25, 2.75}} {
		entry := &Entry{Levels: []float64{0.1, 0.9}, Quantiles: []float64{0.25, 2.75}, offer: &offer{Units: units}}
		testenv.NoError(t, (&Submission{Entries: []*Entry{entry}}).Check())
		if !slices.Equal(entry.Quantiles, want) {
			t.Errorf("in the unit %s, got %v, want %v", units, entry.Quantiles, want)
		}
	}
}
