package cases

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// longOutbreak is the number of days past which free exponential growth is implausible.
	longOutbreak = 60
	// fewCases is the total below which an estimate gets a warning.
	fewCases = 12
	// overdispersed is the dispersion above which the Poisson interval gets one.
	overdispersed = 2
)

// R0Options are the settings of the command r0.
type R0Options struct {
	// Method is "growth" or "ml", and Conventions "textbook" or "r0-package".
	Method, Conventions string
	Generation          Generation
}

// R0 is the reproduction number of a series, with its 95% interval for Poisson and for overdispersed counts.
type R0 struct {
	Source
	Method      string     `json:"method"`
	Conventions string     `json:"conventions"`
	Generation  Generation `json:"generation_time"`

	R0           float64 `json:"r0"`
	Low          float64 `json:"low"`
	High         float64 `json:"high"`
	QuasiLow     float64 `json:"quasi_low"`
	QuasiHigh    float64 `json:"quasi_high"`
	Dispersion   float64 `json:"dispersion"`
	HerdImmunity float64 `json:"herd_immunity"`
	// Growth is nil for the method ml.
	Growth *Growth `json:"growth,omitempty"`
	// ByWindow and ByGeneration are the least and the greatest estimate under other choices.
	ByWindow     []float64 `json:"by_window,omitempty"`
	ByGeneration []float64 `json:"by_generation_time,omitempty"`

	series *series.Series
	// counts and fitted are by day or by week.
	counts, fitted []float64
	variants       []variant
}

