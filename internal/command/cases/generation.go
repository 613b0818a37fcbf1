package cases

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
)

// Generation is a generation time as the user gave it: a family with its moments, or weights.
type Generation struct {
	Family string  `json:"family"`
	Mean   float64 `json:"mean"`
	SD     float64 `json:"sd"`
	// Weights, unless nil, are those of the lags 1, 2, 3 ... days.
	Weights []float64 `json:"weights,omitempty"`
	// DiscreteMean is the mean in whole days from 1 on, which is what the estimators use. It is set only where
	// it differs from Mean by more than meanTolerance.
	DiscreteMean float64 `json:"discrete_mean,omitempty"`
}

// meanTolerance is the share by which whole days may move the mean without a warning.
const meanTolerance = 0.02

// discretise also fills in DiscreteMean, or the moments of given weights.
func (g *Generation) discretise() (calibrate.GenerationTime, error) {
	if g.Weights == nil {
		time, err := calibrate.NewGenerationTime(g.Family, g.Mean, g.SD)
		mean := 0.0
		for lag, weight := range time.Weights() {
			mean += float64(lag) * weight
		}
		if math.Abs(mean-g.Mean) > meanTolerance*g.Mean {
			g.DiscreteMean = mean
		}
		return time, err
	}
	time, err := calibrate.GenerationTimeFromWeights(g.Weights)
	g.Family = "weights"
	g.Mean, g.SD = time.Moments()
	return time, err
}

func (g Generation) describe() string {
	description := fmt.Sprintf("%s, mean %.3g days, sd %.3g", g.Family, g.Mean, g.SD)
	if g.DiscreteMean != 0 {
		description += fmt.Sprintf(" (mean %.3g in whole days)", g.DiscreteMean)
	}
	return description
}

// checkMean warns if whole days have moved the mean, and says what that does to the reproduction number R.
// Dropping a share p at lag 0 divides both the mean and the Euler-Lotka sum 1/R by 1 - p, after taking p off
// that sum. With lag 0 kept, the reproduction number would thus be 1 / (p + (1 - p) / R).
func (s *Source) checkMean(g Generation, reproduction float64) {
	if g.DiscreteMean == 0 {
		return
	}
	cause := fmt.Sprintf("whole days move the generation time's mean from %.3g to %.3g days", g.Mean, g.DiscreteMean)
	if g.SD > 1 && g.DiscreteMean > g.Mean {
		dropped := 1 - g.Mean/g.DiscreteMean
		cause = fmt.Sprintf("dropping lag 0 (about %.0f%% of the generation time) moves its mean from %.3g to %.3g days; with lag 0 kept, the estimate %.2f would be about %.2f",
			100*dropped, g.Mean, g.DiscreteMean, reproduction, 1/(dropped+(1-dropped)/reproduction))
	}
	s.doubt(cause, "`generation` shifted-gamma keeps the mean", fault.Option("generation"))
}
