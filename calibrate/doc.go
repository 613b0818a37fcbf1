// Package calibrate goes from case counts to parameters.
//
//   - [R0FromGrowth] and [R0FromLikelihood] estimate the reproduction number of an outbreak's first days,
//     and [RtCori] and [RtLogLinear] follow it over time.
//   - [Fit] fits a deterministic model by least squares or maximum likelihood.
//   - [ABC] samples the posterior of any stochastic simulation.
//   - [Ensemble] approximates that posterior where the counts are large and the unknowns many.
//   - [Forecast] gives quantiles of the next weeks from weekly counts alone. [WeightedIntervalScore] scores them, and
//     [FlatForecast] is the baseline to beat.
//
// A series is a slice with one value for each day, or in a forecast for each week. Nothing here reads a file or prints.
package calibrate
