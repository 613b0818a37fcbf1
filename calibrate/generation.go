package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
)

// longestGeneration bounds the lags of a generation time, in days.
const longestGeneration = 3650

// GenerationTime is the distribution of the days from one infection to those that it causes. Make one
// with [NewGenerationTime] or [GenerationTimeFromWeights].
type GenerationTime struct {
	weights  []float64 // by lag, from 0
	mean, sd float64
}

// NewGenerationTime discretises a distribution given by its mean and standard deviation in days.
//
// The families "lognormal", "gamma" and "weibull" give lag k the probability of [k-1/2, k+1/2), up to
// the lag at which the total passes 0.9999; lag 0 is then set to zero and the rest rescaled. The family
// "shifted-gamma" is the serial interval of the R package EpiEstim (Cori and others, 2013): one day
// plus a gamma variable, shared between the two nearest whole days.
func NewGenerationTime(family string, mean, sd float64) (GenerationTime, error) {
	if !(mean > 0 && sd > 0 && mean+10*sd <= longestGeneration) {
		return GenerationTime{}, fault.New(fmt.Sprintf("a generation time cannot have mean %g and sd %g", mean, sd),
			fmt.Sprintf("give both in days, above 0, with mean + 10 sd at most %d", longestGeneration))
	}
	var weights []float64
	switch family {
	case "lognormal":
		variance := math.Log1p(sd * sd / (mean * mean))
		weights = roundedToDays(distuv.LogNormal{Mu: math.Log(mean) - variance/2, Sigma: math.Sqrt(variance)}.CDF)
	case "gamma":
		weights = roundedToDays(distuv.Gamma{Alpha: mean * mean / (sd * sd), Beta: mean / (sd * sd)}.CDF)
	case "weibull":
		weights = roundedToDays(weibullByMoments(mean, sd).CDF)
	case "shifted-gamma":
		if mean <= 1 {
			return GenerationTime{}, fault.New("a shifted-gamma generation time is at least one day", "give a mean above 1")
		}
		weights = shiftedGamma(mean, sd)
	default:
		return GenerationTime{}, fault.New(fmt.Sprintf("unknown generation time %q", family),
			fault.Suggest(family, []string{"lognormal", "gamma", "weibull", "shifted-gamma"}))
	}
	weights[0] = 0
	total := floats.Sum(weights)
	if !(total > 0.01) {
		return GenerationTime{}, fault.New(fmt.Sprintf("a generation time of mean %g and sd %g is nearly always under half a day", mean, sd),
			"daily counts cannot resolve it: give a longer one")
	}
	floats.Scale(1/total, weights)
	return GenerationTime{weights, mean, sd}, nil
}

// GenerationTimeFromWeights takes the relative weights of the lags 1, 2, 3 ... days, and rescales them.
func GenerationTimeFromWeights(weights []float64) (GenerationTime, error) {
	total := floats.Sum(weights)
	if !(total > 0) || math.IsInf(total, 0) || slices.Min(weights) < 0 || len(weights) > longestGeneration {
		return GenerationTime{}, fault.New("these weights are no generation time",
			fmt.Sprintf("give up to %d numbers for the lags 1, 2, 3 ..., none negative and at least one above 0", longestGeneration))
	}
	g := GenerationTime{weights: append([]float64{0}, weights...)}
	floats.Scale(1/total, g.weights)
	for lag, w := range g.weights {
		g.mean += w * float64(lag)
	}
	variance := 0.0
	for lag, w := range g.weights {
		variance += w * (float64(lag) - g.mean) * (float64(lag) - g.mean)
	}
	g.sd = math.Sqrt(variance)
	return g, nil
}

// Weights returns the probability of each lag from 0 days on. The first is zero and the sum is 1.
func (g GenerationTime) Weights() []float64 { return slices.Clone(g.weights) }

// Moments returns the mean and standard deviation in days, before discretisation.
func (g GenerationTime) Moments() (mean, sd float64) { return g.mean, g.sd }

// Reproduction solves the Euler-Lotka equation: it returns the reproduction number
// 1 / sum w_k exp(-r k) of an epidemic that grows at the daily rate r (Wallinga and Lipsitch, 2007).
func (g GenerationTime) Reproduction(r float64) float64 {
	sum := 0.0
	for lag, w := range g.weights {
		if w > 0 {
			sum += w * math.Exp(-r*float64(lag))
		}
	}
	return 1 / sum
}

// infectiousness returns, for each day, the earlier cases weighted by the generation time: the cases
// to expect on that day if the reproduction number were 1.
func (g GenerationTime) infectiousness(cases []float64) []float64 {
	total := make([]float64, len(cases))
	for day := range cases {
		for lag := 1; lag <= day && lag < len(g.weights); lag++ {
			total[day] += g.weights[lag] * cases[day-lag]
		}
	}
	return total
}

// roundedToDays gives lag k the probability of [k - 1/2, k + 1/2).
func roundedToDays(cdf func(float64) float64) []float64 {
	var weights []float64
	for below := 0.0; below <= 0.9999 && len(weights) <= longestGeneration; {
		next := cdf(float64(len(weights)) + 0.5)
		weights = append(weights, next-below)
		below = next
	}
	return weights
}

// weibullByMoments finds the shape k from the coefficient of variation, which falls as k grows:
//
//	(sd / mean)² = Γ(1 + 2/k) / Γ(1 + 1/k)² - 1
func weibullByMoments(mean, sd float64) distuv.Weibull {
	logShape := bisect(math.Log(0.02), math.Log(1e5), func(logShape float64) bool {
		first, _ := math.Lgamma(1 + math.Exp(-logShape))
		second, _ := math.Lgamma(1 + 2*math.Exp(-logShape))
		return math.Expm1(second-2*first) > sd*sd/(mean*mean)
	})
	shape := math.Exp(logShape)
	return distuv.Weibull{K: shape, Lambda: mean / math.Gamma(1+1/shape)}
}

// shiftedGamma gives lag k the mean of max(0, 1 - |X + 1 - k|), which is the second difference of the
// integral of the distribution function of X.
func shiftedGamma(mean, sd float64) []float64 {
	shape := (mean - 1) * (mean - 1) / (sd * sd)
	rate := (mean - 1) / (sd * sd)
	integral := func(x float64) float64 {
		if x <= 0 {
			return 0
		}
		return x*distuv.Gamma{Alpha: shape, Beta: rate}.CDF(x) - (mean-1)*distuv.Gamma{Alpha: shape + 1, Beta: rate}.CDF(x)
	}
	var weights []float64
	for total := 0.0; total < 1-1e-10 && len(weights) <= longestGeneration; {
		k := float64(len(weights))
		w := max(0, integral(k)-2*integral(k-1)+integral(k-2))
		weights = append(weights, w)
		total += w
	}
	return weights
}
