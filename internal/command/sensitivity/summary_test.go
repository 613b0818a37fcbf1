package sensitivity

import (
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
)

func TestTheVerdictDoesNotDenyAClearCorrelation(t *testing.T) {
	doubtful := stats.Interval{Estimate: 0.1, Low: 0, High: 0.7}
	for want, prcc := range map[string]stats.Interval{
		"It falls with gamma, but the runs are too few": {Estimate: -0.5, Low: -0.6, High: -0.4},
		"No drawn value has a measurable part":          {Estimate: -0.1, Low: -0.3, High: 0.1},
	} {
		r := Result{
			Outcome:      outcome.Outcome{Words: "infections"},
			Shares:       []Share{newShare("gamma", doubtful, doubtful), newShare(Chance, doubtful, doubtful)},
			Correlations: []Correlation{{"gamma", rounded(prcc)}},
		}
		if got := r.Verdict(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
