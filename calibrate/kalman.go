package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// gaussian is a normal variable, written as mean + Σ loads[k] z_k. The z_k are independent standard normal shocks that
// all the variables of a [kalman] filter share, so the covariance of two variables is the dot product of their loads.
type gaussian struct {
	mean  float64
	loads []float64
}

func (g *gaussian) variance() float64 { return floats.Dot(g.loads, g.loads) }

// add adds a multiple of another variable.
func (g *gaussian) add(factor float64, other *gaussian) {
	g.mean += factor * other.mean
	g.addLoads(factor, other)
}

func (g *gaussian) addLoads(factor float64, other *gaussian) {
	g.widen(len(other.loads))
	floats.AddScaled(g.loads[:len(other.loads)], factor, other.loads)
}

func (g *gaussian) scale(factor float64) {
	g.mean *= factor
	floats.Scale(factor, g.loads)
}

// widen gives g a load on so many shocks. The new ones are 0.
func (g *gaussian) widen(shocks int) {
	if shocks > len(g.loads) {
		const room = 48
		g.loads = append(slices.Grow(g.loads, max(0, room-len(g.loads))), make([]float64, shocks-len(g.loads))...)
	}
}

// kalman is a square-root Kalman filter on the logarithms of weekly counts, which resists outliers.
type kalman struct {
	// shocks counts the shocks so far.
	shocks int
	// logLikelihood sums the log density of each count, given those before it.
	logLikelihood float64
	// outliers are the weeks whose counts were discounted.
	outliers []int
	// lastSide is 1 or -1 if the latest count was an outlier above or below what was expected, and else 0.
	lastSide float64
}

// shock adds a new independent normal term to a variable.
func (k *kalman) shock(g *gaussian, sd float64) {
	k.shocks++
	g.widen(k.shocks)
	g.loads[k.shocks-1] = sd
}

const (
	// outlierScore is the number of standard deviations past which a count is an outlier.
	outlierScore = 3.0
	// screenedSurge is how many times its expected value a screened count may be, and still be no outlier.
	screenedSurge = 3.0
	// likelihoodFreedom is the degrees of freedom of the Student's t in the likelihood, which keeps one outlier from
	// deciding among the settings.
	likelihoodFreedom = 4.0
	// clustering is the variance of a small count over its mean. Cases come in clusters, so it is above Poisson's 1.
	clustering = 1.5
)

// observe conditions the variables on the count of a week. expected is the logarithm of its mean, and one of them.
// noise is the relative standard deviation of reporting. level is the variable that a lasting jump in the reports would
// move; it is among the variables too.
//
// The filter matches log(count + offset). The variance of an outlier is raised until it lies
// within outlierScore. A second outlier in a row on the same side is taken as a jump, and is followed.
func (k *kalman) observe(r reports, week int, noise float64, expected, level *gaussian, variables []*gaussian) {
	count := r.values[week]
	if math.IsNaN(count) {
		return
	}
	mean := math.Exp(expected.mean)
	innovation := math.Log((count + r.offset) / (mean + r.offset))
	// Linearising halfway to a higher count keeps one far above a mean near 0 from moving the state too far.
	between := max(mean, (mean+count)/2)
	slope := between / (between + r.offset)
	noiseVariance := noise * noise * slope * slope
	if r.whole {
		noiseVariance += clustering * slope / (between + r.offset)
	}
	variance := slope*slope*expected.variance() + noiseVariance
	squaredScore := innovation * innovation / variance
	k.logLikelihood -= (math.Log(variance) + (likelihoodFreedom+1)*math.Log1p(squaredScore/likelihoodFreedom)) / 2

	side := math.Copysign(1, innovation)
	switch {
	case squaredScore <= outlierScore*outlierScore || r.screened && side > 0 && innovation < math.Log(screenedSurge):
		side = 0
	case side == k.lastSide:
		k.shock(level, innovation)
		expected.widen(k.shocks)
		expected.loads[k.shocks-1] = innovation
		k.outliers = k.outliers[:len(k.outliers)-1]
		side = 0
	default:
		noiseVariance += variance * (squaredScore/(outlierScore*outlierScore) - 1)
		k.outliers = append(k.outliers, week)
	}
	k.lastSide = side
	condition(variables, floats.ScaleTo(make([]float64, len(expected.loads)), slope, expected.loads), innovation, noiseVariance)
}

// condition is Potter's update, for an observation with the given loads and independent noise.
func condition(variables []*gaussian, loads []float64, innovation, noiseVariance float64) {
	variance := floats.Dot(loads, loads) + noiseVariance
	shrink := 1 / (variance + math.Sqrt(variance*noiseVariance))
	for _, v := range variables {
		v.widen(len(loads))
		own := v.loads[:len(loads)]
		covariance := floats.Dot(own, loads)
		v.mean += covariance / variance * innovation
		floats.AddScaled(own, -shrink*covariance, loads)
	}
}
