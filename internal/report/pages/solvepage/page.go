// Package solvepage draws the report of the command solve from its result folder alone. The manifest's details are the
// command's summary. read.go reads the daily curves, and page.go lays out the page, with the scenario's outcomes and
// ages from outcomes.go.
package solvepage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/agesection"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// MostPanels is the number of groups of places that get a chart of their own.
const MostPanels = 24

// mostCompartments is the number of compartments that are drawn for each group.
const mostCompartments = 24

// summary adds the page's methods to the command's summary.
type summary struct{ solve.Summary }

// Page makes the report of a solution's folder.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	var s summary
	if err := json.Unmarshal(m.Details, &s.Summary); err != nil {
		return nil, err
	}
	courses, ages, err := readCourses(dir, &s)
	if err != nil {
		return nil, err
	}
	page := &chart.Page{Title: "Deterministic solution", Subtitle: s.Subject(), Credit: s.Credit}
	s.answer(page)
	data, err := reported.Section(s.StartDate(), reported.Source{Dir: dir, Name: "Solution"})
	if err != nil {
		return nil, err
	}
	outcomes, outcomesErr := s.outcomeSection(dir, courses)
	byAge, agesErr := agesection.Ages(dir, s.byAge(ages))
	doses, dosesErr := agesection.Doses(dir, s.StartDate())
	if err := cmp.Or(outcomesErr, agesErr, dosesErr); err != nil {
		return nil, err
	}
	page.Sections = []chart.Section{s.wholeSection(courses[0]), data, outcomes, byAge, doses}
	if s.Epidemic == nil || s.Places == 1 {
		return page, nil
	}
	if len(courses) > 1 {
		section, err := s.groupSection(dir, courses[0], courses[1:])
		if err != nil {
			return nil, err
		}
		page.Sections = append(page.Sections, section)
	}
	section, err := s.placeSection(dir)
	page.Sections = append(page.Sections, section)
	return page, err
}

func (s *summary) answer(page *chart.Page) {
	if s.Modelled {
		page.Warnings = append(page.Warnings, solve.ModelledCaution)
	}
	if s.Epidemic == nil {
		for _, state := range s.States[:min(len(s.States), 4)] {
			page.Stats = append(page.Stats, chart.Stat{
				Label: fmt.Sprintf("%s on day %d", state.Name, s.Days), Value: solve.Precise(state.Final), Note: "from " + solve.Precise(state.Initial),
			})
		}
		page.Answer = []string{s.Integration()}
		return
	}
	start := s.StartDate()
	course := fmt.Sprintf("The epidemic peaks on %s, with %s people infected.", text.Day(start, float64(s.PeakDay)), text.Count(s.Peak))
	switch {
	case s.Peak == 0:
		course = "Nobody is infected at any time."
	case s.Rising():
		course = fmt.Sprintf("The epidemic is still rising on the last day, with %s people infected.", text.Count(s.Peak))
	case s.PeakDay == 0:
		course = fmt.Sprintf("The number infected never rises above the %s of the first day.", text.Count(s.Peak))
	}
	page.Answer = []string{
		fmt.Sprintf("%s By %s it has infected %s of the population.", course, text.Day(start, float64(s.Days)), text.Percent(s.AttackRate)),
		s.Integration() + " The equations leave out chance, so an epidemic from few cases cannot die out or start late in them.",
	}
	for i, asked := range s.Outcomes[:min(len(s.Outcomes), mostShown)] {
		page.Answer = slices.Insert(page.Answer, 1+i, s.Describe(asked)+".")
	}
	page.Stats = []chart.Stat{
		{Label: "Peak", Value: text.Day(start, float64(s.PeakDay)), Note: fmt.Sprintf("%.2f days from the start", s.PeakTime)},
		{Label: "Infected at the peak", Value: text.Count(s.Peak), Note: text.Percent(s.Peak/s.Population) + " of the population"},
		{Label: "Attack rate", Value: text.Percent(s.AttackRate), Note: text.Count(s.FinalSize) + " people"},
	}
	if s.Rising() {
		page.Stats[0] = chart.Stat{Label: "Peak", Value: "Not yet", Note: "still rising on " + text.Day(start, float64(s.Days))}
		page.Stats[1].Label = "Most infected at once"
	}
	if s.InitialR0 != nil {
		page.Stats = append(page.Stats, chart.Stat{Label: "R0", Value: text.Number(*s.InitialR0), Note: "at the initial state"})
	}
	if s.CommuterDaysLost > 0 {
		page.Stats = append(page.Stats, chart.Stat{Label: "Commuter-days lost", Value: text.Count(s.CommuterDaysLost), Note: "to restrictions"})
	}
}

// overTime draws series by day, and marks the interventions without words, for which a small chart has no room.
func (s *summary) overTime(label string, series ...chart.Series) chart.XY {
	return reported.WithTimeline(chart.XY{X: chart.DayAxis(s.StartDate()), Y: chart.Axis{Label: label}, Series: series}, reported.Unlabelled(s.Timeline))
}

// mainFigure draws series by day with the interventions named, and lets the reader switch to a logarithmic scale.
func (s *summary) mainFigure(title, file, label string, series ...chart.Series) chart.Figure {
	plot := reported.WithTimeline(chart.XY{X: chart.DayAxis(s.StartDate()), Y: chart.Axis{Label: label}, Series: series}, s.Timeline)
	return reported.WithSwitch(chart.Figure{Title: title, File: file, Caption: reported.TimelineCaption(s.Timeline), Chart: plot})
}

