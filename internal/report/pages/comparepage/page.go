// Package comparepage draws the report of the command compare from its result folder alone. The manifest's details are
// the command's summary. read.go reads the tables, and page.go lays out the page.
package comparepage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/compare"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/agesection"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/report/pages/solvepage"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// summary adds the page's methods to the command's summary.
type summary struct{ compare.Summary }

// Page makes the report of a comparison's folder.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	var s summary
	if err := json.Unmarshal(m.Details, &s.Summary); err != nil {
		return nil, err
	}
	courses, err := readCourses(dir)
	if err != nil {
		return nil, err
	}
	groups, places, err := readDifferences(dir)
	if err != nil {
		return nil, err
	}
	if len(courses) == 0 || len(groups) == 0 || s.Solution.Epidemic == nil {
		return nil, fault.At(dir, 0, "the comparison's tables are empty", "run pendolo compare again")
	}
	page := &chart.Page{Title: "Solution and ensemble", Subtitle: s.Subject(), Warnings: s.Cautions(), Credit: s.Solution.Credit}
	s.answer(page)
	table := chart.Table{Caption: compare.TableCaption}
	table.Header, table.Rows = s.Table()
	data, err := reported.Section(s.Solution.StartDate(),
		reported.Source{Dir: filepath.Join(dir, compare.EnsembleDir), Name: "Median realization"},
		reported.Source{Dir: filepath.Join(dir, compare.SolutionDir), Name: "Solution"})
	if err != nil {
		return nil, err
	}
	ages, agesErr := readAges(dir)
	doses, dosesErr := agesection.Doses(filepath.Join(dir, compare.SolutionDir), s.Solution.StartDate())
	if err := cmp.Or(agesErr, dosesErr); err != nil {
		return nil, err
	}
	if doses.Title != "" {
		doses.Title += " in the solution"
	}
	events := s.Solution.Timeline
	caption := strings.TrimSpace(bandCaption + " " + reported.TimelineCaption(events))
	page.Sections = []chart.Section{
		{Title: "Overall", Blocks: []chart.Block{
			reported.WithSwitch(chart.Figure{Title: "Prevalence", File: "prevalence", Caption: caption, Chart: s.chart(courses[0], compare.Prevalence, events)}),
			reported.WithSwitch(chart.Figure{Title: "Incidence", File: "incidence", Chart: s.chart(courses[0], compare.Incidence, events)}),
			table,
		}},
		data, s.outcomeSection(), s.ageSection(ages), doses, s.groupSection(courses[1:], groups[1:]), s.placeSection(places), s.reasons(dir),
	}
	return page, nil
}

const bandCaption = "The bands hold the central 50% and 95% of all realizations on each day, round their median."

// typical returns the realizations to which the solution is best compared.
func (s *summary) typical() (selection int, name string) {
	if s.SomeDiedOut() {
		return compare.Outbreaks, "outbreak"
	}
	return compare.All, "realization"
}

func (s *summary) answer(page *chart.Page) {
	selection, noun := s.typical()
	mean := func(o compare.Outcome) float64 {
		if m := [...]*compare.Mean{o.All, o.Outbreaks}[selection]; m != nil {
			return m.Mean
		}
		return math.NaN()
	}
	if s.Peak.Solution == 0 || !(mean(s.Peak) > 0) {
		page.Answer = []string{"There is no epidemic to compare."}
		return
	}
	start := s.Solution.StartDate()
	page.Answer = []string{fmt.Sprintf("The solution peaks on %s, %s the average %s. Its peak is %s, and its final size %s. %s",
		text.Day(start, s.PeakDay.Solution), offset(s.PeakDay.Solution-mean(s.PeakDay)), noun,
		excess(s.Peak.Solution/mean(s.Peak)), excess(s.FinalSize.Solution/mean(s.FinalSize)), s.Extinctions())}
	// A curve that is still rising has its highest point on the last day, and that is no peak.
	rising := s.Solution.Rising()
	if rising {
		page.Answer[0] = fmt.Sprintf("The solution is still rising on %s, the last day. Against the average %s, its size so far is %s. %s",
			text.Day(start, s.PeakDay.Solution), noun, excess(s.FinalSize.Solution/mean(s.FinalSize)), s.Extinctions())
	}
	if s.StepBias != nil {
		page.Answer = append(page.Answer, s.Bias())
	}
	if s.Solution.Places > 1 && !rising {
		page.Answer = append(page.Answer, fmt.Sprintf("Were everyone mixed in one place, the peak would come %s the solution's, and be %s.",
			offset(s.PeakDay.WellMixed-s.PeakDay.Solution), excess(s.Peak.WellMixed/s.Peak.Solution)))
	}
	against := func(figure int, o compare.Outcome) string {
		return fmt.Sprintf("%s against the average %s's %s", compare.Gap(figure, o.Solution, mean(o)), noun, text.Count(mean(o)))
	}
	page.Stats = []chart.Stat{
		{Label: "Peak of the solution", Value: text.Day(start, s.PeakDay.Solution), Note: offset(s.PeakDay.Solution-mean(s.PeakDay)) + " the average " + noun + "'s"},
		{Label: "Infected at its peak", Value: text.Count(s.Peak.Solution), Note: against(compare.Peak, s.Peak)},
		{Label: "Its final size", Value: text.Count(s.FinalSize.Solution), Note: against(compare.FinalSize, s.FinalSize)},
		{Label: "Died out", Value: text.Percent(1 - float64(s.Outbreaks)/float64(s.Runs)), Note: "of " + text.Plural(s.Runs, "realization")},
	}
	if rising {
		page.Stats[0].Value = "Not yet"
		page.Stats[0].Note = "still rising on " + text.Day(start, s.PeakDay.Solution)
		page.Stats[1].Label = "Most infected at once"
		page.Stats[2].Label = "Infected so far"
	}
}

