// Package agesection draws results by age, contact matrices and vaccination, for the pages of an ensemble and of a
// solution. [Ages] takes the numbers that a page has read, and reads the matrices itself. [Doses] reads the table doses.
package agesection

import (
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/contacts"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/text"
)

// maxDrawn is the most age groups that get curves. Single years of age would drown a page.
const maxDrawn = 24

// Group is one age group of the whole network.
type Group struct {
	Label      string
	People     float64
	AttackRate stats.Interval
	// Outcomes are in the order of the input's. They are NaN at the ages that an outcome leaves out.
	Outcomes []stats.Interval
	// Incidence has the new infections of each day, and Compartments the people in each compartment on each day.
	Incidence    []float64
	Compartments [][]float64
}

// Input is what a page knows of its ages.
type Input struct {
	// Start is the date of day 0, or zero.
	Start time.Time
	// Text says what the figures and curves are, such as means.
	Text string
	// Compartments and Outcomes name those of the groups.
	Compartments, Outcomes []string
	Groups                 []Group
}

// Ages returns the section on ages, which is empty without any. The folder may hold contact matrices.
func Ages(dir string, in Input) (chart.Section, error) {
	if len(in.Groups) == 0 {
		return chart.Section{}, nil
	}
	settings, err := contacts.Read(dir)
	if err != nil {
		return chart.Section{}, err
	}
	blocks := slices.Concat(in.bars(), in.curves(), []chart.Block{in.table()}, matrices(settings))
	return chart.Section{Title: "By age", Text: in.Text, Blocks: blocks}, nil
}

// bars draws the attack rate and each outcome.
func (in *Input) bars() []chart.Block {
	plot := func(axis chart.Axis, figure func(*Group) stats.Interval) chart.Bars {
		bars := chart.Bars{X: axis, Series: make([]chart.Series, 1)}
		s := &bars.Series[0]
		for i := range in.Groups {
			if value := figure(&in.Groups[i]); text.Finite(value.Estimate) {
				bars.Labels = append(bars.Labels, in.Groups[i].Label)
				s.Y = append(s.Y, value.Estimate)
				s.Low = append(s.Low, value.Low)
				s.High = append(s.High, value.High)
			}
		}
		return bars
	}
	attackRates := plot(chart.Axis{Label: "Share ever infected", Percent: true}, func(g *Group) stats.Interval { return g.AttackRate })
	blocks := []chart.Block{chart.Figure{Title: "Attack rate by age", File: "ages", Half: true, Chart: attackRates}}
	for i, name := range in.Outcomes {
		bars := plot(chart.Axis{Label: name}, func(g *Group) stats.Interval { return g.Outcomes[i] })
		if slices.ContainsFunc(bars.Series[0].Y, func(y float64) bool { return y != 0 }) {
			blocks = append(blocks, chart.Figure{Title: name + " by age", Half: true, Chart: bars})
		}
	}
	return blocks
}

// curves draws rates, since age groups differ in size.
func (in *Input) curves() []chart.Block {
	if len(in.Groups) > maxDrawn {
		return nil
	}
	infections := chart.Multiples{SameY: true}
	for _, g := range in.Groups {
		panel := chart.XY{X: chart.DayAxis(in.Start), Y: chart.Axis{Label: "Daily, per 100,000"}}
		panel.Series = []chart.Series{{Y: g.per100000(g.Incidence)}}
		infections.Panels = append(infections.Panels, chart.Panel{Title: g.Label, Chart: panel})
	}
	var compartments chart.Multiples
	for c, name := range in.Compartments {
		var ages []chart.Series
		for _, g := range in.Groups {
			ages = append(ages, chart.Series{Name: g.Label, Y: g.per100000(g.Compartments[c])})
		}
		compartments.Panels = append(compartments.Panels, chart.Panel{Title: name, Chart: overTime(in.Start, "Per 100,000", ages)})
	}
	return []chart.Block{
		reported.WithSwitch(chart.Figure{Title: "New infections by age", Chart: infections}),
		chart.Figure{Title: "Compartments by age", Caption: "Each chart has its own scale.", Folded: true, Chart: compartments},
	}
}

func (g *Group) per100000(counts []float64) []float64 {
	rates := make([]float64, len(counts))
	for day, count := range counts {
		rates[day] = count * 1e5 / max(g.People, 1)
	}
	return rates
}

func (in *Input) table() chart.Table {
	table := chart.Table{Title: "Figures by age", Header: append([]string{"Age", "People", "Attack rate"}, in.Outcomes...)}
	for _, g := range in.Groups {
		cells := []string{g.Label, text.Count(g.People), g.AttackRate.Spell(text.Percent)}
		for _, o := range g.Outcomes {
			cells = append(cells, o.Spell(text.Number))
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// matrices draws each setting in which anyone meets.
func matrices(settings []contacts.Setting) (blocks []chart.Block) {
	for _, s := range settings {
		if !slices.ContainsFunc(slices.Concat(s.Matrix...), func(contacts float64) bool { return contacts > 0 }) {
			continue
		}
		title := "Contacts: " + s.Name
		if s.Time != "" {
			title += ", by " + s.Time
		}
		figure := chart.Figure{Title: title, Half: true, Chart: chart.HeatMap{
			X: "Age of the contact", Y: "Age of the person", Columns: s.Ages, Rows: s.Ages, Values: s.Matrix, Scale: chart.Axis{Label: "Contacts a day"},
		}}
		if blocks == nil {
			figure.Caption = "A row has the daily contacts of one person, before any intervention."
		}
		blocks = append(blocks, figure)
	}
	return blocks
}
