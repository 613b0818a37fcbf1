package fitpage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// mostHistograms limits the unknowns that get a chart, and mostPaired those that are drawn in pairs.
	mostHistograms = 24
	mostPaired     = 5
	// leadIn is the days of data that the figure of a forecast shows before it.
	leadIn = 28
)

// posterior is the result folder of a stochastic method, being drawn.
type posterior struct {
	fit.PosteriorSummary
	dir     string
	start   time.Time
	reports *reported.Table
}

// Posterior draws the report of ABC or an ensemble fit from its result folder.
func Posterior(dir string, m results.Manifest) (*chart.Page, error) {
	p := posterior{dir: dir}
	err := json.Unmarshal(m.Details, &p.PosteriorSummary)
	p.start = text.ParseISODate(p.Start)
	if err != nil || p.start.IsZero() || p.ABCSummary == nil && p.EnsembleSummary == nil {
		return nil, fault.At(dir, 0, "the manifest is damaged", "fit again")
	}
	for i := range p.Parameters {
		// Release 1 had one name for both.
		p.Parameters[i].Column = cmp.Or(p.Parameters[i].Column, p.Parameters[i].Name)
	}
	learned, err := readLearned(dir, p.Start, p.To)
	if err != nil {
		return nil, err
	}
	if p.reports, err = reported.Read(dir, "curves", p.start, "Model"); err != nil {
		return nil, err
	}
	page := p.opening(learned)
	page.Sections = []chart.Section{learned.reproductionSection(), learned.infectionSection(), p.curveSection(), p.undeterminedSection(), p.forecastSection()}
	for _, build := range []func() (chart.Section, error){p.estimateSection, p.arrivalSection, p.methodSection} {
		section, err := build()
		if err != nil {
			return nil, err
		}
		page.Sections = append(page.Sections, section)
	}
	return page, nil
}

func (p posterior) opening(learned *learned) *chart.Page {
	method := "Approximate Bayesian computation"
	if p.EnsembleSummary != nil {
		method = "An ensemble smoother"
	}
	page := &chart.Page{
		Title:    "Posterior of " + p.Model,
		Subtitle: fmt.Sprintf("%s on the counts %s, %s to %s", method, p.Matched(), p.From, p.To),
		Credit:   strings.Join(p.Credits, ". "),
	}
	if p.Modelled {
		page.Subtitle += ", on modelled flows"
	}
	if learned.infections == nil {
		page.Answer = []string{fmt.Sprintf("By %s, about %s people had been infected.", text.LongDate(learned.last), p.Infections.Spell(text.Count))}
	}
	learned.open(page)
	if p.Arrival.Dates != nil && p.Arrival.Low < p.Arrival.High {
		page.Answer = append(page.Answer, fmt.Sprintf("The first infection came around %s, and between %s and %s with a probability of 95%%.",
			text.Day(p.start, p.Arrival.Estimate), text.Day(p.start, p.Arrival.Low), text.Day(p.start, p.Arrival.High)))
	}
	if p.Fitted.Days > 0 {
		sentence := fmt.Sprintf("The %s report %s.", p.SampleName(), casesInWords(p.Fitted))
		if p.Forecast != nil {
			sentence += fmt.Sprintf(" Run on for %d days, they report another %s.", p.Forecast.Days, casesInWords(*p.Forecast))
		}
		page.Answer = append(page.Answer, sentence)
	}
	return page
}

func casesInWords(c fit.Cases) string {
	words := fmt.Sprintf("%s cases (%s to %s)", text.Count(c.Estimate), text.Count(c.Low), text.Count(c.High))
	if c.Observed != nil {
		words += ", where the data have " + text.Count(*c.Observed)
	}
	return words
}

// describe returns the title and the unit of a measure of curves.csv.
func (p posterior) describe(measure string) (title, unit string) {
	switch {
	case p.Columns[measure] == "" && measure == fit.Cumulative:
		return "Cases so far", "Cases reported"
	case p.Columns[measure] == "":
		return "Cases each day", "Cases reported a day"
	case p.Period > 1:
		return fmt.Sprintf("%s, from %s", p.Columns[measure], measure), "Weekly reports"
	}
	return fmt.Sprintf("%s, from %s", p.Columns[measure], measure), "Daily reports"
}

func (p posterior) curveSection() chart.Section {
	section := chart.Section{Title: "Curves over data", Text: fmt.Sprintf("Lines are the median of the %s, and bands should hold 95%% of the reports.", p.SampleName())}
	if p.Coverage > 0 {
		section.Text += fmt.Sprintf(" They hold %s of the counts that were matched, whose absolute errors sum to %s of them.",
			text.Percent(p.Coverage), text.Percent(p.RelativeError))
	}
	file := "cases"
	for _, measure := range p.reports.Measures() {
		title, unit := p.describe(measure)
		draw := func(c *reported.Curve) chart.XY { return p.reports.Plot(c, 0, c.Fitted, unit) }
		section.Blocks = append(section.Blocks, p.reports.Figures(measure, title, file, draw)...)
		file = ""
	}
	return section
}

