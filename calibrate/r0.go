package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
)

// R0Options choose among conventions. The zero value gives the textbook estimates.
type R0Options struct {
	// PackageR0 follows the R package R0 (Obadia, Haneef and Boëlle, 2012). It multiplies the growth
	// estimate by r / (1 - exp(-r)), and lets the log-likelihood of White and Pagano fall by 3.84
	// instead of 1.92, which widens that interval by about 1.41.
	PackageR0 bool
}

// R0Estimate is a reproduction number estimated from the first days of an outbreak.
type R0Estimate struct {
	// R0 has the profile-likelihood interval for Poisson counts.
	R0 Interval
	// Quasi has the quasi-Poisson interval, which allows for the scatter of the counts about the fit.
	Quasi Interval
	// Dispersion is Pearson's estimate of variance over mean: 1 for Poisson counts.
	Dispersion float64
	// Fitted are the expected cases of each day.
	Fitted []float64
}

// GrowthEstimate is a reproduction number with the daily growth rate that it comes from.
type GrowthEstimate struct {
	R0Estimate
	// Rate and QuasiRate are the growth rate, with its Poisson and its quasi-Poisson interval.
	Rate, QuasiRate Interval
}

// R0FromGrowth fits exponential growth to daily cases by Poisson regression, and turns the rate into a
// reproduction number by [GenerationTime.Reproduction].
func R0FromGrowth(cases []float64, generation GenerationTime, options R0Options) (GrowthEstimate, error) {
	if err := checkOutbreak(cases, generation); err != nil {
		return GrowthEstimate{}, err
	}
	trend := newPoissonTrend(cases, nil)
	rate, ok := trend.slope()
	if !ok {
		return GrowthEstimate{}, fault.New("all cases fall on the first day or all on the last, so no finite growth rate fits them", "choose other days")
	}
	var e GrowthEstimate
	var freedom int
	e.Fitted = trend.fitted(rate)
	e.Dispersion, freedom = pearsonDispersion(cases, e.Fitted, 2)
	e.Rate = profileInterval(trend.logLikelihood, rate, poissonDeviance)
	e.QuasiRate = profileInterval(trend.logLikelihood, rate, quasiDeviance(e.Dispersion, freedom))
	reproduction := func(r float64) float64 {
		if options.PackageR0 && r != 0 {
			return generation.Reproduction(r) * r / -math.Expm1(-r)
		}
		return generation.Reproduction(r)
	}
	e.R0 = e.Rate.mapped(reproduction)
	e.Quasi = e.QuasiRate.mapped(reproduction)
	return e, nil
}

// R0FromLikelihood is the maximum-likelihood estimate of White and Pagano (2008). Each day's cases are
// Poisson with mean R0 times the earlier cases weighted by the generation time, their infectiousness. The
// first day only seeds the outbreak:
//
//	R0 = (cases after the first day) / (infectiousness summed over those days)
//
// Cases that no earlier case can have caused count in the numerator too. Their days have Fitted 0.
func R0FromLikelihood(cases []float64, generation GenerationTime, options R0Options) (R0Estimate, error) {
	if err := checkOutbreak(cases, generation); err != nil {
		return R0Estimate{}, err
	}
	e := R0Estimate{Fitted: generation.infectiousness(cases)}
	caused := floats.Sum(cases[1:])
	exposure := floats.Sum(e.Fitted)
	if exposure == 0 {
		return R0Estimate{}, fault.New("no case comes early enough to have caused another within these days", "choose a later last day")
	}
	floats.Scale(caused/exposure, e.Fitted)
	var freedom int
	e.Dispersion, freedom = pearsonDispersion(cases, e.Fitted, 1)
	deviance := poissonDeviance
	if options.PackageR0 {
		deviance *= 2
	}
	e.R0 = poissonRatio(caused, exposure, deviance)
	e.Quasi = poissonRatio(caused, exposure, max(deviance, quasiDeviance(e.Dispersion, freedom)))
	return e, nil
}

// poissonRatio is the profile interval for R, where count is Poisson with mean R * exposure. With
// x = log(R / estimate), the log-likelihood lies count (exp(x) - 1 - x) below its maximum.
func poissonRatio(count, exposure, deviance float64) Interval {
	if count == 0 {
		return Interval{High: deviance / 2 / exposure}
	}
	logRatio := profileInterval(func(x float64) float64 { return count * (x - math.Expm1(x)) }, 0, deviance)
	return logRatio.mapped(func(x float64) float64 { return math.Exp(x) * count / exposure })
}

// checkOutbreak refuses what no estimator of a reproduction number can use.
func checkOutbreak(cases []float64, generation GenerationTime) error {
	if generation.weights == nil {
		return fault.New("the generation time is empty", "make one with NewGenerationTime")
	}
	if err := checkCounts(cases, 3); err != nil {
		return err
	}
	if floats.Sum(cases) == 0 {
		return fault.New("there are no cases on these days", "choose other days")
	}
	return nil
}
