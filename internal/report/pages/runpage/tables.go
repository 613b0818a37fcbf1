package runpage

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

const outcomesCaption = "Reached is the share of realizations in which a resident is infected. " +
	"The days are medians among those realizations, and the range holds 95% of the arrivals. The attack rate is the mean of all realizations."

func capitalized(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}

func (s *ensemble) outcomeHeader() []string {
	if s.start.IsZero() {
		return []string{"Residents", "Reached", "Arrival day", "95% range", "Peak day", "Mean attack rate"}
	}
	return []string{"Residents", "Reached", "Arrival", "95% range", "Peak", "Mean attack rate"}
}

func (s *ensemble) outcomeCells(p *place) []string {
	day := func(day float64) string { return strings.TrimPrefix(s.day(day), "day ") }
	attackRate := p.attackRate.Estimate
	if p.population == 0 {
		attackRate = math.NaN()
	}
	return []string{
		text.Count(p.population), text.Percent(p.reached), day(p.arrivalDay.Estimate), span(p.arrivalDay, s.shortDay),
		day(p.peakDay.Estimate), text.Percent(attackRate),
	}
}

func (s *ensemble) groupTable() chart.Table {
	table := chart.Table{Title: "Figures by " + s.Level, Caption: outcomesCaption, Header: append([]string{capitalized(s.Level)}, s.outcomeHeader()...)}
	for _, p := range s.regions() {
		table.Rows = append(table.Rows, append([]string{p.name}, s.outcomeCells(&p)...))
	}
	return table
}

func (s *ensemble) placeTable() chart.Section {
	if s.Places == 1 {
		return chart.Section{}
	}
	named := slices.ContainsFunc(s.places, func(p place) bool { return p.name != p.id })
	grouped := len(s.groups) > 1
	lead := func(name, id, group string) []string {
		cells := []string{name}
		if named {
			cells = append(cells, id)
		}
		if grouped {
			cells = append(cells, group)
		}
		return cells
	}
	table := chart.Table{Caption: outcomesCaption + " More is in places.csv.", Header: append(lead("Place", "Id", capitalized(s.Level)), s.outcomeHeader()...)}
	for _, p := range s.byArrival(s.places) {
		table.Rows = append(table.Rows, append(lead(p.name, p.id, p.group), s.outcomeCells(&p)...))
	}
	return chart.Section{Title: "Places", Blocks: []chart.Block{table}}
}
