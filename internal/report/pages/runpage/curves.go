package runpage

import (
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxPanels is the most groups that get charts of their own, and openPanels the most shown unasked.
	maxPanels  = 120
	openPanels = 12
	bandsKey   = "Median, with 50% and 95% bands"
)

func (s *ensemble) overDays(label string, series ...chart.Series) chart.XY {
	return chart.XY{X: chart.DayAxis(s.start), Y: chart.Axis{Label: label}, Series: series}
}

func (b band) as(name string, color chart.Color) chart.Series {
	b.series.Name = name
	b.series.Color = color
	return b.series
}

// withMean draws a band, and its mean, which differs from the median when many realizations die out.
func (s *ensemble) withMean(label string, b band, color chart.Color) chart.XY {
	if s.Runs == 1 {
		return s.overDays(label, chart.Series{Y: b.mean, Color: color})
	}
	return s.overDays(label, b.as(bandsKey, color), chart.Series{Name: "Mean", Y: b.mean, Style: chart.Dashed, Color: chart.Black})
}

func (s *ensemble) course() chart.Section {
	section := chart.Section{Title: "Course of the epidemic"}
	if s.Runs > 1 {
		section.Text = "On each day, the dark band holds the middle half of the realizations, and the light band 95% of them. " +
			"Realizations peak on different days, so the median curve can be lower than a typical peak."
	}
	if s.Outbreaks > 0 && s.Outbreaks < s.Runs {
		section.Text += " The bands include the realizations that died out."
	}
	if s.StepBias != nil {
		section.Text = strings.TrimSpace(section.Text + " Time moves in steps: " + s.StepBias.String() + ".")
	}
	total := s.curves[0].bands
	panels := []chart.Panel{}
	for i, name := range s.Compartments {
		color := chart.Blue
		if slices.Contains(s.Infected, name) {
			color = chart.Red
		}
		panels = append(panels, chart.Panel{Title: name, Chart: s.overDays("People", s.compartments[0].bands[i].as("", color))})
	}
	if len(s.Infected) > 1 {
		panels = append(panels, chart.Panel{Title: "All infected (" + strings.Join(s.Infected, " + ") + ")", Chart: s.overDays("People", total[prevalenceBand].as("", chart.Red))})
	}
	section.Blocks = []chart.Block{
		chart.Figure{Title: "New infections", File: "incidence", Chart: s.withMean("New infections a day", total[incidenceBand], chart.Blue)},
		chart.Figure{
			Title: "People in each compartment", Chart: chart.Multiples{Panels: panels},
			Caption: "Compartments that count as infected are red. Each chart has its own scale.",
		},
	}
	return section
}

// byGroup draws each province, or each place of a small network that was reported by node.
func (s *ensemble) byGroup() chart.Section {
	if len(s.compartments) < 3 {
		return chart.Section{}
	}
	level := s.Level
	regions := s.regions()
	if level == run.NodeLevel {
		level = "place"
	}
	var infections, compartments []chart.Panel
	for _, region := range regions {
		find := func(t bandTable) []band {
			if i := slices.IndexFunc(t[1:], func(p placeBands) bool { return p.place == region.id }); i >= 0 {
				return t[1+i].bands
			}
			return nil
		}
		if bands := find(s.curves); bands != nil {
			series := per100000(bands[incidenceBand].as(bandsKey, chart.Blue), region.population)
			infections = append(infections, chart.Panel{Title: region.name, Chart: s.overDays("Daily, per 100,000", series)})
		}
		if bands := find(s.compartments); bands != nil {
			compartments = append(compartments, chart.Panel{Title: region.name, Chart: s.compartmentChart(bands)})
		}
	}
	section := chart.Section{Title: "By " + level, Text: "People are counted where they live. The charts are in order of arrival."}
	if len(regions) > maxPanels {
		section.Text += " Only the first " + text.Count(maxPanels) + " of summary.csv are drawn."
	}
	if infections != nil {
		title := "New infections by " + level
		shown := len(infections)
		if shown > 2*openPanels {
			title += ": the first " + text.Count(openPanels) + " to be reached"
			shown = openPanels
		}
		section.Blocks = append(section.Blocks, chart.Figure{Title: title, File: "groups", Chart: chart.Multiples{Panels: infections[:shown], SameY: true}})
		if others := infections[shown:]; len(others) > 0 {
			title := "New infections in the other " + text.Count(float64(len(others)))
			section.Blocks = append(section.Blocks, chart.Figure{Title: title, Folded: true, Chart: chart.Multiples{Panels: others, SameY: true}})
		}
	}
	section.Blocks = append(section.Blocks, chart.Figure{
		Title: "Compartments by " + level, Caption: "Medians, with bands that hold 95% of the realizations.",
		Folded: infections != nil || len(compartments) > openPanels, Chart: chart.Multiples{Panels: compartments},
	})
	if len(s.groups) > 1 {
		section.Blocks = append(section.Blocks, s.groupTable())
	}
	return section
}

func (s *ensemble) compartmentChart(bands []band) chart.XY {
	plot := s.overDays("People")
	for i, b := range bands {
		b.series.InnerLow = nil
		b.series.InnerHigh = nil
		plot.Series = append(plot.Series, b.as(s.Compartments[i], chart.Nth(i)))
	}
	return plot
}

func per100000(s chart.Series, population float64) chart.Series {
	for _, values := range []*[]float64{&s.Y, &s.Low, &s.High, &s.InnerLow, &s.InnerHigh} {
		*values = slices.Clone(*values)
		for i := range *values {
			(*values)[i] *= 1e5 / math.Max(population, 1)
		}
	}
	return s
}
