package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
)

// ForecastSettings say how an epidemic tends to move.
type ForecastSettings struct {
	// Generation has the weights of the generation time, for the lags 1, 2, 3 ... days. They sum to 1.
	Generation []float64
	// Persistence is the share of log R that is kept from one week to the next, above 0 and at most 1.
	Persistence float64
	// Step is the standard deviation of the weekly change of log R, if a generation takes a week. It is scaled to
	// the mean of Generation, and so is Pull.
	Step float64
	// Pull is how far log R falls in a week that has twice the cases of the recent weeks' mean, as a wave uses up the
	// susceptible and changes behaviour.
	Pull float64
}

// ForecastProblem is the weekly counts of some places, up to one date.
type ForecastProblem struct {
	ForecastSettings
	// Counts are by measure, place and week. All series end in the same week, and are equally long. NaN marks a missing
	// week. Numbers that are not all whole are taken as rates.
	Counts [][][]float64
	// Screened tells that backlogs were taken out of the weeks day by day, so that a sudden rise is more likely real.
	Screened bool
	// Delays has, for each measure, the mean days by which it follows the first, or 0 if it does not. It may be nil.
	Delays []float64
	// Places are the indices of the places to forecast. The others only lend their growth.
	Places []int
	// Susceptible, unless 0, is the most that the first measure can still count in a place.
	Susceptible float64
	// Weeks is the number of weeks to forecast, and Levels are those of the quantiles, between 0 and 1.
	Weeks  int
	Levels []float64
}

// WeeklyForecast is the forecast of one measure in one place.
type WeeklyForecast struct {
	// Quantiles are by week ahead, and then by level. They are nil if the last weeks have no count.
	Quantiles [][]float64
	// R is the reproduction number that the last week's reports show, with its 95% interval.
	R Interval
	// Skipped are the weeks that were taken as missing: negative ones, and zeros among large counts. The outliers
	// were given less weight.
	Skipped, HighOutliers, LowOutliers []int
}

// ForecastWindow is the number of weeks that [Forecast] looks back.
const ForecastWindow = 16

const (
	// staleWeeks is the most weeks without a count after which a series is still forecast.
	staleWeeks = 4
	// leastSharing is the fewest places that lend each other their growth.
	leastSharing = 3
)

// Forecast returns forecasts by measure, and then in the order of the problem's Places. It draws no random numbers.
//
// A series is forecast by up to three routes, which are then blended: a renewal equation whose R walks, a drifting
// multiple of the other places' course, and a drifting multiple of the first measure some days before. Each route is a
// Kalman filter. It is run with several sizes of noise and of steps, which are weighed by their likelihoods.
func Forecast(problem ForecastProblem) ([][]WeeklyForecast, error) {
	if err := problem.check(); err != nil {
		return nil, err
	}
	f := forecaster{ForecastProblem: problem, before: max(0, len(problem.Counts[0][0])-ForecastWindow), leaders: map[int][]moments{}}
	for _, level := range problem.Levels {
		f.scores = append(f.scores, tails.Quantile(level))
	}
	var forecasts [][]WeeklyForecast
	for measure := range problem.Counts {
		forecasts = append(forecasts, f.forecastMeasure(measure))
	}
	return forecasts, nil
}

// tails is the distribution of the logarithm of a week's count, in standard deviations: Student's t with variance 1.
var tails = distuv.StudentsT{Nu: 6, Sigma: math.Sqrt(4.0 / 6)}

// forecaster is a problem in progress.
type forecaster struct {
	ForecastProblem
	// before counts the weeks before the window.
	before int
	// scores are the quantiles of tails at the Levels.
	scores []float64
	// leaders has, by place, the course of the first measure.
	leaders map[int][]moments
}

