package solvepage

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/agesection"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// mostShown is the number of outcomes that the head of the page speaks of, and that get charts.
const mostShown = 4

// outcomeSection shows the figures that the scenario asks for, and the measures that they come from.
func (s *summary) outcomeSection(dir string, courses []*course) (chart.Section, error) {
	if s.Outcomes == nil {
		return chart.Section{}, nil
	}
	table, levels, err := s.outcomeTable(dir)
	if err != nil {
		return chart.Section{}, err
	}
	section := chart.Section{Title: "Outcomes", Blocks: []chart.Block{table}}
	var drawn []string
	for i, asked := range s.Outcomes {
		if len(drawn) == mostShown || slices.Contains(drawn, asked.Measure) {
			continue
		}
		drawn = append(drawn, asked.Measure)
		plot := func(group int) chart.XY {
			plot := s.overTime("People", chart.Series{Y: courses[group].asked[i]})
			for j, other := range s.Outcomes {
				// The level of an outcome that selects people is not one for everyone.
				if other.Measure == asked.Measure && other.Level != nil && !other.Selects && group < len(levels) {
					plot.Levels = append(plot.Levels, chart.Mark{At: levels[group][j]})
				}
			}
			return plot
		}
		whole := plot(0)
		figure := chart.Figure{Title: "Daily " + asked.Measure, Chart: whole}
		if whole.Levels == nil {
			section.Blocks = append(section.Blocks, figure)
			continue
		}
		figure.Caption = "The horizontal line is the level."
		section.Blocks = append(section.Blocks, figure)
		var panels chart.Multiples
		for group := 1; group < len(courses); group++ {
			panels.Panels = append(panels.Panels, chart.Panel{Title: courses[group].name, Chart: plot(group)})
		}
		if len(panels.Panels) > 1 {
			section.Blocks = append(section.Blocks, chart.Figure{Title: figure.Title + " by " + s.Level, Caption: "Each chart has its own scale.", Chart: panels})
		}
	}
	return section, nil
}

// outcomeTable has a row for the total and each group, or each place if those are the groups. It also returns each
// row's level for each outcome.
func (s *summary) outcomeTable(dir string) (table chart.Table, levels [][]float64, err error) {
	table.Header = []string{"place"}
	for _, asked := range s.Outcomes {
		table.Header = append(table.Header, asked.Name)
		table.Caption += fmt.Sprintf("%s: %s. ", asked.Name, asked.Words)
		if asked.Day != nil {
			table.Header = append(table.Header, "its day")
		}
		if asked.Level != nil {
			table.Header = append(table.Header, "level")
		}
	}
	read := func(name, label string) error {
		return results.ReadTable(dir, name, func(row *results.Reader) bool {
			cells := []string{row.Text(label)}
			rowLevels := make([]float64, len(s.Outcomes))
			for i, asked := range s.Outcomes {
				cells = append(cells, text.Number(row.Float(asked.Name)))
				if asked.Day != nil {
					cells = append(cells, text.Day(s.StartDate(), row.Float(asked.DayName())))
				}
				if asked.Level != nil {
					rowLevels[i] = row.Float(asked.Name + "_level")
					cells = append(cells, text.Number(rowLevels[i]))
				}
			}
			table.Rows = append(table.Rows, cells)
			levels = append(levels, rowLevels)
			return true
		})
	}
	if err = read("groups", "place"); err == nil && s.Level == solve.Node {
		err = read("places", "name")
	}
	return table, levels, err
}

// byAge gathers what the section on ages draws.
func (s *summary) byAge(courses []*course) agesection.Input {
	in := agesection.Input{Start: s.StartDate(), Compartments: s.Compartments, Outcomes: s.OutcomesByAge()}
	for i, age := range s.ByAge {
		g := agesection.Group{
			Label: age.Age, People: age.Population, AttackRate: stats.Exact(age.AttackRate),
			Incidence: courses[i].incidence, Compartments: courses[i].states[:len(s.Compartments)],
		}
		for _, name := range in.Outcomes {
			g.Outcomes = append(g.Outcomes, stats.Exact(age.Value(name)))
		}
		in.Groups = append(in.Groups, g)
	}
	return in
}
