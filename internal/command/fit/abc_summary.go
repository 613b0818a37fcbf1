package fit

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// undeterminedShare is the share of a prior's 95% range above which the data have not narrowed it.
	undeterminedShare = 0.75
	// fewEffective is the effective size below which each end of an interval rests on about one particle.
	fewEffective = 50
)

// ABCSummary is the headline results, which the manifest keeps and --json prints.
type ABCSummary struct {
	Method string `json:"method"`
	Model  string `json:"model"`
	// Level is the column that groups the places, or "total".
	Level string `json:"level"`
	// Start is the date of day 0. From and To are those of the data.
	Start string `json:"start"`
	From  string `json:"from"`
	To    string `json:"to"`
	// Modelled tells that the flows come from a model. Credits name the sources of network and data.
	Modelled bool     `json:"modelled"`
	Credits  []string `json:"credits"`

	Parameters []Marginal `json:"parameters"`
	// Arrival is the day of the first infection anywhere, and Infections the people infected by To.
	Arrival    Range `json:"arrival,omitzero"`
	Infections Range `json:"infections"`
	// Fitted are the cases reported up to To, and Forecast those after it.
	Fitted   Cases  `json:"fitted"`
	Forecast *Cases `json:"forecast,omitempty"`

	Particles     int     `json:"particles"`
	EffectiveSize float64 `json:"effective_size"`
	Simulations   int     `json:"simulations"`
	Generations   int     `json:"generations"`
	Tolerance     float64 `json:"tolerance"`
	Stopped       string  `json:"stopped"`

	Warnings []string `json:"warnings"`
}

// Range is a median with its central 95% interval.
type Range struct {
	stats.Interval
	// Dates spell the three, where they are days.
	Dates []string `json:"dates,omitempty"`
}

// Marginal is the posterior of one unknown, beside its prior.
type Marginal struct {
	Name string `json:"name"`
	Range
	Prior      Range `json:"prior"`
	Determined bool  `json:"determined"`
}

// Cases are those reported over some days, in all the places that are matched.
type Cases struct {
	Days int `json:"days"`
	Range
	// Observed is nil unless the file has all those days.
	Observed *float64 `json:"observed"`
}

// String gives the median and the interval.
func (r Range) String() string {
	if r.Dates != nil {
		return fmt.Sprintf("%s (%s to %s)", r.Dates[0], r.Dates[1], r.Dates[2])
	}
	return fmt.Sprintf("%s (%s to %s)", text.Number(r.Estimate), text.Number(r.Low), text.Number(r.High))
}

// Bounds gives the interval alone.
func (r Range) Bounds() string {
	if r.Dates != nil {
		return r.Dates[1] + " to " + r.Dates[2]
	}
	return text.Number(r.Low) + " to " + text.Number(r.High)
}

func (f *abcFit) rangeOf(i calibrate.Interval, days bool) Range {
	r := Range{Interval: stats.Interval(i)}
	if days {
		r.Dates = []string{text.ISODate(f.Date(int(i.Estimate))), text.ISODate(f.Date(int(i.Low))), text.ISODate(f.Date(int(i.High)))}
	}
	return r
}

// summarize returns the headline results.
func (r *abcResult) summarize() ABCSummary {
	generations := r.posterior.Generations
	curves := r.curves()
	days := r.Last - r.First + 1
	last := generations[len(generations)-1]
	s := ABCSummary{
		Method: "abc", Model: r.Scenario.Model.Name, Level: curves[len(curves)-1].level, Modelled: r.Scenario.Modelled,
		Start: text.ISODate(r.Date(0)), From: text.ISODate(r.Date(r.First)), To: text.ISODate(r.Date(r.Last)),
		Infections: r.rangeOf(r.infections(0), false), Fitted: r.cases(curves[0], 0, days),
		Particles: len(r.histories), EffectiveSize: last.EffectiveSize, Generations: len(generations), Tolerance: last.Tolerance,
		Stopped: r.posterior.Stopped, Credits: []string{},
	}
	// An infection need not come first in a model whose reported compartment is fed from elsewhere.
	if arrival := r.arrival(0); !math.IsInf(arrival.High, 0) {
		s.Arrival = r.rangeOf(arrival, true)
	}
	for _, credit := range []string{r.Data.File.Credit(), r.Scenario.Credit} {
		if credit != "" {
			s.Credits = append(s.Credits, credit)
		}
	}
	for _, g := range generations {
		s.Simulations += g.Simulations
	}
	if r.Forecast > 0 {
		s.Forecast = new(r.cases(curves[0], days, r.curveDays()))
	}
	for i, prior := range r.Priors {
		before := calibrate.Interval{Estimate: prior.Quantile(0.5), Low: prior.Quantile(0.025), High: prior.Quantile(0.975)}
		after := r.posterior.Marginal(i)
		s.Parameters = append(s.Parameters, Marginal{r.Unknowns[i].Name, r.rangeOf(after, r.Unknowns[i].IsDay), r.rangeOf(before, r.Unknowns[i].IsDay),
			after.High-after.Low < undeterminedShare*(before.High-before.Low)})
	}
	s.Warnings = r.warnings(s, curves)
	return s
}

