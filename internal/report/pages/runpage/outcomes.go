package runpage

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxAnswered is the most outcomes that the head of the page speaks of.
	maxAnswered = 4
	// maxMeasuresDrawn is the most measures of outcomes that get curves.
	maxMeasuresDrawn = 4
	outcomesNote     = "A peak and its day are medians, and the other outcomes are means. Ranges hold 95% of all realizations."
)

// outcomesAnswer gives the first outcomes a line each.
func (s *ensemble) outcomesAnswer() []string {
	var sentences []string
	for i, o := range s.Outcomes[:min(maxAnswered, len(s.Outcomes))] {
		sentence := fmt.Sprintf("%s: %s %s", o.Name, text.Number(o.Value.Estimate), o.Words)
		if o.Day != nil && o.Value.Estimate > 0 {
			sentence += ", on " + s.day(o.Day.Estimate)
		}
		if o.Chance != nil {
			sentence += ". The chance of any such day is " + text.Percent(*o.Chance) + s.mostAtRisk(i)
		}
		sentences = append(sentences, sentence+".")
	}
	return sentences
}

// mostAtRisk names the group that is the most likely to pass the level of an outcome, if any does.
func (s *ensemble) mostAtRisk(outcome int) string {
	passing := slices.DeleteFunc(s.regionsWithOutcomes(), func(p place) bool { return !(*p.outcomes[outcome].Chance > 0) })
	if len(passing) == 0 || len(s.regionsWithOutcomes()) == 1 {
		return ""
	}
	worst := slices.MaxFunc(passing, func(a, b place) int {
		x := &a.outcomes[outcome]
		y := &b.outcomes[outcome]
		return cmp.Or(cmp.Compare(*x.Chance, *y.Chance), cmp.Compare(x.Value.Estimate, y.Value.Estimate))
	})
	return fmt.Sprintf(" overall. By %s it is highest in %s, at %s", s.groupWord(), worst.name, text.Percent(*worst.outcomes[outcome].Chance))
}

// regionsWithOutcomes returns the groups, or the places if each is a group, in the order of their tables.
func (s *ensemble) regionsWithOutcomes() []place {
	if s.Level == run.NodeLevel {
		return slices.Clone(s.places)
	}
	return slices.Clone(s.groups)
}

// outcomesSection shows the figures that the scenario asks for.
func (s *ensemble) outcomesSection() chart.Section {
	if s.Outcomes == nil {
		return chart.Section{}
	}
	section := chart.Section{Title: "Outcomes", Text: outcomesNote, Blocks: []chart.Block{s.outcomeTable()}}
	var drawn []string
	for _, o := range s.Outcomes {
		if len(drawn) < maxMeasuresDrawn && !slices.Contains(drawn, o.Measure) && o.Measure != incidence {
			drawn = append(drawn, o.Measure)
			section.Blocks = append(section.Blocks, s.measureFigures(o.Measure)...)
		}
	}
	return section
}

// outcomeTable has a row for the total, and one for each group.
func (s *ensemble) outcomeTable() chart.Table {
	rows := append([]place{{name: "Total", outcomes: s.Outcomes}}, s.regionsWithOutcomes()...)
	if len(rows) == 2 {
		rows = rows[:1]
	}
	table := chart.Table{Title: "Outcomes", Header: []string{"Place"}}
	if len(rows) > 1 {
		table.Title += " by " + s.groupWord()
		table.Header[0] = capitalized(s.groupWord())
	}
	for _, o := range s.Outcomes {
		table.Header = append(table.Header, o.Name)
		table.Caption += fmt.Sprintf("%s: %s. ", o.Name, o.Words)
		if o.Day != nil {
			table.Header = append(table.Header, "Its day")
		}
		if o.Chance != nil {
			table.Header = append(table.Header, "Level", "Chance of passing it")
		}
	}
	for _, p := range rows {
		cells := []string{p.name}
		for _, o := range p.outcomes {
			cells = append(cells, o.Value.Spell(text.Number))
			if o.Day != nil {
				cells = append(cells, s.shortDay(o.Day.Estimate))
			}
			if o.Chance != nil {
				cells = append(cells, text.Number(*o.Level), text.Percent(*o.Chance))
			}
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// measureFigures draws a measure in the whole network. It also draws it in each group if an outcome sets it a level.
func (s *ensemble) measureFigures(name string) []chart.Block {
	table := s.compartments
	if slices.Contains(curveNames, name) {
		table = s.curves
	}
	title := capitalized(measure.WordsOfSum(name))
	figure := chart.Figure{Title: title}
	var plot chart.XY
	if total := table[0].bands[name]; total != nil {
		plot = s.withMean(title, total, chart.Red)
	} else if mean := meanOfSum(table[0].bands, name); mean.Y != nil {
		plot = reported.WithTimeline(chart.XY{X: chart.DayAxis(s.start), Y: chart.Axis{Label: title}, Series: []chart.Series{mean}}, s.Timeline)
		figure.Caption = "The mean of each day, which is lower than a typical peak where realizations peak on different days."
	} else {
		return nil
	}
	plot.Levels = levels(name, s.Outcomes, true)
	figure.Chart = plot
	figures := []chart.Block{reported.WithSwitch(figure)}
	var panels []chart.Panel
	for _, p := range s.regionsWithOutcomes() {
		marks := levels(name, p.outcomes, false)
		if bands := table.find(p.id); bands != nil && marks != nil {
			plot := s.overDays(title, meanOfSum(bands, name))
			if b := bands[name]; b != nil {
				plot.Series[0] = b.as(bandsKey, chart.Red)
			}
			plot.Levels = marks
			panels = append(panels, chart.Panel{Title: p.name, Chart: plot})
		}
	}
	if len(panels) > 1 && len(panels) <= 2*openPanels {
		figures = append(figures, chart.Figure{Title: title + " by " + s.groupWord(), Chart: chart.Multiples{Panels: panels},
			Caption: "The horizontal line is the level. Each chart has its own scale."})
	}
	return figures
}

// meanOfSum returns the daily mean of a sum such as "H + ICU", or no values if a term is missing. It has no band, since
// quantiles cannot be added up.
func meanOfSum(bands map[string]*band, sum string) chart.Series {
	series := chart.Series{Name: "Mean", Color: chart.Red}
	for _, term := range measure.Terms(sum) {
		switch b := bands[term]; {
		case b == nil:
			return chart.Series{}
		case series.Y == nil:
			series.Y = slices.Clone(b.mean)
		default:
			floats.Add(series.Y, b.mean)
		}
	}
	return series
}

// levels returns a line for each outcome that counts the days of a measure above a level. One that selects people does
// not count what the chart shows.
func levels(measureName string, outcomes []run.OutcomeSummary, labelled bool) (marks []chart.Mark) {
	for _, o := range outcomes {
		if o.Measure == measureName && o.Level != nil && !o.Selects {
			mark := chart.Mark{At: *o.Level}
			if labelled {
				mark.Label = "level of " + o.Name
			}
			marks = append(marks, mark)
		}
	}
	return marks
}

// drawnAnswer names the values that differ between realizations.
func (s *ensemble) drawnAnswer() []string {
	if s.Drawn == nil {
		return nil
	}
	return []string{s.DescribeDrawn()}
}
