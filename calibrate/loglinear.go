package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
)

// LogLinearOptions are the settings of [RtLogLinear].
type LogLinearOptions struct {
	// Duration is the days for which a case stays active: 15 by default.
	Duration float64
	// Window is the odd number of days in each regression: 5 by default.
	Window int
	// Tests, unless nil, are the tests made on each day. Days are weighted by their inverse, or equally
	// in a window that has a day without tests.
	Tests []float64
	// Student takes the interval from Student's t with Window - 2 degrees of freedom. Otherwise it is
	// the customary 1.96 standard errors, which in 5 days cover about 86% of the time.
	Student bool
}

// LogLinearEstimates are the results of [RtLogLinear].
type LogLinearEstimates struct {
	Rt []RtEstimate
	// LogLinearMSE, LinearMSE and PoissonMSE compare three regressions of the active cases on time by
	// their mean squared error over all windows, each in people squared.
	LogLinearMSE, LinearMSE, PoissonMSE float64
}

// RtLogLinear estimates Rt as 1 + Duration * slope, where the slope is that of log(active cases) in a
// centred window: in an SIR epidemic, active cases grow at the rate (Rt - 1) / Duration. It leaves out
// windows that have a day without active cases.
func RtLogLinear(active []float64, options LogLinearOptions) (LogLinearEstimates, error) {
	options.Duration = cmp.Or(options.Duration, 15)
	options.Window = cmp.Or(options.Window, 5)
	if err := options.check(active); err != nil {
		return LogLinearEstimates{}, err
	}
	multiplier := 1.96
	if options.Student {
		multiplier = distuv.StudentsT{Sigma: 1, Nu: float64(options.Window - 2)}.Quantile(0.975)
	}
	var e LogLinearEstimates
	for first := 0; first+options.Window <= len(active); first++ {
		counts := active[first : first+options.Window]
		if slices.Min(counts) == 0 {
			continue
		}
		slope, standardError := e.regress(counts, options.weights(first))
		rate := Interval{slope, slope - multiplier*standardError, slope + multiplier*standardError}
		e.Rt = append(e.Rt, RtEstimate{first + options.Window/2, rate.mapped(func(r float64) float64 { return 1 + options.Duration*r })})
	}
	if e.Rt == nil {
		return LogLinearEstimates{}, fault.New("every window has a day without active cases, which has no logarithm", "choose other days or a larger place")
	}
	points := float64(len(e.Rt) * options.Window)
	e.LogLinearMSE /= points
	e.LinearMSE /= points
	e.PoissonMSE /= points
	return e, nil
}

// regress fits one window three ways, adds up their squared errors, and returns the log-linear slope.
func (e *LogLinearEstimates) regress(counts, weights []float64) (slope, standardError float64) {
	squaredError := func(fitted []float64) float64 { return math.Pow(floats.Distance(counts, fitted, 2), 2) }

	line, _, _ := linearTrend(counts, weights)
	e.LinearMSE += squaredError(line)

	trend := newPoissonTrend(counts, weights)
	rate, _ := trend.slope()
	e.PoissonMSE += squaredError(trend.fitted(rate))

	logs := make([]float64, len(counts))
	for day, count := range counts {
		logs[day] = math.Log(count)
	}
	line, slope, standardError = linearTrend(logs, weights)
	for day := range line {
		line[day] = math.Exp(line[day])
	}
	e.LogLinearMSE += squaredError(line)
	return slope, standardError
}

// weights returns those of the window that starts on the day first.
func (o LogLinearOptions) weights(first int) []float64 {
	weights := make([]float64, o.Window)
	floats.AddConst(1, weights)
	if o.Tests != nil && slices.Min(o.Tests[first:first+o.Window]) > 0 {
		floats.Div(weights, o.Tests[first:first+o.Window])
	}
	return weights
}

func (o LogLinearOptions) check(active []float64) error {
	switch {
	case o.Window < 3 || o.Window%2 == 0:
		return fault.New(fmt.Sprintf("a centred window cannot have %d days", o.Window), "give an odd number from 3")
	case !(o.Duration > 0 && o.Duration <= longestGeneration):
		return fault.New(fmt.Sprintf("a case cannot last %g days", o.Duration), fmt.Sprintf("give a duration above 0, up to %d", longestGeneration))
	case o.Tests != nil && len(o.Tests) != len(active):
		return fault.New(fmt.Sprintf("there are %d days of tests for %d days of cases", len(o.Tests), len(active)), "give one count of tests for each day")
	}
	return cmp.Or(checkCounts(active, o.Window), checkCounts(o.Tests, 0))
}
