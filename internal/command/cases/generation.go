package cases

import (
	"fmt"

	"github.com/pendolo/pendolo/calibrate"
)

// Generation is a generation time as the user gave it: a family with its moments, or weights.
type Generation struct {
	Family string  `json:"family"`
	Mean   float64 `json:"mean"`
	SD     float64 `json:"sd"`
	// Weights, unless nil, are those of the lags 1, 2, 3 ... days.
	Weights []float64 `json:"weights,omitempty"`
}

// discretise also fills in the moments of given weights.
func (g *Generation) discretise() (calibrate.GenerationTime, error) {
	if g.Weights == nil {
		return calibrate.NewGenerationTime(g.Family, g.Mean, g.SD)
	}
	time, err := calibrate.GenerationTimeFromWeights(g.Weights)
	g.Family = "weights"
	g.Mean, g.SD = time.Moments()
	return time, err
}

func (g Generation) describe() string {
	return fmt.Sprintf("%s, mean %.3g days, sd %.3g", g.Family, g.Mean, g.SD)
}