// Growth is the daily growth rate, and what simpler forms of the generation time make of it.
type Growth struct {
	Rate float64 `json:"rate"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Doubling is in days, and negative for halving.
	Doubling *float64 `json:"doubling_time"`
	// Exponential is 1 + rT, Fixed is exp(rT), and Normal is exp(rT - r²s²/2), for the mean T and the sd s.
	Exponential float64  `json:"r0_exponential"`
	Fixed       *float64 `json:"r0_fixed"`
	Normal      *float64 `json:"r0_normal"`
}

func (R0Options) command() string { return "r0" }

// analyse estimates the reproduction number of a series, and its sensitivity to the user's choices.
func (options R0Options) analyse(series *series.Series) (Summary, error) {
	if err := cmp.Or(oneOf("method", options.Method, "growth", "ml"), oneOf("conventions", options.Conventions, "textbook", "r0-package")); err != nil {
		return nil, err
	}
	generation, err := options.Generation.discretise()
	if err != nil {
		return nil, err
	}
	series, column, err := reportedCases(series)
	if err != nil {
		return nil, err
	}
	r := &R0{Source: newSource(series, column), Method: options.Method, Conventions: options.Conventions, Generation: options.Generation, series: series}
	if r.counts, err = r.daily(series, column); err != nil {
		return nil, err
	}
	e, err := r.estimate(r.counts, generation)
	if err != nil {
		return nil, fault.Locate(err, fault.Position{File: series.File().Paths[0]})
	}
	r.R0 = e.R0.Estimate
	r.Low, r.High = e.R0.Low, e.R0.High
	r.QuasiLow, r.QuasiHigh = e.Quasi.Low, e.Quasi.High
	r.Dispersion = e.Dispersion
	r.HerdImmunity = deterministic.HerdImmunity(r.R0)
	r.fitted = e.Fitted
	if r.Method == "growth" {
		r.Growth = newGrowth(e.Rate, r.Generation)
	}
	r.ByWindow = r.varyWindow(generation)
	r.ByGeneration = r.varyGeneration()
	r.checkAssumptions()
	r.checkMean(r.Generation, r.R0)
	return r, nil
}

// newGrowth applies the closed forms of Wallinga and Lipsitch (2007) to a growth rate.
func newGrowth(rate calibrate.Interval, generation Generation) *Growth {
	r := rate.Estimate
	growth := &Growth{
		Rate: r, Low: rate.Low, High: rate.High,
		Exponential: 1 + r*generation.Mean,
		Fixed:       optional(math.Exp(r * generation.Mean)),
		Normal:      optional(math.Exp(r*generation.Mean - r*r*generation.SD*generation.SD/2)),
	}
	if math.Abs(r) > 1e-9 {
		growth.Doubling = new(math.Ln2 / r)
	}
	return growth
}

// oneOf refuses a word that is not among an option's choices.
func oneOf(option, word string, choices ...string) error {
	if slices.Contains(choices, word) {
		return nil
	}
	return fault.New(fmt.Sprintf("`%s` cannot be %q", option, word), fault.Suggest(word, choices), fault.Option(option))
}

// estimate applies the method to daily or weekly counts.
func (r *R0) estimate(counts []float64, generation calibrate.GenerationTime) (e calibrate.GrowthEstimate, err error) {
	options := calibrate.R0Options{PackageR0: r.Conventions == "r0-package"}
	switch {
	case r.Weekly:
		e, err = r.estimateFromWeeks(counts, generation, options)
	case r.Method == "growth":
		e, err = calibrate.R0FromGrowth(counts, generation, options)
	default:
		e.R0Estimate, err = calibrate.R0FromLikelihood(counts, generation, options)
	}
	if err == nil && !text.Finite(e.R0.High+e.Quasi.High+e.Dispersion) {
		err = fault.New("the cases are too sparse to bound the reproduction number", "choose other days or a larger place")
	}
	return e, err
}

func (r *R0) estimateFromWeeks(weekly []float64, generation calibrate.GenerationTime, options calibrate.R0Options) (e calibrate.GrowthEstimate, err error) {
	const leastWeeks = 3
	switch {
	case len(weekly) < leastWeeks:
		return e, fault.New(fmt.Sprintf("the estimate needs at least %d weeks, and the series has %d", leastWeeks, len(weekly)), "give more weeks")
	case options.PackageR0:
		return e, fault.New("the conventions of the package R0 are for daily counts", "leave out `conventions`", fault.Option("conventions"))
	case r.Method == "ml":
		e.R0Estimate, err = calibrate.R0FromLikelihood(spreadWeeks(weekly), generation, options)
		e.Fitted = sumWeeks(e.Fitted)
		return e, err
	}
	// Weekly sums of an exponential curve grow at seven times its daily rate.
	e, err = calibrate.R0FromGrowth(weekly, generation, options)
	perDay := func(rate float64) float64 { return rate / series.Week }
	rate := stats.Interval(e.Rate).Map(perDay)
	quasiRate := stats.Interval(e.QuasiRate).Map(perDay)
	e.Rate = calibrate.Interval(rate)
	e.QuasiRate = calibrate.Interval(quasiRate)
	e.R0 = calibrate.Interval(rate.Map(generation.Reproduction))
	e.Quasi = calibrate.Interval(quasiRate.Map(generation.Reproduction))
	return e, err
}

// checkAssumptions warns of series that the estimators do not suit.
func (r *R0) checkAssumptions() {
	if total := floats.Sum(r.counts); total < fewCases {
		r.doubt(fmt.Sprintf("the estimate rests on %.4g cases", total), "")
	} else if r.Dispersion > overdispersed {
		r.doubt(fmt.Sprintf("the counts scatter %.3g times as much as Poisson counts, so trust the quasi-Poisson interval, %.3g to %.3g", r.Dispersion, r.QuasiLow, r.QuasiHigh), "")
	}
	days := len(r.counts) * r.series.Period
	if days > longOutbreak {
		r.doubt(fmt.Sprintf("R0 belongs to an outbreak's first weeks, and these are %d days", days),
			"choose them with `from` and `to`, or use pendolo rt", fault.Option("from"), fault.Option("to"))
	}
	if r.Method != "ml" {
		return
	}
	if r.Weekly {
		r.doubt("ml works on weekly counts spread over their days, which hides their scatter, so both intervals are too narrow", "`method` growth fits the weeks themselves", fault.Option("method"))
	}
	for day := 1; day < len(r.counts); day++ {
		if r.counts[day] > 0 && r.fitted[day] == 0 && r.R0 > 0 {
			date := text.ISODate(r.series.Date(day))
			r.doubt("no earlier case can have caused those of "+date+", yet they count as caused, which raises the estimate", "consider `from` "+date, fault.Option("from"))
			break
		}
	}
}

// write adds r0.csv, curve.csv and sensitivity.csv to a folder.
func (r *R0) write(folder *results.Folder) error {
	estimate := []string{"r0", "low", "high", "quasi_low", "quasi_high"}
	err := folder.WriteTable("r0", append([]string{"method"}, estimate...), func(t *results.Table) error {
		t.Text(r.Method)
		t.Float(r.R0, r.Low, r.High, r.QuasiLow, r.QuasiHigh)
		t.EndRow()
		return nil
	})
	if err != nil {
		return err
	}
	err = folder.WriteTable("curve", []string{"date", "cases", "fitted"}, func(t *results.Table) error {
		for day, count := range r.counts {
			t.Date(r.series.Date(day))
			t.Float(count, r.fitted[day])
			t.EndRow()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return folder.WriteTable("sensitivity", append([]string{"varied", "from", "to", "generation_mean", "generation_sd"}, estimate...), r.writeVariants)
}

// Figures returns the headline figures that exist, each as a name and a value.
func (r *R0) Figures() [][]string {
	rows := [][]string{
		{"R0 by " + r.Method, fmt.Sprintf("%.4f (95%% interval %.4f to %.4f)", r.R0, r.Low, r.High)},
		{"Quasi-Poisson interval", fmt.Sprintf("%.4f to %.4f (dispersion %.3g)", r.QuasiLow, r.QuasiHigh, r.Dispersion)},
		{"Generation time", r.Generation.describe()},
		{"Conventions", r.Conventions},
	}
	if r.Weekly && r.Method == "growth" {
		rows = append(rows, []string{"Weekly counts", "the growth rate is fitted to the weeks"})
	} else if r.Weekly {
		rows = append(rows, []string{"Weekly counts", spreadMethod})
	}
	if g := r.Growth; g != nil {
		rows = append(rows, []string{"Growth rate a day", fmt.Sprintf("%.4f (%.4f to %.4f)", g.Rate, g.Low, g.High)})
		if g.Doubling != nil && *g.Doubling > 0 {
			rows = append(rows, []string{"Doubling time", text.Number(*g.Doubling) + " days"})
		} else if g.Doubling != nil {
			rows = append(rows, []string{"Halving time", text.Number(-*g.Doubling) + " days"})
		}
		if g.Fixed != nil && g.Normal != nil {
			rows = append(rows, []string{"R0 by simpler forms", fmt.Sprintf("%.3g exponential, %.3g normal, %.3g fixed generation time", g.Exponential, *g.Normal, *g.Fixed)})
		}
	}
	if r.ByWindow != nil {
		rows = append(rows, []string{"With other first and last days", fmt.Sprintf("%.3g to %.3g", r.ByWindow[0], r.ByWindow[1])})
	}
	if r.ByGeneration != nil {
		rows = append(rows, []string{"With other generation times", fmt.Sprintf("%.3g to %.3g", r.ByGeneration[0], r.ByGeneration[1])})
	}
	return append(rows, []string{"Herd-immunity threshold", text.Percent(r.HerdImmunity)})
}

// Print writes the summary for a terminal.
func (r *R0) Print(w io.Writer) { r.print(w, r.Figures()) }
