package calibrate

import (
	"context"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// FitProblem asks for the values of some unknowns at which a scenario, solved as ODEs or DDEs, comes
// closest to some data.
type FitProblem struct {
	Network *mobility.Network
	// Scenario holds all that is known. Its Days is the last day of data that is fitted.
	Scenario     *metapop.Scenario
	Unknowns     []Unknown
	Observations []Observation
	// Stages, unless nil, fit some unknowns at a time, in order. Each unknown must be in one at least.
	Stages []Stage
	// Forecast is the number of days by which the curves run on past the fitted ones.
	Forecast int
}

// Unknown is one number to estimate.
type Unknown struct {
	// Name is a parameter; a compartment or variable, for its value on day 0; "migration", for a factor
	// on all strengths of migration; or a new parameter that only observations use, such as a reporting
	// share. Where the first compartment is estimated, a place holds the sum of its compartments.
	Name string
	// Period and Places (nil means everywhere) are where the value holds. Outside them the scenario's
	// own does. Initial values take no period, and migration takes neither.
	metapop.Period
	Places []int
	// Ages are those for whom it holds. They share the value of a compartment in proportion to their residents.
	Ages metapop.AgeSet
	// Low and High are finite bounds.
	Low, High float64
	// Start, unless nil, is a first guess. It is also the value during stages before the unknown's first,
	// and the value towards which [FitOptions.Tikhonov] pulls.
	Start *float64
}

// Observation ties a quantity of the model to a daily series.
type Observation struct {
	// Expression may use compartments, variables, new_X and N, each summed over the residents of Places
	// (nil means all), as well as t and the parameters of the first of those places.
	Expression string
	Places     []int
	// Ages are those who count. Parameters are those of the youngest of them.
	Ages metapop.AgeSet
	// Values start on day 0, and NaN marks a gap. Those past the scenario's last day only score the
	// forecast. With no values at all, the quantity is reported but not fitted.
	Values []float64
	// Weights, unless nil, multiply each day's squared residual or log likelihood.
	Weights []float64
	// Reporting, unless nil, lies between the quantity and the values.
	Reporting *Reporting
}

// Reporting says how the daily values q of a quantity reach the data. The value of day t is expected to be
//
//	Share × Σ Weekdays[d mod 7] × Σ Delay[k] × q(d - k)
//
// where d runs over the days that it covers, and k over the delays. Before day 0, q is what it is on day 0.
type Reporting struct {
	// Share is the part that is reported at all, above 0.
	Share float64
	// Delay has the chance of each delay in whole days, from 0. Nil means no delay.
	Delay []float64
	// Weekdays has a factor for day 0 and for each of the six days after it. Nil means none.
	Weekdays []float64
	// Period is the number of days that a value covers, up to its own: 1 or more.
	Period int
	// Backlog, unless zero, is the day of a value that covers all the days up to it.
	Backlog int
}

// Stage fits some of the unknowns while the others keep their values.
type Stage struct {
	// Unknowns are names.
	Unknowns []string
	// Observations, unless nil, stand in for those of the problem.
	Observations []Observation
}

// FitLikelihood is the law of the data around the model.
type FitLikelihood int

// The likelihoods. Those for counts suit daily series such as new_X, and not running totals.
const (
	FitNormal FitLikelihood = iota // plain least squares
	FitPoisson
	FitNegativeBinomial
)

// FitOptions steer [Fit]. The zero value is a sound choice.
type FitOptions struct {
	Likelihood FitLikelihood
	// Dispersion is d in the negative binomial's variance, mean + d * mean^2. Zero has it estimated.
	Dispersion float64
	// GaussNewton takes undamped steps with a line search, in place of Levenberg-Marquardt's.
	GaussNewton bool
	// Tikhonov adds this multiple of sum(((x - start) / (high - low))^2) to the sum of squares. An unknown
	// without a start is pulled towards zero.
	Tikhonov float64
	// Starts is the number of random starts of each search. Zero chooses by the number of unknowns.
	Starts int
	// Iterations limits each descent. Zero means 400.
	Iterations int
	// Draws is the number of pairs wanted in [FitResult.Sample].
	Draws int
	// The result depends on Seed, but not on Workers. Zero workers means one for each processor.
	Seed    uint64
	Workers int
	// Progress, unless nil, is told the share of the work that is done.
	Progress func(share float64)
}

// FitResult is a fitted scenario with its uncertainty.
type FitResult struct {
	// Scenario has the estimates in it, and runs to the end of the forecast.
	Scenario *metapop.Scenario
	// Estimates follow the order of the unknowns, and Curves that of the observations.
	Estimates []Estimate
	Curves    []Curve
	// Hidden has a curve for each compartment that no fitted observation names, in each set of places
	// and ages that is observed.
	Hidden []Curve
	// Points is the number of values fitted, and SSE the plain sum of their squared residuals.
	Points int
	SSE    float64
	// LogLikelihood and AIC take the errors as independent. They compare fits to the same data.
	LogLikelihood, AIC float64
	// Dispersion is that of the negative binomial, and else zero.
	Dispersion float64
	// Rank is the number of combinations of the unknowns that the data determine.
	Rank int
	// Sample has the estimates, and then pairs of draws from their uncertainty, on opposite sides of them. So each
	// unknown's median is its estimate. It is nil unless [FitOptions.Draws] is set.
	Sample   []FitDraw
	Warnings []string
}

// FitDraw is a value for each unknown, and the scenario that has them.
type FitDraw struct {
	Values   []float64
	Scenario *metapop.Scenario
}

// Estimate is the value of an unknown.
type Estimate struct {
	Interval
	// Determined is false if the interval is wider than the estimate is large, or than half the bounds
	// allow. An estimate of zero whose interval is under 1% of the bounds counts as determined.
	Determined bool
}

// Curve is a quantity of the fitted model, from day 0 to the end of the forecast.
type Curve struct {
	Observation
	// Band has the model's value on each day. Where there are data, its interval is for a new
	// observation, and so includes their noise.
	Band []Interval
	// RMSE is the root of the mean squared residual, and Correlation that of each error with the one
	// before, as the intervals assume it.
	RMSE, Correlation float64
	// Score is nil unless there are values past the fitted days.
	Score *Score

	// modelError is, for each day, the part of half the band's width that is not noise. signed tells a quantity that
	// can be negative.
	modelError []float64
	signed     bool
}

// Score compares a forecast with what came.
type Score struct {
	Days int
	// MAE is the mean absolute error, and RelativeError its ratio to the mean absolute value, or to 1
	// if all values are zero.
	MAE, RelativeError float64
	// BaselineMAE is the MAE of a straight line that continues the last week of data.
	BaselineMAE float64
	// Coverage is the share of the values inside the band.
	Coverage float64
	// IntervalScore is the band's mean width plus 40 times the mean distance of the values outside it
	// (Gneiting and Raftery 2007). Lower is better.
	IntervalScore float64
}

// Fit estimates the unknowns by bounded nonlinear least squares, from many random starts, with
// derivatives that come from the model's expressions. Places are first fitted alone and periods one
// after another, and all unknowns are then refined together.
//
// Intervals are 95% ones. They come from a linear approximation that allows for errors which grow with
// the counts and persist from day to day, and are widened to take in any other minimum that fits as well.
func Fit(ctx context.Context, problem FitProblem, options FitOptions) (*FitResult, error) {
	f, err := newFitter(problem, options)
	if err != nil {
		return nil, err
	}
	for _, stage := range f.Stages {
		if err := f.fitStage(ctx, stage, 1/float64(len(f.Stages))); err != nil {
			return nil, err
		}
	}
	return f.result()
}
