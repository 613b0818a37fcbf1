package calibrate

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
)

// RtEstimate is the reproduction number on one day.
type RtEstimate struct {
	// Day is an index into the series.
	Day int
	Interval
}

// CoriOptions are the settings of [RtCori]. Zero fields take the defaults of EpiEstim.
type CoriOptions struct {
	// Window is the number of days over which Rt is taken as constant: 7 by default.
	Window int
	// PriorMean and PriorSD describe the gamma prior: both 5 by default.
	PriorMean, PriorSD float64
}

// RtCori estimates the instantaneous reproduction number from daily cases as Cori and others (2013) do.
// With the infectiousness Λ(t) = Σ w(k) cases(t - k), the cases of day t are Poisson with mean Rt Λ(t). A gamma
// prior of shape a and rate b then gives, in a window, the posterior
//
//	Rt ~ Gamma(shape a + Σ cases(t), rate b + Σ Λ(t))
//
// It returns the posterior mean and 95% credible interval for each window that starts after the first
// day, named by its last day. It leaves out windows in which the prior would outweigh the data: those
// whose infectiousness is below PriorMean / PriorSD².
func RtCori(cases []float64, serial GenerationTime, options CoriOptions) ([]RtEstimate, error) {
	window := cmp.Or(options.Window, 7)
	mean := cmp.Or(options.PriorMean, 5)
	sd := cmp.Or(options.PriorSD, 5)
	if window < 1 || window > longestGeneration {
		return nil, fault.New(fmt.Sprintf("a window cannot have %d days", window), fmt.Sprintf("give 1 to %d", longestGeneration))
	}
	if !(min(mean, sd) >= 1e-3 && max(mean, sd) <= 1e3) {
		return nil, fault.New(fmt.Sprintf("the prior cannot have mean %g and sd %g", mean, sd), "give both between 0.001 and 1000")
	}
	if err := cmp.Or(checkCounts(cases, window+1), checkOutbreak(cases, serial)); err != nil {
		return nil, err
	}
	priorShape := mean * mean / (sd * sd)
	priorRate := mean / (sd * sd)
	infectiousness := serial.infectiousness(cases)
	var estimates []RtEstimate
	for end := window + 1; end <= len(cases); end++ {
		exposure := floats.Sum(infectiousness[end-window : end])
		if exposure < priorRate {
			continue
		}
		posterior := distuv.Gamma{Alpha: priorShape + floats.Sum(cases[end-window:end]), Beta: priorRate + exposure}
		estimates = append(estimates, RtEstimate{end - 1, Interval{posterior.Mean(), posterior.Quantile(0.025), posterior.Quantile(0.975)}})
	}
	if estimates == nil {
		return nil, fault.New("every window follows too few cases to outweigh the prior", "choose other days, or a longer window")
	}
	return estimates, nil
}