// offset spells a difference in days.
func offset(difference float64) string {
	switch {
	case difference <= -0.5:
		return compare.Days(-difference) + " days before"
	case difference >= 0.5:
		return compare.Days(difference) + " days after"
	}
	return "within a day of"
}

// excess spells a ratio as "lower" or "higher".
func excess(ratio float64) string {
	switch {
	case ratio <= 0.999:
		return text.Percent(1-ratio) + " lower"
	case ratio >= 3:
		return text.Number(ratio) + " times as high"
	case ratio >= 1.001:
		return text.Percent(ratio-1) + " higher"
	}
	return "the same to within 0.1%"
}

func (s *summary) chart(c *course, curve int, events []run.Event) chart.XY {
	lines := &c.curves[curve]
	selection, noun := s.typical()
	plot := chart.XY{
		X: chart.DayAxis(s.Solution.StartDate()), Y: chart.Axis{Label: [...]string{"People infected", "New infections a day"}[curve]},
		Series: []chart.Series{{Name: "Solution", Y: lines.solution}, {Name: "Mean of " + noun + "s", Y: lines.means[selection], Style: chart.Dashed}},
	}
	if lines.band.Y != nil {
		plot.Series = slices.Insert(plot.Series, 0, lines.band)
	}
	if s.Solution.Places > 1 {
		plot.Series = append(plot.Series, chart.Series{Name: "Well mixed", Y: lines.mixed, Style: chart.Dashed, Color: chart.Grey})
	}
	return reported.WithTimeline(plot, events)
}

// panels draws the prevalence of each group or age.
func (s *summary) panels(courses []*course) (plot chart.Multiples) {
	for _, c := range courses {
		plot.Panels = append(plot.Panels, chart.Panel{Title: c.name, Chart: s.chart(c, compare.Prevalence, reported.Unlabelled(s.Solution.Timeline))})
	}
	return plot
}

func (s *summary) tableOf(title string, figures []compare.Compared) chart.Table {
	table := chart.Table{Caption: compare.TableCaption}
	table.Header, table.Rows = s.TableOf(title, figures)
	return table
}

func (s *summary) outcomeSection() chart.Section {
	if s.Outcomes == nil {
		return chart.Section{}
	}
	section := chart.Section{Title: "Outcomes", Blocks: []chart.Block{s.tableOf("outcome", s.Outcomes)}}
	for _, asked := range s.Solution.Outcomes {
		section.Text += fmt.Sprintf("%s: %s. ", asked.Name, asked.Words)
	}
	return section
}

func (s *summary) ageSection(courses []*course) chart.Section {
	if s.ByAge == nil {
		return chart.Section{}
	}
	_, noun := s.typical()
	bars := chart.Bars{X: chart.Axis{Label: "Share ever infected", Percent: true}, Series: []chart.Series{{Name: "Solution"}, {Name: "Mean of " + noun + "s"}}}
	for i, age := range s.ByAge {
		people := max(s.Solution.ByAge[i].Population, 1)
		bars.Labels = append(bars.Labels, age.Name)
		bars.Series[0].Y = append(bars.Series[0].Y, age.Solution/people)
		bars.Series[1].Y = append(bars.Series[1].Y, s.Typical(age).Mean/people)
	}
	section := chart.Section{Title: "By age", Blocks: []chart.Block{chart.Figure{Title: "Attack rate by age", File: "ages", Chart: bars}}}
	if len(courses) <= solvepage.MostPanels {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Prevalence by age", Caption: "Each chart has its own scale.", Chart: s.panels(courses)})
	}
	section.Blocks = append(section.Blocks, s.tableOf("final size at age", s.ByAge))
	return section
}

