package fit

import (
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// undeterminedShare is the share of a prior's 95% range above which the data have not narrowed it.
const undeterminedShare = 0.75

// PosteriorSummary is the headline results of a stochastic method, which the manifest keeps and --json prints.
type PosteriorSummary struct {
	Method string `json:"method"`
	Model  string `json:"model"`
	// Level is the column that groups the places, or "total".
	Level string `json:"level"`
	// Start is the date of day 0. From and To are those of the data, whose reports are Period days apart.
	Start  string `json:"start"`
	From   string `json:"from"`
	To     string `json:"to"`
	Period int    `json:"period"`
	// Modelled tells that the flows come from a model. Credits name the sources of network and data.
	Modelled bool     `json:"modelled"`
	Credits  []string `json:"credits"`

	Parameters []Marginal `json:"parameters"`
	// Arrival is the day of the first infection anywhere, and Infections the people infected by To.
	Arrival    Range `json:"arrival,omitzero"`
	Infections Range `json:"infections"`
	// Fitted are the cases reported up to To, and Forecast those after it, in the first series that counts events.
	Fitted   Cases  `json:"fitted,omitzero"`
	Forecast *Cases `json:"forecast,omitempty"`
	// ForecastScores has one for each series whose weeks of forecast have later data.
	ForecastScores []weekly.Score `json:"forecast_scores,omitempty"`
	// RelativeError is the sum of the absolute errors of the counts that were matched, over their sum. Coverage is the
	// share of them within their 95% bands.
	RelativeError float64 `json:"relative_error"`
	Coverage      float64 `json:"coverage"`
	// Columns has the column of the data for each expression that is observed.
	Columns map[string]string `json:"columns"`

	Simulations int `json:"simulations"`
	// Only that of the method is set.
	*ABCSummary
	*EnsembleSummary

	Warnings []string `json:"warnings"`
}

// ABCSummary says how ABC went.
type ABCSummary struct {
	Particles     int     `json:"particles"`
	EffectiveSize float64 `json:"effective_size"`
	Generations   int     `json:"generations"`
	Tolerance     float64 `json:"tolerance"`
	Stopped       string  `json:"stopped"`
}

// EnsembleSummary says how the ensemble smoother went.
type EnsembleSummary struct {
	// Members is the size of the posterior sample.
	Members    int     `json:"members"`
	Passes     int     `json:"passes"`
	Converged  bool    `json:"converged"`
	Misfit     float64 `json:"misfit"`
	Dispersion float64 `json:"dispersion"`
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
	// Period is the date from which it holds, and Column its name in posterior.csv.
	Period string `json:"period"`
	Place  string `json:"place"`
	Column string `json:"column"`
	// Local tells that each group of places has a like value.
	Local bool `json:"local,omitempty"`
	Range
	// Prior is nil for the steps of a walk.
	Prior      *Range `json:"prior,omitempty"`
	Determined bool   `json:"determined"`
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
		return fmt.Sprintf("%s (%s)", r.Dates[0], r.Bounds())
	}
	return fmt.Sprintf("%s (%s)", text.Number(r.Estimate), r.Bounds())
}

// Bounds gives the interval alone, or nothing for no range.
func (r *Range) Bounds() string {
	switch {
	case r == nil:
		return ""
	case r.Dates != nil:
		return r.Dates[1] + " to " + r.Dates[2]
	}
	return text.Number(r.Low) + " to " + text.Number(r.High)
}

func (p *posterior) rangeOf(i stats.Interval, days bool) Range {
	r := Range{Interval: i}
	if days {
		r.Dates = []string{p.isoDate(int(i.Estimate)), p.isoDate(int(i.Low)), p.isoDate(int(i.High))}
	}
	return r
}

func (p *posterior) isoDate(day int) string { return text.ISODate(p.Date(day)) }

// summarize fills in what both methods have. The proviso, unless empty, ends the warning of unknowns that are not
// determined.
func (p *posterior) summarize(proviso string) PosteriorSummary {
	s := PosteriorSummary{
		Method: string(p.Method), Model: p.Scenario.Model.Name, Level: levelOf(p.Fit, p.Regions[0].Row), Modelled: p.Scenario.Modelled,
		Start: p.isoDate(0), From: p.isoDate(p.First), To: p.isoDate(p.Last), Period: p.Data.Period,
		Infections: Range{Interval: p.infections(0)}, Credits: []string{}, Columns: map[string]string{}, Warnings: []string{},
	}
	s.RelativeError, s.Coverage = p.agreement()
	// An infection need not come first in a model whose reported compartment is fed from elsewhere.
	if arrival := p.arrival(0); !math.IsInf(arrival.High, 0) {
		s.Arrival = p.rangeOf(arrival, true)
	}
	for _, credit := range []string{p.Data.File.Credit(), p.Scenario.Credit} {
		if credit != "" {
			s.Credits = append(s.Credits, credit)
		}
	}
	for _, o := range p.Observed {
		s.Columns[o.Label] = o.Column
	}
	curves := p.curves()
	if first := slices.IndexFunc(curves, func(c curve) bool { return c.source.Events && c.place == text.Total }); first >= 0 {
		s.Fitted = p.cases(curves[first], p.reportsOf(func(_, day int) bool { return day <= p.Last }))
		if later := p.reportsOf(func(_, day int) bool { return day > p.Last }); later != nil {
			s.Forecast = new(p.cases(curves[first], later))
		}
	}
	for i := range p.Unknowns {
		s.Parameters = append(s.Parameters, p.marginal(i))
	}
	p.warnOfPriors(&s, proviso)
	p.warnOfMisses(&s, curves)
	return s
}