func (s *summary) wholeSection(whole *course) chart.Section {
	section := chart.Section{Title: "Course"}
	add := func(figure chart.Figure) { section.Blocks = append(section.Blocks, figure) }
	if s.Epidemic != nil {
		add(s.mainFigure("Incidence", "incidence", "New infections a day", chart.Series{Y: whole.incidence}))
		add(s.mainFigure("Prevalence", "prevalence", "People infected", chart.Series{Y: whole.prevalence}))
	}
	var lines []chart.Series
	var panels []chart.Panel
	var empty []string
	for i, state := range s.States {
		if s.isEmpty(whole, i) {
			empty = append(empty, state.Name)
			continue
		}
		label := state.Name
		if slices.Contains(s.Compartments, state.Name) {
			lines = append(lines, chart.Series{Name: state.Name, Y: whole.states[i]})
			label = "People"
		}
		panels = append(panels, chart.Panel{Title: state.Name, Chart: s.overTime(label, chart.Series{Y: whole.states[i]})})
	}
	if lines != nil {
		figure := s.mainFigure("Compartments", "compartments", "People", lines...)
		if empty != nil {
			figure.Caption = strings.TrimSpace(figure.Caption + " Empty throughout: " + strings.Join(empty, ", ") + ".")
		}
		add(figure)
	}
	if len(panels) == 1 {
		add(chart.Figure{Title: panels[0].Title, File: "states", Chart: panels[0].Chart})
	} else {
		add(chart.Figure{Title: "Each state on its own scale", File: "states", Chart: chart.Multiples{Panels: panels}})
	}
	table := chart.Table{Caption: "The highest values are located between steps, so they may lie above every daily value."}
	table.Header, table.Rows = s.StateTable()
	section.Blocks = append(section.Blocks, table)
	return section
}

// isEmpty reports whether a state is a compartment that nobody is ever in, such as the vaccinated where there is no campaign.
func (s *summary) isEmpty(whole *course, state int) bool {
	return state < len(s.Compartments) && !slices.ContainsFunc(whole.states[state], func(people float64) bool { return people != 0 })
}

// outcomes returns a table with the outcome columns, after those that lead gives each row.
func (s *summary) outcomes(dir, name string, header []string, lead func(*results.Reader) []string) (chart.Table, error) {
	start := s.StartDate()
	table := chart.Table{
		Header:  append(header, "population", "arrival", "peak day", "peak", "attack rate"),
		Caption: "Arrival is the first day by which one whole person has been infected.",
	}
	err := results.ReadTable(dir, name, func(row *results.Reader) bool {
		table.Rows = append(table.Rows, append(lead(row), text.Count(row.Float("population")), text.Day(start, row.Float("arrival_day")),
			text.Day(start, row.Float("peak_day")), text.Count(row.Float("peak")), text.Percent(row.Float("attack_rate"))))
		return true
	})
	return table, err
}

func (s *summary) groupSection(dir string, whole *course, courses []*course) (chart.Section, error) {
	table, err := s.outcomes(dir, "groups", []string{s.Level}, func(row *results.Reader) []string { return []string{row.Text("place")} })
	caption := "Each chart has its own scale."
	if all := len(table.Rows) - 1; all > len(courses) {
		caption += fmt.Sprintf(" These are the first %d of %d.", len(courses), all)
	}
	byGroup := func(title, label string, values func(*course) []float64) chart.Figure {
		var plot chart.Multiples
		for _, c := range courses {
			plot.Panels = append(plot.Panels, chart.Panel{Title: c.name, Chart: s.overTime(label, chart.Series{Y: values(c)})})
		}
		return chart.Figure{Title: title + " by " + s.Level, Caption: caption, Chart: plot}
	}
	incidence := byGroup("Incidence", "New infections a day", func(c *course) []float64 { return c.incidence })
	incidence.File = "groups"
	blocks := []chart.Block{reported.WithSwitch(incidence)}
	for i, name := range s.Compartments[:min(len(s.Compartments), mostCompartments)] {
		if !s.isEmpty(whole, i) {
			figure := byGroup("People in "+name, "People", func(c *course) []float64 { return c.states[i] })
			figure.Folded = true
			blocks = append(blocks, figure)
		}
	}
	return chart.Section{Title: "By " + s.Level, Blocks: append(blocks, table)}, err
}

func (s *summary) placeSection(dir string) (chart.Section, error) {
	section := chart.Section{Title: "Places"}
	places := chart.Network{Scale: chart.DayAxis(s.StartDate())}
	table, err := s.outcomes(dir, "places", []string{"id", "name"}, func(row *results.Reader) []string {
		if lat := row.Float("lat"); !math.IsNaN(lat) {
			places.Nodes = append(places.Nodes, chart.Node{
				ID: row.Text("id"), Name: row.Text("name"), Lat: lat, Lon: row.Float("lon"), Located: true, Size: row.Float("population"), Value: row.Float("arrival_day"),
			})
		}
		return []string{row.Text("id"), row.Text("name")}
	})
	if len(places.Nodes) > 1 {
		places.Scale.Label += " of arrival"
		section.Blocks = append(section.Blocks, chart.Figure{Title: "When it reaches each place", Chart: places})
	}
	section.Blocks = append(section.Blocks, table)
	return section, err
}
