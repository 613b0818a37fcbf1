package observe

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// leastMean keeps the likelihood of a positive count finite where the model expects nothing.
const leastMean = 1e-6

// Noise is the distribution of a count, with variance mean + Dispersion * mean^2: Poisson's if Dispersion is zero,
// and else the negative binomial of size 1 / Dispersion.
type Noise struct {
	Dispersion float64
}

// Variance returns the variance of a count with the given mean.
func (n Noise) Variance(mean float64) float64 {
	mean = max(mean, 0) + leastMean
	return mean * (1 + n.Dispersion*mean)
}

// Residual returns the deviance residual and its derivative with respect to the mean. The squares of
// such residuals sum to -2 log likelihood plus a constant, so least squares on them is maximum likelihood.
// With k = 1 / Dispersion, half the deviance is (McCullagh and Nelder 1989)
//
//	count log(count / mean) + (count + k) log((mean + k) / (count + k))
//
// whose second term tends to mean - count for Poisson noise.
func (n Noise) Residual(mean, count float64) (residual, slope float64) {
	variance := n.Variance(mean)
	mean = max(mean, 0) + leastMean
	// Near a perfect fit the deviance is lost in rounding, and tends to Pearson's.
	if math.Abs(mean-count) < 1e-5*mean {
		return (mean - count) / math.Sqrt(variance), 1 / math.Sqrt(variance)
	}
	half := mean - count
	if n.Dispersion > 0 {
		size := 1 / n.Dispersion
		half = (count + size) * math.Log1p((mean-count)/(count+size))
	}
	if count > 0 {
		half += count * math.Log(count/mean)
	}
	residual = math.Copysign(math.Sqrt(2*max(half, 1e-300)), mean-count)
	return residual, (mean - count) / (variance * residual)
}

// LogLikelihood returns the log of the probability of a count.
func (n Noise) LogLikelihood(mean, count float64) float64 {
	mean = max(mean, 0) + leastMean
	common := count*math.Log(mean) - logGamma(count+1)
	if n.Dispersion == 0 {
		return common - mean
	}
	size := 1 / n.Dispersion
	return common + logGamma(count+size) - logGamma(size) - count*math.Log(size+mean) - size*math.Log1p(mean/size)
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// LikeliestNoise returns the negative binomial noise under which the counts are likeliest, given their means
// and weights, by a golden-section search over the log of the dispersion.
func LikeliestNoise(means, counts, weights []float64) Noise {
	likelihood := func(logDispersion float64) (sum float64) {
		for i, mean := range means {
			sum += weights[i] * Noise{math.Exp(logDispersion)}.LogLikelihood(mean, counts[i])
		}
		return sum
	}
	low := math.Log(1e-7)
	high := math.Log(1e3)
	for high-low > 1e-4 {
		inset := (high - low) / (math.Phi * math.Phi)
		if likelihood(low+inset) > likelihood(high-inset) {
			high -= inset
		} else {
			low += inset
		}
	}
	return Noise{math.Exp((low + high) / 2)}
}

// Draw returns a random count with the given mean. The negative binomial is a Poisson count whose own mean has a gamma
// distribution.
func (n Noise) Draw(mean float64, source rand.Source) float64 {
	if n.Dispersion > 0 && mean > 0 {
		size := 1 / n.Dispersion
		mean *= distuv.Gamma{Alpha: size, Beta: size, Src: source}.Rand()
	}
	if !(mean > 0) {
		return 0
	}
	return distuv.Poisson{Lambda: mean, Src: source}.Rand()
}
