package agesection

import (
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// tally holds the doses so far on each day, for one campaign and one age or all.
type tally struct {
	campaign, age           string
	given, wasted, leftOver []float64
}

func last(soFar []float64) float64 {
	if len(soFar) == 0 {
		return 0
	}
	return soFar[len(soFar)-1]
}

// readDoses returns the tallies of each campaign in turn, from that of all ages.
func readDoses(dir string) (tallies []*tally, err error) {
	index := map[[2]string]*tally{}
	err = results.ReadTable(dir, "doses", func(row *results.Reader) bool {
		key := [2]string{row.Text("campaign"), measure.AllAgesLabel}
		if row.Has("age") {
			key[1] = row.Text("age")
		}
		t := index[key]
		if t == nil {
			t = &tally{campaign: key[0], age: key[1]}
			index[key] = t
			tallies = append(tallies, t)
		}
		switch doses := row.Float("mean"); row.Text("measure") {
		case "given":
			t.given = append(t.given, last(t.given)+doses)
		case "wasted":
			t.wasted = append(t.wasted, last(t.wasted)+doses)
		case "left_over":
			t.leftOver = append(t.leftOver, last(t.leftOver)+doses)
		}
		return true
	})
	return tallies, err
}

// Doses returns the section on vaccination, which is empty unless the folder has a table of doses.
func Doses(dir string, start time.Time) (chart.Section, error) {
	if !results.HasTable(dir, "doses") {
		return chart.Section{}, nil
	}
	tallies, err := readDoses(dir)
	if err != nil {
		return chart.Section{}, err
	}
	section := chart.Section{Title: "Vaccination",
		Text: "A dose is wasted if it goes to someone whom it does not change, such as the immune. It is left over if nobody can take it on its day."}
	table := chart.Table{Title: "Doses", Header: []string{"Campaign", "Age", "Given", "Of which wasted", "Left over"},
		Caption: "Of several realizations, these are the means."}
	plot := func(series ...chart.Series) chart.XY {
		return chart.XY{X: chart.DayAxis(start), Y: chart.Axis{Label: "Doses so far"}, Series: series}
	}
	for _, t := range tallies {
		if t.age != measure.AllAgesLabel {
			continue
		}
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Use of the supply: " + t.campaign, Half: true, Chart: plot(
			chart.Series{Name: "Given", Y: t.given},
			chart.Series{Name: "Of which wasted", Y: t.wasted},
			chart.Series{Name: "Left over", Y: t.leftOver, Color: chart.Grey, Style: chart.Dashed})})
		table.Rows = append(table.Rows, t.cells(text.Count(last(t.leftOver))))
		var byAge []chart.Series
		for _, aged := range tallies {
			if aged.campaign == t.campaign && aged != t && last(aged.given) > 0 {
				byAge = append(byAge, chart.Series{Name: aged.age, Y: aged.given})
				table.Rows = append(table.Rows, aged.cells(text.Missing))
			}
		}
		if n := len(byAge); n > 0 && n <= maxDrawn {
			section.Blocks = append(section.Blocks, chart.Figure{Title: "Given by age: " + t.campaign, Half: true, Chart: overTime(start, "Doses so far", byAge)})
		}
	}
	if !slices.ContainsFunc(tallies, func(t *tally) bool { return t.age != measure.AllAgesLabel }) {
		table.Header = slices.Delete(table.Header, 1, 2)
		for i, cells := range table.Rows {
			table.Rows[i] = slices.Delete(cells, 1, 2)
		}
	}
	section.Blocks = append(section.Blocks, table)
	return section, nil
}

func (t *tally) cells(leftOver string) []string {
	return []string{t.campaign, t.age, text.Count(last(t.given)), text.Count(last(t.wasted)), leftOver}
}
