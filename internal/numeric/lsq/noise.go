package lsq

import "math"

// Noise describes the errors of one series: each has the variance Scale * level^Power, and is
// correlated with the one before it as in a first-order autoregression. Epidemic data need both: large
// counts have large errors, and a running total keeps yesterday's error.
type Noise struct {
	Scale, Power, Correlation float64
}

// Variance returns the variance of the error at a level, which is at least 1.
func (n Noise) Variance(level float64) float64 { return n.Scale * math.Pow(level, n.Power) }

// fitNoise estimates the noise from the residuals of a fit that took so many degrees of freedom from them.
func fitNoise(residuals, levels []float64, fitted float64) Noise {
	best, fit := noiseOfPower(residuals, levels, fitted, 0)
	// A power above 0 is taken only if it passes a likelihood-ratio test at 5%.
	fit += 1.92
	for power := 0.25; power <= 2; power += 0.25 {
		if noise, likelihood := noiseOfPower(residuals, levels, fitted, power); likelihood > fit {
			best = noise
			fit = likelihood
		}
	}
	return best
}

// noiseOfPower fits a first-order autoregression to the residuals, each divided by level^(power/2).
func noiseOfPower(residuals, levels []float64, fitted, power float64) (noise Noise, logLikelihood float64) {
	n := float64(len(residuals))
	var squares, products, previous, logLevels float64
	scaled := make([]float64, len(residuals))
	for i, r := range residuals {
		scaled[i] = r * math.Pow(levels[i], -power/2)
		squares += scaled[i] * scaled[i]
		products += scaled[i] * previous
		previous = scaled[i]
		logLevels += math.Log(levels[i])
	}
	if squares == 0 {
		return Noise{}, 0
	}
	// A fit removes the slowest part of the errors, which biases their correlation down by about
	// (1 + rho) / n for each degree of freedom.
	rho := products / squares
	rho = min(rho+(fitted*(1+rho)+2*rho)/n, 1-1/n)
	if rho < 2/math.Sqrt(n) {
		rho = 0
	}
	innovations := (1 - rho*rho) * scaled[0] * scaled[0]
	for i, e := range scaled[1:] {
		innovations += (e - rho*scaled[i]) * (e - rho*scaled[i])
	}
	noise = Noise{Scale: innovations / max(n-fitted, 1) / (1 - rho*rho), Power: power, Correlation: rho}
	return noise, -(n*math.Log(innovations) + power*logLevels) / 2
}
