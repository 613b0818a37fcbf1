package fitpage

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// mostPlaces limits the places that get a chart, and mostPaired the unknowns that are drawn in pairs.
	mostPlaces = 24
	mostPaired = 5
)

// page is a result folder being drawn.
type page struct {
	fit.ABCSummary
	dir   string
	start time.Time
}

// ABC draws the report of a posterior sample from its result folder.
func ABC(dir string, m results.Manifest) (*chart.Page, error) {
	p := page{dir: dir}
	err := json.Unmarshal(m.Details, &p.ABCSummary)
	if err == nil {
		p.start, err = time.Parse(time.DateOnly, p.Start)
	}
	if err != nil {
		return nil, fault.At(dir, 0, "the manifest is damaged: "+err.Error(), "fit again")
	}
	whole := p.opening()
	for _, build := range []func() (chart.Section, error){p.posteriors, p.cases, p.arrivals, p.convergence} {
		section, err := build()
		if err != nil {
			return nil, err
		}
		whole.Sections = append(whole.Sections, section)
	}
	return whole, nil
}

func (p page) opening() *chart.Page {
	whole := &chart.Page{
		Title:    "Posterior of " + p.Model,
		Subtitle: fmt.Sprintf("Approximate Bayesian computation on cases by %s, %s to %s", p.Level, p.From, p.To),
		Credit:   strings.Join(p.Credits, ". "),
	}
	if p.Modelled {
		whole.Subtitle += ", on modelled flows"
	}
	if p.Arrival.Dates != nil && p.Arrival.Low < p.Arrival.High {
		whole.Answer = append(whole.Answer, fmt.Sprintf("The first infection came around %s, and between %s with a probability of 95%%.",
			text.Day(p.start, p.Arrival.Estimate), text.Day(p.start, p.Arrival.Low)+" and "+text.Day(p.start, p.Arrival.High)))
	}
	whole.Answer = append(whole.Answer, fmt.Sprintf("By %s, about %s people had been infected (95%% interval %s to %s). The accepted simulations report %s.",
		text.Day(p.start, p.dayOf(p.To)), text.Count(p.Infections.Estimate), text.Count(p.Infections.Low), text.Count(p.Infections.High), sentence(p.Fitted)))
	if p.Forecast != nil {
		whole.Answer = append(whole.Answer, fmt.Sprintf("Run on for %d days, they report another %s.", p.Forecast.Days, sentence(*p.Forecast)))
	}
	for _, parameter := range p.Parameters[:min(len(p.Parameters), 4)] {
		format := text.Number
		if parameter.Dates != nil {
			format = func(day float64) string { return text.Day(p.start, day) }
		}
		whole.Stats = append(whole.Stats, chart.Stat{Label: parameter.Name, Value: format(parameter.Estimate),
			Note: "95%: " + format(parameter.Low) + " to " + format(parameter.High)})
	}
	return whole
}

func sentence(c fit.Cases) string {
	words := fmt.Sprintf("%s cases (%s to %s)", text.Count(c.Estimate), text.Count(c.Low), text.Count(c.High))
	if c.Observed != nil {
		words += ", where the data have " + text.Count(*c.Observed)
	}
	return words
}

func (p page) dayOf(text string) float64 {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return math.NaN()
	}
	return date.Sub(p.start).Hours() / 24
}

func (p page) axis(parameter fit.Marginal) chart.Axis {
	if parameter.Dates != nil {
		return chart.Axis{Label: parameter.Name, Start: p.start, Tight: true}
	}
	return chart.Axis{Label: parameter.Name, Tight: true}
}

// readPosterior returns the weights, and the values of each unknown.
func (p page) readPosterior() (weights []float64, values [][]float64, err error) {
	values = make([][]float64, len(p.Parameters))
	err = results.ReadTable(p.dir, "posterior", func(r *results.Reader) bool {
		weights = append(weights, r.Float("weight"))
		for i, parameter := range p.Parameters {
			if parameter.Dates == nil {
				values[i] = append(values[i], r.Float(parameter.Name))
			} else {
				values[i] = append(values[i], p.dayOf(r.Text(parameter.Name)))
			}
		}
		return true
	})
	return weights, values, err
}