// differenceTable has a row for each place or group, against the means of one selection.
func differenceTable(level string, rows []*difference, selection int) chart.Table {
	table := chart.Table{
		Title:   "The solution against the mean of " + [...]string{"all realizations", "the outbreaks"}[selection],
		Caption: "Each gap is the solution less the mean. Peak days are averaged over the realizations that reached the place.",
		Header:  []string{level, "peak day", "gap in days", "peak", "gap in peak", "final size", "gap in size"},
	}
	for _, d := range rows {
		row := []string{d.name}
		for i, value := range d.solution {
			row = append(row, text.Count(value), compare.Gap(i, value, d.means[selection][i]))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (s *summary) differenceTables(level string, rows []*difference) []chart.Block {
	tables := []chart.Block{differenceTable(level, rows, compare.All)}
	if s.SomeDiedOut() {
		tables = append(tables, differenceTable(level, rows, compare.Outbreaks))
	}
	return tables
}

func (s *summary) groupSection(courses []*course, groups []*difference) chart.Section {
	if len(groups) == 0 {
		return chart.Section{}
	}
	level := s.Solution.Level
	figure := chart.Figure{
		Title: "Prevalence by " + level, File: "groups", Chart: s.panels(courses),
		Caption: "Each chart has its own scale. The well-mixed curve is the whole population's, scaled to the residents.",
	}
	if len(groups) > len(courses) {
		figure.Caption += fmt.Sprintf(" These are the first %d of %d.", len(courses), len(groups))
	}
	return chart.Section{Title: "By " + level, Blocks: append([]chart.Block{reported.WithSwitch(figure)}, s.differenceTables(level, groups)...)}
}

func (s *summary) placeSection(places []*difference) chart.Section {
	if len(places) == 0 {
		return chart.Section{}
	}
	// The chart names its first few points.
	slices.SortStableFunc(places, func(a, b *difference) int { return cmp.Compare(b.population, a.population) })
	selection, noun := s.typical()
	points := chart.Series{Style: chart.Points}
	first := math.Inf(1)
	last := math.Inf(-1)
	for _, d := range places {
		x := d.solution[compare.PeakDay]
		y := d.means[selection][compare.PeakDay]
		if !math.IsNaN(x + y) {
			points.X = append(points.X, x)
			points.Y = append(points.Y, y)
			points.Labels = append(points.Labels, d.name)
			first = min(first, x, y)
			last = max(last, x, y)
		}
	}
	section := chart.Section{Title: "Places"}
	if len(points.X) > 1 {
		ends := []float64{first, last}
		section.Blocks = []chart.Block{chart.Figure{
			Title: "Peak day of each place", Caption: "Above the line, a place peaks later in the ensemble than in the solution.",
			Chart: chart.XY{
				X: chart.Axis{Label: "Peak day in the solution"}, Y: chart.Axis{Label: "Mean peak day of the " + noun + "s", Tight: true},
				Series: []chart.Series{points, {X: ends, Y: ends, Style: chart.Dashed}},
			},
		}}
	}
	section.Blocks = append(section.Blocks, s.differenceTables("place", places)...)
	return section
}

func (s *summary) reasons(dir string) chart.Section {
	section := chart.Section{Title: "Why they differ", Blocks: []chart.Block{
		chart.Text("Chance. While cases are few, an epidemic may die out or start late, and a place waits for a whole case " +
			"where the equations send it a fraction at once. This gap narrows with more initial cases."),
		chart.Text(fmt.Sprintf("Time steps. The realizations take %d steps a day and the equations have none, so early growth is "+
			"slower in the ensemble. This gap narrows as steps_per_day grows.", s.StepsPerDay)),
	}}
	var links chart.Links
	for _, name := range []string{compare.EnsembleDir, compare.SolutionDir} {
		if _, err := os.Stat(filepath.Join(dir, name, results.ManifestFile)); err == nil {
			links = append(links, chart.Link{Text: "The " + name + "'s own report", Path: name + "/" + results.ReportFile})
		}
	}
	section.Blocks = append(section.Blocks, links)
	return section
}
