package cases

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const longestWindow = 365

// RtOptions are the settings of the command rt.
type RtOptions struct {
	// Method is "cori" or "loglinear".
	Method string
	// Window is in days. For weekly counts it is rounded up to whole weeks.
	Window int
	// Generation, PriorMean and PriorSD serve cori.
	Generation         Generation
	PriorMean, PriorSD float64
	// The others serve loglinear. Active and Tests are columns; empty means the file's own.
	Duration            float64
	Active, Tests       string
	Unweighted, Student bool
}

// Rt is the reproduction number over time. Its summary is the last estimate.
type Rt struct {
	Source
	Method     string      `json:"method"`
	Window     int         `json:"window"`
	Generation *Generation `json:"generation_time,omitempty"`
	LogLinear  *LogLinear  `json:"loglinear,omitempty"`

	Date string  `json:"date"`
	Rt   float64 `json:"rt"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Estimates counts the days that have one. FirstBelowOne is the first on which it falls below 1.
	Estimates     int    `json:"estimates"`
	FirstBelowOne string `json:"first_below_one,omitempty"`

	// series reaches as far beyond From and To as the estimates need; counts and the estimates' days are its.
	series    *series.Series
	counts    []float64
	estimates []calibrate.RtEstimate
}

// LogLinear is what that method assumed, and the mean squared errors of three regressions, in people squared.
type LogLinear struct {
	Duration     float64 `json:"duration"`
	Tests        string  `json:"tests,omitempty"`
	Student      bool    `json:"student"`
	LogLinearMSE float64 `json:"loglinear_mse"`
	LinearMSE    float64 `json:"linear_mse"`
	PoissonMSE   float64 `json:"poisson_mse"`
}

func (RtOptions) command() string { return "rt" }

// analyse estimates the reproduction number on the days of a series. It reads the days around them too, as
// far as the file has them, so that a day's estimate does not depend on which days are asked for.
func (options RtOptions) analyse(series *series.Series) (Summary, error) {
	if err := oneOf("method", options.Method, "cori", "loglinear"); err != nil {
		return nil, err
	}
	if options.Window < 1 || options.Window > longestWindow {
		return nil, fault.New(fmt.Sprintf("a window cannot have %d days", options.Window), fmt.Sprintf("give `window` 1 to %d", longestWindow), fault.Option("window"))
	}
	if !(options.PriorMean > 0 && options.PriorSD > 0 && options.Duration > 0) {
		return nil, fault.New("`duration`, `prior_mean` and `prior_sd` must be above 0", "give a larger number",
			fault.Option("duration"), fault.Option("prior_mean"), fault.Option("prior_sd"))
	}
	series, column, err := options.reported(series)
	if err != nil {
		return nil, err
	}
	r := &Rt{Source: newSource(series, column), Method: options.Method}
	estimate := r.cori
	if options.Method == "loglinear" {
		estimate = r.logLinear
	}
	if err := estimate(series, options); err != nil {
		return nil, err
	}
	r.estimates = slices.DeleteFunc(r.estimates, func(e calibrate.RtEstimate) bool {
		return r.series.Date(e.Day).Before(series.Start) || r.series.Date(e.Day).After(series.End())
	})
	if len(r.estimates) == 0 {
		return nil, fault.At(series.File().Paths[0], 0, "none of these days has a full window with enough cases for an estimate", "choose other days, or another `window`", fault.Option("window"))
	}
	r.summarize(series.Len())
	if r.Generation != nil {
		r.checkMean(*r.Generation, r.Rt)
	}
	return r, nil
}

// reported returns the column that the method reads, and the series as far as that is reported.
func (options RtOptions) reported(selected *series.Series) (*series.Series, string, error) {
	if options.Method == "cori" {
		return reportedCases(selected)
	}
	column := cmp.Or(options.Active, selected.File().ActiveColumn())
	if column == "" {
		return nil, "", fault.At(selected.File().Paths[0], 0, "loglinear needs the active cases, and no column is known to hold them",
			"name it with `column`, or use `method` cori", fault.Option("column"), fault.Option("method"))
	}
	reported, err := selected.Reported(column)
	return reported, column, err
}

func (r *Rt) cori(selected *series.Series, options RtOptions) error {
	r.Generation = &options.Generation
	serial, err := r.Generation.discretise()
	if err != nil {
		return err
	}
	r.Window = periodsIn(options.Window, selected.Period) * selected.Period
	// The spread of a week depends on the week before it.
	r.series = selected.Earlier(r.Window + len(serial.Weights()) + selected.Period - 1)
	if r.counts, err = r.daily(r.series, r.Column); err != nil {
		return err
	}
	settings := calibrate.CoriOptions{Window: r.Window, PriorMean: options.PriorMean, PriorSD: options.PriorSD}
	if !r.Weekly {
		r.estimates, err = calibrate.RtCori(r.counts, serial, settings)
		return err
	}
	byDay, err := calibrate.RtCori(spreadWeeks(r.counts), serial, settings)
	for _, e := range byDay {
		// Only a window of whole weeks holds counts that were observed.
		if e.Day%series.Week == series.Week-1 {
			r.estimates = append(r.estimates, calibrate.RtEstimate{Day: e.Day / series.Week, Interval: e.Interval})
		}
	}
	return err
}

func (r *Rt) logLinear(selected *series.Series, options RtOptions) (err error) {
	file := selected.File()
	window := options.Window
	if r.Weekly {
		window = max(3, oddPeriodsIn(window, series.Week))
	}
	r.Window = window * selected.Period
	reach := window / 2 * selected.Period
	r.series = selected.Earlier(reach).Later(reach)
	if r.counts, err = r.series.Values(r.Column); err != nil {
		return err
	}
	r.warn(r.series.Doubts(r.Column)...)
	if day := slices.IndexFunc(r.counts, func(count float64) bool { return count < 0 }); day >= 0 {
		return fault.At(file.Paths[0], 0, fmt.Sprintf("%q is %.10g on %s", r.Column, r.counts[day], text.ISODate(r.series.Date(day))), "correct it, or choose other days")
	}
	r.LogLinear = &LogLinear{Duration: options.Duration, Student: options.Student}
	// The regression counts time in periods.
	settings := calibrate.LogLinearOptions{Duration: options.Duration / float64(selected.Period), Window: window, Student: options.Student}
	if tests := cmp.Or(options.Tests, file.Column(series.Tests)); tests != "" && !options.Unweighted {
		// A weight needs only a size, and a day of no tests would take the weights from its whole window.
		if settings.Tests, err = r.daily(r.series.CorrectingBy(series.DropSign), tests); err != nil {
			return err
		}
		r.LogLinear.Tests = tests
	}
	e, err := calibrate.RtLogLinear(r.counts, settings)
	r.estimates = e.Rt
	r.LogLinear.LogLinearMSE = e.LogLinearMSE
	r.LogLinear.LinearMSE = e.LinearMSE
	r.LogLinear.PoissonMSE = e.PoissonMSE
	return err
}

func (r *Rt) summarize(dates int) {
	first := r.estimates[0]
	last := r.estimates[len(r.estimates)-1]
	r.Date = text.ISODate(r.series.Date(last.Day))
	r.Rt = last.Estimate
	r.Low = last.Low
	r.High = last.High
	r.Estimates = len(r.estimates)
	for i := 1; i < len(r.estimates) && r.FirstBelowOne == ""; i++ {
		if e := r.estimates[i]; e.Estimate < 1 && r.estimates[i-1].Estimate >= 1 {
			r.FirstBelowOne = text.ISODate(r.series.Date(e.Day))
		}
	}
	gaps := last.Day - first.Day + 1 - len(r.estimates)
	if gaps > 0 || dates-len(r.estimates) > r.Window/r.series.Period {
		r.doubt(fmt.Sprintf("%d of the %d %ss have no estimate, for want of a full window with enough cases", dates-len(r.estimates), dates, r.Period()), "")
	}
	if r.LogLinear != nil && slices.ContainsFunc(r.estimates, func(e calibrate.RtEstimate) bool { return e.Estimate < 0 }) {
		r.doubt("some estimates are negative: there the active cases fell faster than `duration` allows", "", fault.Option("duration"))
	}
}

// write adds rt.csv and counts.csv to a folder.
func (r *Rt) write(folder *results.Folder) error {
	err := folder.WriteTable("rt", []string{"date", "rt", "low", "high"}, func(t *results.Table) error {
		for _, e := range r.estimates {
			t.Date(r.series.Date(e.Day))
			t.Float(e.Estimate, e.Low, e.High)
			t.EndRow()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return folder.WriteTable("counts", []string{"date", "count"}, func(t *results.Table) error {
		for day, count := range r.counts {
			t.Date(r.series.Date(day))
			t.Float(count)
			t.EndRow()
		}
		return nil
	})
}

// Figures returns the headline figures that exist, each as a name and a value.
func (r *Rt) Figures() [][]string {
	interval := "95% interval"
	if r.LogLinear != nil && !r.LogLinear.Student {
		interval = "within 1.96 standard errors,"
	}
	rows := [][]string{
		{"Rt on " + r.Date, fmt.Sprintf("%.4f (%s %.4f to %.4f)", r.Rt, interval, r.Low, r.High)},
		{"Method", fmt.Sprintf("%s, in windows of %d days", r.Method, r.Window)},
	}
	if r.Weekly && r.LogLinear == nil {
		rows = append(rows, []string{"Weekly counts", spreadMethod})
	}
	if r.FirstBelowOne != "" {
		rows = append(rows, []string{"First fell below 1", r.FirstBelowOne})
	}
	if r.Generation != nil {
		rows = append(rows, []string{"Serial interval", r.Generation.describe()})
	}
	if l := r.LogLinear; l != nil {
		weights := "equal"
		if l.Tests != "" {
			weights = "1 / daily " + l.Tests
		}
		rows = append(rows, []string{"Duration of a case", text.Number(l.Duration) + " days"}, []string{"Weights", weights},
			[]string{"Mean squared error", fmt.Sprintf("%s log-linear, %s linear, %s Poisson", text.Number(l.LogLinearMSE), text.Number(l.LinearMSE), text.Number(l.PoissonMSE))})
	}
	return rows
}

// Print writes the summary for a terminal.
func (r *Rt) Print(w io.Writer) { r.print(w, r.Figures()) }
