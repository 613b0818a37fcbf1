package runpage

import (
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxPanels is the most groups that get charts of their own, and openPanels the most shown unasked.
	maxPanels  = 120
	openPanels = 12
	// maxCompartmentPanels is the most charts of one compartment in one group. Past it, a group's compartments share a chart.
	maxCompartmentPanels = 200
	bandsKey             = "Median, with 50% and 95% bands"
)

// overDays returns a small chart, on which interventions are marked without words.
func (s *ensemble) overDays(label string, series ...chart.Series) chart.XY {
	return reported.WithTimeline(chart.XY{X: chart.DayAxis(s.start), Y: chart.Axis{Label: label}, Series: series}, reported.Unlabelled(s.Timeline))
}

func (b band) as(name string, color chart.Color) chart.Series {
	b.series.Name = name
	b.series.Color = color
	return b.series
}

// withMean draws a band, and its mean, which differs from the median when many realizations die out.
func (s *ensemble) withMean(label string, b *band, color chart.Color) chart.XY {
	series := []chart.Series{b.as(bandsKey, color), {Name: "Mean", Y: b.mean, Style: chart.Dashed, Color: chart.Black}}
	if s.Runs == 1 {
		series = []chart.Series{{Y: b.mean, Color: color}}
	}
	return reported.WithTimeline(chart.XY{X: chart.DayAxis(s.start), Y: chart.Axis{Label: label}, Series: series}, s.Timeline)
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
	var empty []string
	for _, name := range s.Compartments {
		if s.isEmpty(name) {
			empty = append(empty, name)
			continue
		}
		panels = append(panels, chart.Panel{Title: name, Chart: s.overDays("People", s.compartments[0].bands[name].as("", s.colorOf(name)))})
	}
	caption := "Compartments that count as infected are red. Each chart has its own scale."
	if empty != nil {
		caption += " Empty throughout: " + strings.Join(empty, ", ") + "."
	}
	if len(s.Infected) > 1 {
		panels = append(panels, chart.Panel{Title: "All infected (" + strings.Join(s.Infected, " + ") + ")", Chart: s.overDays("People", total[prevalence].as("", chart.Red))})
	}
	section.Blocks = []chart.Block{
		reported.WithSwitch(chart.Figure{Title: "New infections", File: "incidence", Caption: reported.TimelineCaption(s.Timeline), Chart: s.withMean("New infections a day", total[incidence], chart.Blue)}),
		chart.Figure{Title: "People in each compartment", Caption: caption, Chart: chart.Multiples{Panels: panels}},
	}
	return section
}

// isEmpty reports whether nobody is ever in a compartment, such as the vaccinated where there is no campaign.
func (s *ensemble) isEmpty(compartment string) bool {
	return slices.Max(s.compartments[0].bands[compartment].mean) == 0
}

func (s *ensemble) colorOf(compartment string) chart.Color {
	if slices.Contains(s.Infected, compartment) {
		return chart.Red
	}
	return chart.Blue
}

// groupWord is what the page calls a group.
func (s *ensemble) groupWord() string {
	if s.Level == run.NodeLevel {
		return "place"
	}
	return s.Level
}

// byGroup draws each province, or each place of a small network that was reported by node.
func (s *ensemble) byGroup() chart.Section {
	if len(s.compartments) < 3 {
		return chart.Section{}
	}
	level := s.groupWord()
	regions := s.regions()
	var infections []chart.Panel
	for _, region := range regions {
		if bands := s.curves.find(region.id); bands != nil {
			series := per100000(bands[incidence].as(bandsKey, chart.Blue), region.population)
			infections = append(infections, chart.Panel{Title: region.name, Chart: s.overDays("Daily, per 100,000", series)})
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
		section.Blocks = append(section.Blocks, reported.WithSwitch(chart.Figure{Title: title, File: "groups", Chart: chart.Multiples{Panels: infections[:shown], SameY: true}}))
		if others := infections[shown:]; len(others) > 0 {
			title := "New infections in the other " + text.Count(float64(len(others)))
			section.Blocks = append(section.Blocks, chart.Figure{Title: title, Folded: true, Chart: chart.Multiples{Panels: others, SameY: true}})
		}
	}
	section.Blocks = append(section.Blocks, s.compartmentsByGroup(regions, infections != nil)...)
	if len(s.groups) > 1 {
		section.Blocks = append(section.Blocks, s.groupTable())
	}
	return section
}

// compartmentsByGroup has a figure for each compartment, so that a small one such as the hospital's can be read. Where
// that would make too many charts, it has one chart for each group.
func (s *ensemble) compartmentsByGroup(regions []place, folded bool) (figures []chart.Block) {
	const caption = "Medians, with bands that hold 95% of the realizations. Each chart has its own scale."
	regions = slices.DeleteFunc(slices.Clone(regions), func(p place) bool { return s.compartments.find(p.id) == nil })
	figure := func(title string, compartments ...string) chart.Figure {
		var panels []chart.Panel
		for _, region := range regions {
			plot := s.overDays("People")
			for _, name := range compartments {
				plot.Series = append(plot.Series, s.compartments.find(region.id)[name].outer(name, chart.Nth(slices.Index(s.Compartments, name))))
			}
			panels = append(panels, chart.Panel{Title: region.name, Chart: plot})
		}
		return chart.Figure{Title: title + " by " + s.groupWord(), Caption: caption, Folded: true, Chart: chart.Multiples{Panels: panels}}
	}
	occupied := slices.DeleteFunc(slices.Clone(s.Compartments), s.isEmpty)
	eachAlone := len(regions)*len(occupied) <= maxCompartmentPanels
	if !eachAlone || !folded {
		together := figure("Compartments", occupied...)
		together.Folded = folded || len(regions) > openPanels
		figures = append(figures, together)
	}
	if eachAlone {
		for _, name := range occupied {
			figures = append(figures, figure("People in "+name, name))
		}
	}
	return figures
}

// outer is [band.as] without the inner band.
func (b band) outer(name string, color chart.Color) chart.Series {
	b.series.InnerLow = nil
	b.series.InnerHigh = nil
	return b.as(name, color)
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
