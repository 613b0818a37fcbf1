package experimentpage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/text"
)

// maxAsked is the most of the file's own outcomes that get a sentence and curves.
const maxAsked = 4

// asked returns the changes in the outcomes that the file asks for, without those in their days and chances.
func (s study) asked() []*experiment.Measure {
	return slices.DeleteFunc(s.Measures(), func(m *experiment.Measure) bool { return m.Outcome == nil || m.Name != m.Outcome.Name })
}

// askedAnswer says which scenario lowers each outcome the most.
func (s study) askedAnswer() (sentences []string) {
	asked := s.asked()
	for _, m := range asked[:min(maxAsked, len(asked))] {
		best, _ := s.highest(func(c *experiment.Comparison) float64 { return -c.Difference(m).Estimate })
		e := best.Effects[m.Name]
		switch {
		case e.Difference.High < 0:
			sentences = append(sentences, fmt.Sprintf("The scenario %s lowers %s the most: from %s to %s, or by %s.",
				best.Name, m.Name, m.Spell(e.Baseline), m.Spell(e.Scenario), text.Percent(-e.Difference.Estimate/e.Baseline)))
		case e.Baseline == 0:
			sentences = append(sentences, fmt.Sprintf("In the whole network, %s is 0 in the baseline already.", m.Name))
		default:
			sentences = append(sentences, fmt.Sprintf("No scenario lowers %s by more than chance.", m.Name))
		}
	}
	return sentences
}

// askedSection compares the outcomes that the file asks for, and draws the measures that they are taken from.
func (s study) askedSection(dir string, drawn []experiment.Comparison) (chart.Section, error) {
	if s.Outcomes == nil {
		return chart.Section{}, nil
	}
	section := chart.Section{Title: "Outcomes", Text: "A change is the scenario's value less its baseline's. " + experiment.IntervalNote}
	var measuresDrawn []string
	var curves []chart.Block
	for _, m := range s.asked() {
		changes := s.series(drawn, m)
		if len(drawn) > 1 && anyNonzero(changes.Y) {
			section.Blocks = append(section.Blocks, chart.Figure{Title: m.Heading, Half: true,
				Chart: chart.Bars{X: chart.Axis{Label: m.Heading}, Labels: names(drawn), Series: []chart.Series{changes}}})
		}
		name := m.Outcome.Measure
		if len(measuresDrawn) == maxAsked || slices.Contains(measuresDrawn, name) || strings.Contains(name, "+") {
			continue
		}
		measuresDrawn = append(measuresDrawn, name)
		all, _, err := s.sideBySide(dir, drawn, name)
		if err != nil {
			return section, err
		}
		curves = append(curves, reported.WithSwitch(chart.Figure{Title: heading(name), Caption: "The median of each day, in all places and ages.", Chart: all}))
	}
	section.Blocks = slices.Concat(section.Blocks, []chart.Block{s.askedTable()}, curves)
	return section, nil
}

// askedTable has a row for each outcome of each scenario.
func (s study) askedTable() chart.Table {
	table := chart.Table{Title: "Means and their changes", Header: []string{"Outcome", "Scenario", "In the baseline", "In the scenario", "Change"}}
	for _, m := range s.Measures() {
		if m.Outcome == nil {
			continue
		}
		label := m.Name
		switch m.Name {
		case m.Outcome.Name:
			table.Caption += fmt.Sprintf("%s: %s. ", m.Name, m.Outcome.Words)
		case experiment.ChanceName(m.Outcome):
			label = "chance of any " + m.Outcome.Name + ", %"
		default:
			label = "day of " + m.Outcome.Name
		}
		for _, c := range s.Scenarios {
			if e := c.Effects[m.Name]; e.Pairs > 0 {
				table.Rows = append(table.Rows, []string{label, c.Name, m.Spell(e.Baseline), m.Spell(e.Scenario), c.Spell(m)})
			}
		}
	}
	return table
}
