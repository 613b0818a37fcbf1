// Package stats describes samples: of realizations, of a posterior, or of paired differences.
//
// [Interval] is the one form of an estimate with its uncertainty. [Sample] and [Mean] give that of a mean,
// [Wilson] that of a share, and [Central] the middle 95% of a sample, through [Quantile]. [AsMean] and
// [AsValue] only name an interval's estimate in JSON. [Sobol] and [PartialRankCorrelations] tell which inputs an
// outcome depends on.
package stats
