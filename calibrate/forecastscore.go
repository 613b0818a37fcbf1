package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// ForecastLevels returns the 23 levels of the quantiles that COVID-19 and influenza hubs ask for.
func ForecastLevels() []float64 {
	return []float64{
		0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99,
	}
}

// WeightedIntervalScore scores the quantiles q of a forecast, at n levels t, against the value y that came:
//
//	(2 / n) Σ max(t (y - q), (t - 1) (y - q))
//
// Lower is better, and a forecast of one number scores its absolute error. For levels that are symmetric about the
// median this is the score of Bracher, Ray, Gneiting and Reich (2021).
func WeightedIntervalScore(levels, quantiles []float64, observed float64) float64 {
	sum := 0.0
	for i, level := range levels {
		miss := observed - quantiles[i]
		sum += max(level*miss, (level-1)*miss)
	}
	return 2 * sum / float64(len(levels))
}

// FlatForecast returns the baseline of the forecasting hubs, by week ahead and then by level. Its median is the last
// count. Each week adds one of the past's weekly changes, with either sign, and quantiles below 0 are set to 0.
// Counts that are NaN are passed over. It is nil if there is no other.
func FlatForecast(counts []float64, weeks int, levels []float64) [][]float64 {
	last := lastSeen(counts)
	if last < 0 {
		return nil
	}
	var changes []float64
	for week := 1; week <= last; week++ {
		if change := counts[week] - counts[week-1]; !math.IsNaN(change) {
			changes = append(changes, change, -change)
		}
	}
	if changes == nil {
		changes = []float64{0}
	}
	// Each change is dealt out equally often, so the first week's quantiles have no sampling error.
	const leastWalks = 1000
	steps := slices.Repeat(changes, leastWalks/len(changes)+1)
	walks := make([]float64, len(steps))
	sizes := make([]float64, len(steps))
	random := rand.New(rand.NewPCG(1, 1))
	unseen := len(counts) - 1 - last
	var quantiles [][]float64
	for week := range unseen + weeks {
		random.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
		for i, step := range steps {
			walks[i] += step
			sizes[i] = math.Abs(walks[i])
		}
		if week >= unseen {
			quantiles = append(quantiles, symmetricQuantiles(counts[last], sizes, levels))
		}
	}
	return quantiles
}

// symmetricQuantiles returns those of a centre plus or minus one of some distances, which it sorts. None is below 0.
func symmetricQuantiles(centre float64, distances, levels []float64) []float64 {
	slices.Sort(distances)
	quantiles := make([]float64, len(levels))
	for i, level := range levels {
		offset := 0.0
		if level != 0.5 {
			offset = math.Copysign(stats.Quantile(distances, math.Abs(2*level-1)), level-0.5)
		}
		quantiles[i] = max(0, centre+offset)
	}
	return quantiles
}

// lastSeen returns the index of the last count that is not NaN, or -1.
func lastSeen(counts []float64) int {
	last := len(counts) - 1
	for last >= 0 && math.IsNaN(counts[last]) {
		last--
	}
	return last
}