func (p posterior) forecastSection() chart.Section {
	section := chart.Section{Title: "Forecast"}
	if len(p.reports.Curves) == 0 || p.reports.Curves[0].Fitted == len(p.reports.Curves[0].Days) {
		return section
	}
	section.Text = "The members run on. A parameter that walks keeps walking, in steps that shrink, and one that sets transmission draws R towards 1. " +
		"The fit did not see the later data."
	if p.ABCSummary != nil {
		section.Text = "The accepted simulations run on. The fit did not see the later data."
	}
	file := "forecast"
	for _, measure := range p.reports.Measures() {
		if measure == fit.Cumulative && p.Columns[measure] == "" {
			continue
		}
		title, unit := p.describe(measure)
		draw := func(c *reported.Curve) chart.XY {
			return p.reports.Plot(c, max(c.Fitted-leadIn/max(p.Period, 1), 0), len(c.Days), unit)
		}
		section.Blocks = append(section.Blocks, p.reports.Figures(measure, title, file, draw)...)
		file = ""
	}
	if p.ForecastScores != nil {
		section.Blocks = append(section.Blocks, tableOf(weekly.Grid(p.ForecastScores), weeklyCaption))
	}
	return section
}

func marginalTable(marginals []fit.Marginal, caption string) chart.Table {
	table := chart.Table{Caption: caption, Header: []string{"Unknown", "Median (95% interval)", "Prior's 95% range", "Determined"}}
	for _, m := range marginals {
		determined := "no"
		if m.Determined {
			determined = "yes"
		}
		table.Rows = append(table.Rows, []string{m.Column, m.String(), m.Prior.Bounds(), determined})
	}
	return table
}

func (p posterior) undeterminedSection() chart.Section {
	section := chart.Section{Title: undeterminedTitle, Text: "Whatever the fit file fixes, such as a reporting share, a delay or the length of an infection, " +
		"is taken as known, and no interval allows for its error."}
	// Steps within the forecast have no data by their nature. Dates in this form sort as text.
	loose := slices.DeleteFunc(slices.Clone(p.Parameters), func(m fit.Marginal) bool { return m.Determined || m.Period >= p.To })
	if len(loose) == 0 {
		section.Text = "The data determine every unknown. " + section.Text
		return section
	}
	steps := slices.DeleteFunc(slices.Clone(loose), func(m fit.Marginal) bool { return m.Prior != nil })
	if priors := slices.DeleteFunc(loose, func(m fit.Marginal) bool { return m.Prior == nil }); len(priors) > 0 {
		section.Blocks = append(section.Blocks, marginalTable(priors, "The data hardly narrow these priors."))
	}
	if len(steps) > 0 {
		section.Blocks = append(section.Blocks, stepTable(steps))
	}
	return section
}

// stepTable has a row for each step of a walk, with the places in which it is not determined.
func stepTable(steps []fit.Marginal) chart.Table {
	const namedPlaces = 3
	type step struct{ name, from string }
	var order []step
	places := map[step][]string{}
	for _, m := range steps {
		s := step{m.Name, m.Period}
		if places[s] == nil {
			order = append(order, s)
		}
		// The common value comes after those of the groups, and is named first.
		if m.Place == text.Total {
			places[s] = slices.Insert(places[s], 0, "the whole network")
		} else {
			places[s] = append(places[s], m.Place)
		}
	}
	table := chart.Table{Header: []string{"Walk", "From", "Not determined in"},
		Caption: "The 95% intervals of these steps are wider than their medians are large. The section Posterior has them all."}
	for _, s := range order {
		table.Rows = append(table.Rows, []string{s.name, s.from, text.FirstFew(places[s], namedPlaces)})
	}
	return table
}

func (p posterior) axis(m fit.Marginal) chart.Axis {
	if m.Dates != nil {
		return chart.Axis{Label: m.Column, Start: p.start, Tight: true}
	}
	return chart.Axis{Label: m.Column, Tight: true}
}

// readSample returns the weights, and the values of some unknowns.
func (p posterior) readSample(marginals []fit.Marginal) (weights []float64, values [][]float64, err error) {
	values = make([][]float64, len(marginals))
	err = results.ReadTable(p.dir, "posterior", func(r *results.Reader) bool {
		weights = append(weights, r.Float("weight"))
		for i, m := range marginals {
			if m.Dates == nil {
				values[i] = append(values[i], r.Float(m.Column))
			} else {
				values[i] = append(values[i], float64(text.DaysBetween(p.start, text.ParseISODate(r.Text(m.Column)))))
			}
		}
		return true
	})
	return weights, values, err
}

