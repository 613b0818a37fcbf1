package runpage

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// outcomes holds a figure of each of some realizations.
type outcomes struct{ peakDays, peaks, finalSizes []float64 }

func (s *ensemble) outcomes(extinct bool) outcomes {
	var o outcomes
	for _, r := range s.runs {
		if r.extinct == extinct {
			o.peakDays = append(o.peakDays, r.peakDay)
			o.peaks = append(o.peaks, r.peak)
			o.finalSizes = append(o.finalSizes, r.finalSize)
		}
	}
	return o
}

func (s *ensemble) variation() chart.Section {
	if s.Runs == 1 {
		return chart.Section{}
	}
	// Like the headline figures, the charts are of the outbreaks, or of all realizations if there is none.
	o := s.outcomes(s.Outbreaks == 0)
	kind := "Outbreaks"
	if s.Outbreaks == 0 {
		kind = "Realizations"
	}
	histogram := func(title string, x chart.Axis, values []float64, median float64) chart.Figure {
		return chart.Figure{Title: title, Half: true, Chart: chart.Histogram{X: x, Y: kind, Values: values, Marks: []chart.Mark{{At: median, Label: "median"}}}}
	}
	size := chart.Axis{Label: "People ever infected by " + s.day(float64(s.Days))}
	section := chart.Section{
		Title: "Chance and error",
		Text:  s.explainDyingOut(),
		Blocks: []chart.Block{
			histogram("Peak day", chart.DayAxis(s.start), o.peakDays, s.PeakDay.Estimate),
			histogram("Final size", size, o.finalSizes, s.AttackRate.Estimate*float64(s.Population)),
		},
	}
	if s.Outbreaks > 0 && s.Outbreaks < s.Runs {
		plot := chart.Histogram{X: size, Y: "Realizations", Values: s.outcomes(true).finalSizes, Color: chart.Grey}
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Final size of those that died out", Half: true, Chart: plot})
	} else {
		section.Blocks = append(section.Blocks, histogram("Height of the peak", chart.Axis{Label: "People infected at once"}, o.peaks, s.Peak.Estimate))
	}
	if len(o.peaks) >= 2*fewestForMean {
		section.Blocks = append(section.Blocks, chart.Figure{
			Title: "How the mean peak settles", Half: true,
			Chart: chart.XY{X: chart.Axis{Label: kind + " so far"}, Y: chart.Axis{Label: "People infected at once", Tight: true}, Series: []chart.Series{runningMean(o.peaks)}},
		})
	}
	section.Blocks = append(section.Blocks, s.errorTable(o))
	return section
}

// explainDyingOut gives the rule of [stochastic.Realization.Extinct].
func (s *ensemble) explainDyingOut() string {
	words := fmt.Sprintf("Of the %s, %s died out. That means that nobody is infected at the end, and that fewer than %s people caught the infection "+
		"(the population to the power 2/3), not counting those who were introduced.",
		text.Plural(s.Runs, "realization"), text.Count(float64(s.Runs-s.Outbreaks)), text.Count(math.Ceil(math.Pow(float64(s.Population), 2.0/3))))
	if !s.firstEngine {
		words += " They must also be under half of the people who were not introduced."
	}
	if s.Places > 1 && !s.firstEngine {
		words += " Each place with 20 cases or more must also stay under its own population to that power."
	}
	return words + " Any other realization counts as an outbreak."
}

// fewestForMean is the number of realizations from which a running mean is drawn.
const fewestForMean = 5

// runningMean follows the mean of the first n values, at about a hundred n.
func runningMean(values []float64) chart.Series {
	series := chart.Series{Name: "Mean, with its 95% confidence interval"}
	first := max(fewestForMean, len(values)/50)
	stride := 1 + len(values)/100
	var sample stats.Sample
	for _, x := range values {
		sample.Add(x)
		if sample.Count >= first && (len(values)-sample.Count)%stride == 0 {
			r := sample.Interval()
			series.X = append(series.X, float64(sample.Count))
			series.Y = append(series.Y, r.Estimate)
			series.Low = append(series.Low, r.Low)
			series.High = append(series.High, r.High)
		}
	}
	return series
}

func (s *ensemble) errorTable(o outcomes) chart.Table {
	chance := s.OutbreakChance.Interval
	of := " of an outbreak"
	if s.Outbreaks == 0 {
		of = ""
	}
	// At 0 or 1 the formula gives an error of zero, which would promise too much.
	chanceError := math.NaN()
	if s.Outbreaks > 0 && s.Outbreaks < s.Runs {
		chanceError = math.Sqrt(chance.Estimate * (1 - chance.Estimate) / float64(s.Runs))
	}
	table := chart.Table{
		Title:  "Monte Carlo error",
		Header: []string{"Figure", "Estimate", "Standard error", "95% interval"},
		Rows:   [][]string{{"Chance of an outbreak", text.Percent(chance.Estimate), text.Percent(chanceError), span(chance, text.Percent)}},
		Caption: "The error that comes from running only " + text.Plural(s.Runs, "realization") + ". Four times as many would halve it. " +
			"It leaves out any error in the model, the parameters or the flows.",
	}
	for _, figure := range []struct {
		name   string
		values []float64
	}{{"Mean peak day", o.peakDays}, {"Mean peak", o.peaks}, {"Mean final size", o.finalSizes}} {
		var sample stats.Sample
		for _, x := range figure.values {
			sample.Add(x)
		}
		r := sample.Interval()
		standardError := sample.SE()
		format := text.Count
		if standardError > 0 && standardError < 3 && r.Estimate < 1000 {
			format = func(x float64) string { return fmt.Sprintf("%.2f", x) }
		}
		table.Rows = append(table.Rows, []string{figure.name + of, format(r.Estimate), text.Number(standardError), span(r, format)})
	}
	return table
}
