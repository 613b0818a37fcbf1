package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// poissonTrend is the weighted Poisson regression of counts on the day, with a log link. For any slope
// the best intercept makes the fitted total equal the observed one, which leaves a concave problem in
// one unknown. With the weights w and the counts y, its log-likelihood is, up to a constant,
//
//	l(slope) = total (slope meanDay - log Σ w(t) exp(slope t))
//
// where total = Σ w(t) y(t), and meanDay = Σ t w(t) y(t) / total.
type poissonTrend struct {
	weights        []float64
	total, meanDay float64 // of the weighted counts
	// atOneEnd tells that all cases fall on the first day or all on the last, so that the slope is infinite.
	atOneEnd bool
}

// newPoissonTrend takes nil for equal weights.
func newPoissonTrend(counts, weights []float64) poissonTrend {
	if weights == nil {
		weights = make([]float64, len(counts))
		floats.AddConst(1, weights)
	}
	p := poissonTrend{weights: weights, total: floats.Dot(counts, weights)}
	for day, count := range counts {
		p.meanDay += float64(day) * count * weights[day] / p.total
	}
	p.atOneEnd = floats.Sum(counts[1:]) == 0 || floats.Sum(counts[:len(counts)-1]) == 0
	return p
}

// logPartition returns log Σ w(t) exp(slope t), and its derivative, which is the mean day of the fitted counts.
// The largest exponent is taken out of the sum, so that no term overflows.
func (p poissonTrend) logPartition(slope float64) (logSum, meanDay float64) {
	largest := max(0, slope*float64(len(p.weights)-1))
	sum := 0.0
	for day, w := range p.weights {
		term := w * math.Exp(slope*float64(day)-largest)
		sum += term
		meanDay += term * float64(day)
	}
	return largest + math.Log(sum), meanDay / sum
}

func (p poissonTrend) logLikelihood(slope float64) float64 {
	logSum, _ := p.logPartition(slope)
	return p.total * (slope*p.meanDay - logSum)
}

// slope solves the score equation: the fitted and the observed cases have the same mean day.
func (p poissonTrend) slope() (slope float64, finite bool) {
	if p.atOneEnd {
		return 0, false
	}
	return bisect(-50, 50, func(slope float64) bool {
		_, meanDay := p.logPartition(slope)
		return meanDay < p.meanDay
	}), true
}

func (p poissonTrend) fitted(slope float64) []float64 {
	logSum, _ := p.logPartition(slope)
	fitted := make([]float64, len(p.weights))
	for day := range fitted {
		fitted[day] = p.total * math.Exp(slope*float64(day)-logSum)
	}
	return fitted
}

// linearTrend is the weighted least-squares line through values on the days 0, 1, 2 ... The slope's
// standard error is sqrt(Σ w (value - fitted)² / (n - 2) / Σ w (day - mean day)²).
func linearTrend(values, weights []float64) (fitted []float64, slope, standardError float64) {
	days := floats.Span(make([]float64, len(values)), 0, float64(len(values)-1))
	// gonum treats weights as frequencies, and divides by their sum less one.
	weights = floats.ScaleTo(make([]float64, len(weights)), float64(len(weights))/floats.Sum(weights), weights)
	intercept, slope := stat.LinearRegression(days, values, weights, false)
	centre := stat.Mean(days, weights)
	fitted = make([]float64, len(values))
	var residualSquares, daySquares float64
	for i, day := range days {
		fitted[i] = intercept + slope*day
		residualSquares += weights[i] * (values[i] - fitted[i]) * (values[i] - fitted[i])
		daySquares += weights[i] * (day - centre) * (day - centre)
	}
	return fitted, slope, math.Sqrt(residualSquares / float64(len(values)-2) / daySquares)
}