func (p page) posteriors() (chart.Section, error) {
	weights, values, err := p.readPosterior()
	table := chart.Table{Header: []string{"Unknown", "Median (95% interval)", "Prior's 95% range", "Narrowed by the data"}}
	var marginals, pairs chart.Multiples
	for i, parameter := range p.Parameters {
		narrowed := "hardly"
		if parameter.Determined {
			narrowed = "yes"
		}
		table.Rows = append(table.Rows, []string{parameter.Name, parameter.String(), parameter.Prior.Bounds(), narrowed})
		marginals.Panels = append(marginals.Panels, chart.Panel{Title: parameter.Name, Chart: chart.Histogram{
			X: p.axis(parameter), Y: "Posterior probability", Values: values[i], Weights: weights, Marks: []chart.Mark{{At: parameter.Estimate, Label: "median"}},
		}})
		for j := 0; j < i && i < mostPaired; j++ {
			pairs.Panels = append(pairs.Panels, chart.Panel{Title: parameter.Name + " against " + p.Parameters[j].Name, Chart: chart.XY{
				X: p.axis(p.Parameters[j]), Y: p.axis(parameter), Series: []chart.Series{{X: values[j], Y: values[i], Style: chart.Points}},
			}})
		}
	}
	section := chart.Section{Title: "Posterior", Blocks: []chart.Block{table, chart.Figure{Title: "Each unknown", File: "posterior", Chart: marginals}}}
	if pairs.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Unknowns in pairs", Chart: pairs,
			Caption: "A dot is a particle, whatever its weight. Where dots lie along a line, the data fix a combination of the two better than either."})
	}
	return section, err
}

func (p page) cases() (chart.Section, error) {
	type key struct{ level, place, measure string }
	var order []key
	series := map[key][]chart.Series{}
	forecast := chart.Span{From: math.Inf(1), Label: "forecast"}
	err := results.ReadTable(p.dir, "curves", func(r *results.Reader) bool {
		k := key{r.Text("level"), r.Text("place"), r.Text("measure")}
		day := r.Float("day")
		if series[k] == nil {
			order = append(order, k)
			series[k] = []chart.Series{{Name: "Accepted simulations"}, {Name: "Data", Style: chart.Points, Color: chart.Black}}
		}
		model := &series[k][0]
		data := &series[k][1]
		model.X = append(model.X, day)
		model.Y = append(model.Y, r.Float("estimate"))
		model.Low = append(model.Low, r.Float("low"))
		model.High = append(model.High, r.Float("high"))
		data.X = model.X
		data.Y = append(data.Y, r.Float("observed"))
		if r.Text("forecast") == "true" {
			forecast.From = min(forecast.From, day-1)
			forecast.To = day
		}
		return true
	})
	plot := func(k key, label string) chart.XY {
		xy := chart.XY{X: chart.DayAxis(p.start), Y: chart.Axis{Label: label, Log: k.measure == "cumulative"}, Series: series[k]}
		if p.Forecast != nil {
			xy.Spans = []chart.Span{forecast}
		}
		return xy
	}
	section := chart.Section{
		Title: "Reported cases",
		Text:  "Lines are the median of the accepted simulations, and bands hold 95% of them. A forecast runs those same epidemics on.",
		Blocks: []chart.Block{
			chart.Figure{Title: "Each day", Half: true, File: "cases", Chart: plot(key{text.Total, text.Total, "daily"}, "Cases reported a day")},
			chart.Figure{Title: "So far", Half: true, Chart: plot(key{text.Total, text.Total, "cumulative"}, "Cases reported")},
		},
	}
	var places chart.Multiples
	title := "So far, by " + p.Level
	for _, k := range order {
		if k.level != text.Total && k.measure == "cumulative" {
			places.Panels = append(places.Panels, chart.Panel{Title: k.place, Chart: plot(k, "Cases reported")})
		}
	}
	if len(places.Panels) > mostPlaces {
		places.Panels = places.Panels[:mostPlaces]
		title = fmt.Sprintf("%s: the first %d, with the rest in curves.csv", title, mostPlaces)
	}
	if places.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: title, File: "places", Chart: places})
	}
	return section, err
}

func (p page) arrivals() (chart.Section, error) {
	table := chart.Table{Header: []string{"Place", "First infection", "95% interval", "Infected by " + p.To, "95% interval"}}
	err := results.ReadTable(p.dir, "arrivals", func(r *results.Reader) bool {
		day := func(column string) string {
			if math.IsNaN(r.Float(column)) {
				return "after the data"
			}
			return text.Day(p.start, r.Float(column))
		}
		table.Rows = append(table.Rows, []string{r.Text("place"), day("arrival_day"), day("arrival_day_low") + " to " + day("arrival_day_high"),
			text.Count(r.Float("infections")), text.Count(r.Float("infections_low")) + " to " + text.Count(r.Float("infections_high"))})
		return true
	})
	return chart.Section{Title: "Arrival", Text: "When the first resident was infected, reported or not, in the accepted simulations.", Blocks: []chart.Block{table}}, err
}

func (p page) convergence() (chart.Section, error) {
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