// marginal takes an unknown as determined if the data have narrowed its prior. The prior of a walk widens without end, so
// one of its steps is determined if its interval is narrower than the estimate is large.
func (p *posterior) marginal(unknown int) Marginal {
	u := p.Unknowns[unknown]
	after := p.interval(func(h *history) float64 { return h.values[unknown] })
	m := Marginal{Name: p.Label(u.Name, u.Ages), Period: p.isoDate(u.From), Place: u.Place, Column: u.Column, Local: u.Local, Range: p.rangeOf(after, u.IsDay)}
	if u.Prior == nil {
		m.Determined = after.High-after.Low < after.Estimate
		return m
	}
	before := stats.Interval{Estimate: u.Prior.Quantile(0.5), Low: u.Prior.Quantile(0.025), High: u.Prior.Quantile(0.975)}
	m.Prior = new(p.rangeOf(before, u.IsDay))
	m.Determined = after.High-after.Low < undeterminedShare*(before.High-before.Low)
	// A seed that the data move far up a wide prior may end wider in numbers, though far narrower in ratio.
	if p.Method == fitspec.Ensemble && before.Low > 0 && after.Low > 0 && !u.IsDay {
		m.Determined = m.Determined || math.Log(after.High/after.Low) < undeterminedShare*math.Log(before.High/before.Low)
	}
	return m
}

func (p *posterior) cases(c curve, reports []int) Cases {
	cases := Cases{Days: len(reports) * p.Data.Period, Interval: p.sum(c, reports...)}
	if observed := c.observedIn(reports); !math.IsNaN(observed) {
		cases.Observed = &observed
	}
	return cases
}

func (c curve) observedIn(reports []int) (sum float64) {
	for _, i := range reports {
		sum += c.observed[i]
	}
	return sum
}

// SampleName is what the method calls the epidemics of its posterior.
func (s PosteriorSummary) SampleName() string {
	if s.Method == string(fitspec.ABC) {
		return "accepted simulations"
	}
	return "members"
}

// Matched says in which parts the counts were matched, as "by province".
func (s PosteriorSummary) Matched() string {
	if s.Level == text.Total {
		return "as a whole"
	}
	return "by " + s.Level
}

func (c Cases) describe() string {
	if c.Observed == nil {
		return c.String()
	}
	return fmt.Sprintf("%s, against %s observed", c, text.Number(*c.Observed))
}

// Print writes the summary for a terminal.
func (s PosteriorSummary) Print(w io.Writer) {
	s.printHeading(w)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "unknown\tmedian (95% interval)\tprior's 95% range")
	shown := s.Parameters
	if len(shown) > printedRows/2 {
		shown = slices.DeleteFunc(slices.Clone(shown), func(m Marginal) bool { return m.Local })
		shown = shown[:min(len(shown), printedRows)]
	}
	for _, m := range shown {
		fmt.Fprintf(table, "%s\t%s\t%s\n", text.Printable(m.Column), m.Range, m.Prior.Bounds())
	}
	if left := len(s.Parameters) - len(shown); left > 0 {
		fmt.Fprintf(table, "parameters.csv has %d more.\n", left)
	}
	fmt.Fprintln(table)
	if s.Arrival.Dates != nil && s.Arrival.High > 0 {
		fmt.Fprintf(table, "First infection\t%s\n", s.Arrival)
	}
	fmt.Fprintf(table, "Infected by %s\t%s\n", s.To, s.Infections)
	if s.Fitted.Days > 0 {
		fmt.Fprintf(table, "Reported by then\t%s\n", s.Fitted.describe())
	}
	if s.Forecast != nil {
		fmt.Fprintf(table, "Reported in %d more days\t%s\n", s.Forecast.Days, s.Forecast.describe())
	}
	fmt.Fprintf(table, "Absolute errors\t%s of the counts matched; the 95%% bands hold %s of them\n", text.Percent(s.RelativeError), text.Percent(s.Coverage))
	if s.ForecastScores != nil {
		fmt.Fprintf(table, "Weekly forecasts\t%s\n", weekly.Pool(s.ForecastScores).Verdict())
	}
	_ = table.Flush() // w keeps the error
	fmt.Fprintf(w, "\nTo simulate from the posterior, give pendolo run the %s among the results.\n", ScenarioFile)
}

func (s PosteriorSummary) printHeading(w io.Writer) {
	subject := s.Model
	if s.Modelled {
		subject += " on modelled flows"
	}
	subject = text.Printable(fmt.Sprintf("%s, matched %s from %s to %s", subject, s.Matched(), s.From, s.To))
	if s.ABCSummary != nil {
		fmt.Fprintf(w, "ABC of %s\n%d particles (worth %.0f) from %d simulations in %d generations; tolerance %.3g\n\n",
			subject, s.Particles, s.EffectiveSize, s.Simulations, s.Generations, s.Tolerance)
		return
	}
	state := "converged"
	if !s.Converged {
		state = "not converged"
	}
	fmt.Fprintf(w, "Ensemble fit of %s\n%d members from %s simulations; %s after %s; dispersion %.3g\n\n",
		subject, s.Members, text.Count(float64(s.Simulations)), state, passesInWords(s.Passes), s.Dispersion)
}
