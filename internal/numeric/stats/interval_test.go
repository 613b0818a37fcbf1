package stats

import (
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/text"
)

func TestANarrowIntervalGetsTheDecimalsThatShowIt(t *testing.T) {
	for want, interval := range map[string]Interval{
		"0.3 (0.0 to 0.5)":       {0.255, -0.01, 0.52},
		"0.119 (0.105 to 0.133)": {0.119, 0.105, 0.133},
		"162 (143 to 182)":       {162.2, 142.9, 181.5},
		"7":                      Exact(7),
		text.Missing:             Exact(math.NaN()),
	} {
		if got := interval.SpellApart(text.Count); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