func (f *forecaster) forecastMeasure(measure int) []WeeklyForecast {
	var places []reports
	for _, counts := range f.Counts[measure] {
		places = append(places, newReports(counts[f.before:]))
	}
	common := newCommonCourse(places)
	susceptible := 0.0
	if measure == 0 {
		susceptible = f.Susceptible
	}
	forecasts := make([]WeeklyForecast, len(f.Places))
	for i, place := range f.Places {
		r := places[place]
		r.screened = f.Screened
		if lastSeen(r.values) < max(0, len(r.values)-1-staleWeeks) {
			continue
		}
		routes := []outlook{f.alone(r, susceptible, f.Weeks)}
		// The other places say nothing of how soon this one's susceptible run out.
		if index, known := common.without(place); known && len(places) >= leastSharing && susceptible == 0 {
			routes = append(routes, f.follow(r, f.alone(index, 0, f.Weeks).weeks))
		}
		if leader := f.leaders[place]; leader != nil && measure > 0 && measure < len(f.Delays) && f.Delays[measure] > 0 {
			routes = append(routes, f.follow(r, delayed(leader, len(r.values), f.Delays[measure])))
		}
		o := blend(routes)
		if measure == 0 {
			f.leaders[place] = o.weeks
		}
		forecasts[i] = f.result(r, o, susceptible)
	}
	return forecasts
}

func (f *forecaster) result(r reports, o outlook, susceptible float64) WeeklyForecast {
	half := distuv.UnitNormal.Quantile(0.975) * math.Sqrt(o.logR.variance)
	result := WeeklyForecast{R: Interval{math.Exp(o.logR.mean), math.Exp(o.logR.mean - half), math.Exp(o.logR.mean + half)}}
	for _, week := range o.weeks[len(r.values):] {
		quantiles := make([]float64, len(f.scores))
		for i, score := range f.scores {
			quantiles[i] = r.quantile(moments{week.mean, week.variance + o.noiseVariance}, score)
			if susceptible > 0 {
				quantiles[i] = min(quantiles[i], math.Ceil(susceptible))
			}
		}
		result.Quantiles = append(result.Quantiles, quantiles)
	}
	for _, week := range r.skipped {
		result.Skipped = append(result.Skipped, f.before+week)
	}
	for _, week := range o.outliers {
		if r.values[week] > math.Exp(o.weeks[week].mean) {
			result.HighOutliers = append(result.HighOutliers, f.before+week)
		} else {
			result.LowOutliers = append(result.LowOutliers, f.before+week)
		}
	}
	return result
}

func (p ForecastProblem) check() error {
	switch {
	case len(p.Counts) == 0 || len(p.Counts[0]) == 0 || len(p.Counts[0][0]) == 0:
		return fault.New("there are no counts to forecast from", "give at least one week")
	case p.Weeks < 1:
		return fault.New("there are no weeks to forecast", "ask for at least one")
	case slices.ContainsFunc(p.Generation, func(weight float64) bool { return !(weight >= 0) }) || !(math.Abs(sumSeen(p.Generation)-1) < 1e-6):
		return fault.New("the generation time is no distribution", "give weights that are not negative, and sum to 1")
	case !(p.Persistence > 0 && p.Persistence <= 1 && p.Step > 0 && p.Pull >= 0 && p.Susceptible >= 0):
		return fault.New("a setting of the forecast is out of range", "keep Persistence above 0 and at most 1, Step above 0, and the others at 0 or more")
	case slices.ContainsFunc(p.Levels, func(level float64) bool { return !(level > 0 && level < 1) }):
		return fault.New("a quantile's level is not between 0 and 1", "give levels such as 0.05, 0.5 and 0.95")
	case slices.ContainsFunc(p.Places, func(place int) bool { return place < 0 || place >= len(p.Counts[0]) }):
		return fault.New("a place to forecast has no counts", "give indices into the counts")
	}
	for _, places := range p.Counts {
		isUnfit := func(weeks []float64) bool {
			return len(weeks) != len(p.Counts[0][0]) || slices.ContainsFunc(weeks, func(count float64) bool { return math.IsInf(count, 0) })
		}
		if len(places) != len(p.Counts[0]) || slices.ContainsFunc(places, isUnfit) {
			return fault.New("the series differ in length, or are not finite", "give every measure the same places and weeks, with NaN for a missing count")
		}
	}
	return nil
}
