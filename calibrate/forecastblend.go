package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// choice is a value that a setting may have, with the logarithm of its weight before any count is seen.
type choice struct{ value, logPrior float64 }

// noises are the relative standard deviations of reporting that are tried, and stepFactors the multiples of a step.
var (
	noises      = []choice{{0.02, 0}, {0.05, -0.5}, {0.12, -1}, {0.3, -1.5}}
	stepFactors = []choice{{0.5, -2}, {1, 0}, {2, -2}}
)

// ratioShare is the step of a log ratio to a leader, over that of log R.
const ratioShare = 0.4

const (
	// A series may also grow or fall steadily. It then keeps steadyPersistence of log R, with steps of steadyStep and no pull.
	steadyPersistence = 0.9
	steadyStep        = 0.1
	steadyLogPrior    = -3.0
)

// tryNoises runs a filter with each noise.
func tryNoises(logPrior float64, filter func(noise float64) outlook) (runs []outlook) {
	for _, noise := range noises {
		run := filter(noise.value)
		run.logLikelihood += logPrior + noise.logPrior
		runs = append(runs, run)
	}
	return runs
}

// alone forecasts a series from its own past.
func (s ForecastSettings) alone(r reports, susceptible float64, ahead int) outlook {
	var runs []outlook
	try := func(settings ForecastSettings, logPrior float64) {
		runs = append(runs, tryNoises(logPrior, func(noise float64) outlook { return renewal{settings, noise, susceptible}.run(r, ahead) })...)
	}
	for _, factor := range stepFactors {
		try(ForecastSettings{s.Generation, s.Persistence, factor.value * s.Step, s.Pull}, factor.logPrior)
	}
	try(ForecastSettings{s.Generation, max(steadyPersistence, s.Persistence), steadyStep, 0}, steadyLogPrior)
	return average(runs)
}

// follow forecasts a series as a multiple of another.
func (s ForecastSettings) follow(r reports, leader []moments) outlook {
	var runs []outlook
	for _, factor := range stepFactors {
		step := ratioShare * s.Step * factor.value
		runs = append(runs, tryNoises(factor.logPrior, func(noise float64) outlook { return following{step, noise}.run(r, leader) })...)
	}
	return average(runs)
}

// average weighs some runs of a filter by their likelihoods, and returns the moments of that mixture. The outliers are
// those of the likeliest.
func average(runs []outlook) outlook {
	weights := make([]float64, len(runs))
	for i, run := range runs {
		weights[i] = run.logLikelihood
	}
	best := floats.MaxIdx(weights)
	total := floats.LogSumExp(weights)
	for i := range weights {
		weights[i] = math.Exp(weights[i] - total)
	}
	mix := func(of func(outlook) moments) (mixed moments) {
		for i, run := range runs {
			mixed.mean += weights[i] * of(run).mean
		}
		for i, run := range runs {
			distance := of(run).mean - mixed.mean
			mixed.variance += weights[i] * (of(run).variance + distance*distance)
		}
		return mixed
	}
	o := outlook{outliers: runs[best].outliers, logR: mix(func(run outlook) moments { return run.logR })}
	for week := range runs[0].weeks {
		o.weeks = append(o.weeks, mix(func(run outlook) moments { return run.weeks[week] }))
	}
	for i, run := range runs {
		o.noiseVariance += weights[i] * run.noiseVariance
	}
	return o
}

// blend joins forecasts of one series by different routes. In each week it averages their means and their standard
// deviations, with weights in inverse proportion to their variances. They rest on the same counts, so the blend is no
// narrower than its parts. R and the outliers are those of the first.
func blend(routes []outlook) outlook {
	o := routes[0]
	o.weeks = slices.Clone(o.weeks)
	for week := range o.weeks {
		var total, mean, sd float64
		for _, route := range routes {
			weight := 1 / (route.weeks[week].variance + route.noiseVariance)
			total += weight
			mean += weight * route.weeks[week].mean
			sd += weight * math.Sqrt(route.weeks[week].variance)
		}
		o.weeks[week] = moments{mean / total, sd * sd / (total * total)}
	}
	o.noiseVariance = 0
	for _, route := range routes {
		o.noiseVariance += route.noiseVariance / float64(len(routes))
	}
	return o
}

// delayShape is that of the gamma distribution of a delay. Its standard deviation is half its mean.
const delayShape = 4.0

// delayed returns the weeks of a leader, each spread over the later ones by a delay with the given mean in days.
func delayed(leader []moments, seen int, meanDays float64) []moments {
	delay := distuv.Gamma{Alpha: delayShape, Beta: delayShape / meanDays * daysInWeek}
	weights := make([]float64, 2+int(3*meanDays/daysInWeek))
	for lag := range weights {
		weights[lag] = delay.CDF(float64(lag)+0.5) - delay.CDF(max(0, float64(lag)-0.5))
	}
	later := make([]moments, len(leader))
	for week := range later {
		var total, sd float64
		for lag, weight := range weights {
			source := leader[max(0, week-lag)]
			share := weight * math.Exp(source.mean-leader[week].mean)
			total += share
			// The errors of the weeks ahead go together, so their standard deviations add up.
			if week-lag >= seen {
				sd += share * math.Sqrt(source.variance)
			}
		}
		later[week] = moments{leader[week].mean + math.Log(total), sd * sd / (total * total)}
	}
	return later
}