// estimateSection lists every unknown, and draws those that stand alone: the others are in the figures of R.
func (p posterior) estimateSection() (chart.Section, error) {
	drawn := slices.DeleteFunc(slices.Clone(p.Parameters), func(m fit.Marginal) bool { return m.Local || m.Prior == nil })
	drawn = drawn[:min(len(drawn), mostHistograms)]
	weights, values, err := p.readSample(drawn)
	var marginals, pairs chart.Multiples
	for i, m := range drawn {
		marginals.Panels = append(marginals.Panels, chart.Panel{Title: m.Column, Chart: chart.Histogram{
			X: p.axis(m), Y: "Posterior probability", Values: values[i], Weights: weights, Marks: []chart.Mark{{At: m.Estimate, Label: "median"}},
		}})
		for j := 0; j < i && i < mostPaired; j++ {
			pairs.Panels = append(pairs.Panels, chart.Panel{Title: m.Column + " against " + drawn[j].Column, Chart: chart.XY{
				X: p.axis(drawn[j]), Y: p.axis(m), Series: []chart.Series{{X: values[j], Y: values[i], Style: chart.Points}},
			}})
		}
	}
	section := chart.Section{Title: "Posterior", Blocks: []chart.Block{marginalTable(p.Parameters, "")}}
	if marginals.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Each unknown", File: "posterior", Chart: marginals})
	}
	if pairs.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Unknowns in pairs", Chart: pairs,
			Caption: "A dot is one of the sample, whatever its weight. Where dots lie along a line, the data fix a combination of the two better than either."})
	}
	return section, err
}

func (p posterior) arrivalSection() (chart.Section, error) {
	table := chart.Table{Header: []string{"Place", "First infection", "95% interval", "Infected by " + p.To, "95% interval"}}
	seeded := true
	err := results.ReadTable(p.dir, "arrivals", func(r *results.Reader) bool {
		day := func(column string) string {
			if math.IsNaN(r.Float(column)) {
				return "after the data"
			}
			return text.Day(p.start, r.Float(column))
		}
		seeded = seeded && r.Float("arrival_day") == 0
		table.Rows = append(table.Rows, []string{r.Text("place"), day("arrival_day"), day("arrival_day_low") + " to " + day("arrival_day_high"),
			text.Count(r.Float("infections")), text.Count(r.Float("infections_low")) + " to " + text.Count(r.Float("infections_high"))})
		return true
	})
	if seeded {
		return chart.Section{}, err // nothing arrives
	}
	return chart.Section{Title: "Arrival", Text: "When the first resident was infected, reported or not.", Blocks: []chart.Block{table}}, err
}

func (p posterior) methodSection() (chart.Section, error) {
	if p.EnsembleSummary != nil {
		return p.passSection()
	}
	table := chart.Table{Header: []string{"Generation", "Tolerance", "Simulations", "Accepted", "Effective size"}}
	err := results.ReadTable(p.dir, "generations", func(r *results.Reader) bool {
		table.Rows = append(table.Rows, []string{r.Text("generation"), text.Number(r.Float("tolerance")),
			text.Count(r.Float("simulations")), text.Count(r.Float("accepted")), text.Count(r.Float("effective_size"))})
		return true
	})
	return chart.Section{Title: "Convergence", Blocks: []chart.Block{table}, Text: fmt.Sprintf(
		"Each generation keeps the simulations whose distance from the data is within its tolerance. The run ended at its limit on %s, "+
			"with %d particles that are worth %.0f of equal weight. A tolerance above zero tends to widen the intervals.", p.Stopped, p.Particles, p.EffectiveSize),
	}, err
}

func (p posterior) passSection() (chart.Section, error) {
	table := chart.Table{Header: []string{"Pass", "Simulations", "Counts taken in", "Misfit"}}
	err := results.ReadTable(p.dir, "passes", func(r *results.Reader) bool {
		table.Rows = append(table.Rows, []string{r.Text("pass"), text.Count(r.Float("simulations")), text.Count(r.Float("counts")), text.Number(r.Float("misfit"))})
		return true
	})
	verdict := "The last three agree, so the fit has converged."
	if !p.Converged {
		verdict = "The last three do not agree, so the fit has not converged."
	}
	return chart.Section{Title: "Convergence", Blocks: []chart.Block{table}, Text: fmt.Sprintf(
		"Each pass simulates new members, and learns from them how the counts depend on the unknowns. The misfit is a typical member's error in the "+
			"logarithm of a count. %s The dispersion of the reports is %s.", verdict, text.Number(p.Dispersion)),
	}, err
}