func (r *abcResult) cases(c curve, from, until int) Cases {
	cases := Cases{Days: until - from, Range: r.rangeOf(r.sum(c, from, until), false)}
	if observed := floats.Sum(c.observed[from:until]); !math.IsNaN(observed) {
		cases.Observed = &observed
	}
	return cases
}

func (r *abcResult) warnings(s ABCSummary, curves []curve) []string {
	var loose, pressed, missed []string
	for i, p := range s.Parameters {
		if !p.Determined {
			loose = append(loose, p.Name)
		}
		if r.atEdge(i) {
			pressed = append(pressed, p.Name)
		}
	}
	for _, c := range curves {
		if cases := r.cases(c, 0, s.Fitted.Days); *cases.Observed < cases.Low-0.5 || *cases.Observed > cases.High+0.5 {
			missed = append(missed, text.Printable(c.place))
		}
	}
	warnings := []string{}
	list := func(format string, names []string) {
		if len(names) > 12 {
			names = append(names[:10], fmt.Sprintf("and %d more", len(names)-10))
		}
		if names != nil {
			warnings = append(warnings, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	list("the data hardly narrow the prior of %s, at this tolerance", loose)
	list("the posterior crowds the edge of the prior of %s; widen it if that is plausible", pressed)
	list("the observed cases lie outside the 95%% range of the accepted simulations in: %s; the model may lack something there", missed)
	if s.EffectiveSize < fewEffective {
		warnings = append(warnings, fmt.Sprintf("the sample is worth only %.0f particles, so the intervals are rough; raise particles", s.EffectiveSize))
	}
	if s.Stopped == "simulations" || s.Stopped == "generations" {
		warnings = append(warnings, fmt.Sprintf("stopped at the limit on %s while the tolerance was still falling; more may narrow the intervals", s.Stopped))
	}
	return warnings
}

// atEdge reports whether a fifth of an unknown's posterior lies in a tail that holds a twentieth of its prior.
func (r *abcResult) atEdge(unknown int) bool {
	low := r.Priors[unknown].Quantile(0.05)
	high := r.Priors[unknown].Quantile(0.95)
	var below, above float64
	for _, p := range r.posterior.Particles {
		if p.Values[unknown] < low {
			below += p.Weight
		} else if p.Values[unknown] > high {
			above += p.Weight
		}
	}
	return max(below, above) > 0.2
}

func (c Cases) describe() string {
	if c.Observed == nil {
		return c.String()
	}
	return fmt.Sprintf("%s, against %s observed", c, text.Number(*c.Observed))
}

// Print writes the summary for a terminal.
func (s ABCSummary) Print(w io.Writer) {
	flows := ""
	if s.Modelled {
		flows = " on modelled flows"
	}
	fmt.Fprintf(w, "ABC of %s%s, matched by %s from %s to %s\n", s.Model, flows, s.Level, s.From, s.To)
	fmt.Fprintf(w, "%d particles (worth %.0f) from %d simulations in %d generations; tolerance %.3g\n\n",
		s.Particles, s.EffectiveSize, s.Simulations, s.Generations, s.Tolerance)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "unknown\tmedian (95% interval)\tprior's 95% range")
	for _, p := range s.Parameters {
		fmt.Fprintf(table, "%s\t%s\t%s\n", text.Printable(p.Name), p.Range, p.Prior.Bounds())
	}
	fmt.Fprintln(table)
	if s.Arrival.Dates != nil {
		fmt.Fprintf(table, "First infection\t%s\n", s.Arrival)
	}
	fmt.Fprintf(table, "Infected by %s\t%s\nReported by then\t%s\n", s.To, s.Infections, s.Fitted.describe())
	if s.Forecast != nil {
		fmt.Fprintf(table, "Reported in %d more days\t%s\n", s.Forecast.Days, s.Forecast.describe())
	}
	_ = table.Flush() // w keeps the error
	fmt.Fprintf(w, "\nTo simulate from the posterior, give pendolo run the %s among the results.\n", ScenarioFile)
}
