package experiment

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxDrawn is the most scenarios whose curves and bars a page shows.
	maxDrawn = 8
	// maxGroupsDrawn is the most groups of places that a heat map has rows for.
	maxGroupsDrawn = 40
)

// Page builds the report of an experiment.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s := &Summary{}
	if err := json.Unmarshal(m.Details, s); err != nil || len(s.Scenarios) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the manifest of %s lists no scenarios", dir))
	}
	drawn := s.drawn()
	curves, err := s.curvesSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	places, err := s.placesSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	page := &chart.Page{Title: "What each scenario would buy", Subtitle: s.subtitle(), Credit: s.Credit}
	page.Sections = slices.Concat([]chart.Section{s.effectsSection(drawn), curves}, s.sweepSections(), []chart.Section{places, s.foldersSection(dir)})
	s.answer(page)
	if s.rising() {
		page.Warnings = []string{risingNote}
	}
	return page, nil
}

// highest returns the scenario with the greatest value, and that value, or NaN if none has one.
func (s *Summary) highest(value func(c *Comparison) float64) (*Comparison, float64) {
	best := slices.MaxFunc(s.Scenarios, func(a, b Comparison) int { return cmp.Compare(value(&a), value(&b)) })
	return &best, value(&best)
}

func meanOf(measure int) func(*Comparison) float64 {
	return func(c *Comparison) float64 { return c.effect(measure).Difference.Estimate }
}

// surely reports whether a scenario's effect is positive by more than chance.
func (c *Comparison) surely(measure int) bool {
	return c.effect(measure).Difference.Low > 0
}

func (s *Summary) answer(page *chart.Page) {
	if best, _ := s.highest(meanOf(infectionsAverted)); best.surely(infectionsAverted) {
		page.Answer = append(page.Answer, fmt.Sprintf("The scenario %s averts the most infections by day %d: %s, or %s of the baseline's, for %s lost commuter-days.", best.Name, s.Days,
			best.spell(infectionsAverted), text.Percent(best.avertedShare()), text.Count(meanOf(commuterDaysLost)(best))))
	} else {
		page.Answer = append(page.Answer, fmt.Sprintf("The scenario %s comes out best, but its %s infections averted by day %d do not show a benefit beyond chance.", best.Name, best.spell(infectionsAverted), s.Days))
	}
	thrifty, yield := s.highest(func(c *Comparison) float64 {
		if lost := meanOf(commuterDaysLost)(c); lost > 0 && c.surely(infectionsAverted) {
			return 1000 * meanOf(infectionsAverted)(c) / lost
		}
		return math.NaN()
	})
	if yield > 0 && len(s.Scenarios) > 1 {
		page.Answer = append(page.Answer, fmt.Sprintf("Of those that restrict commuting, %s buys the most for it: %s infections averted for each 1,000 commuter-days lost.", thrifty.Name, text.Number(yield)))
	}
	for _, measure := range []int{infectionsAverted, peakReduction, peakDelay, arrivalDelay} {
		if best, value := s.highest(meanOf(measure)); !math.IsNaN(value) {
			page.Stats = append(page.Stats, chart.Stat{Label: headings[measure], Value: speller(measure)(value), Note: "at most, under " + best.Name})
		}
	}
}

// drawn returns the scenarios to draw: all of a few, and of many the one from each sweep that averts the most.
func (s *Summary) drawn() []Comparison {
	if len(s.Scenarios) <= maxDrawn {
		return s.Scenarios
	}
	averted := meanOf(infectionsAverted)
	var drawn []Comparison
	for _, c := range slices.SortedStableFunc(slices.Values(s.Scenarios), func(a, b Comparison) int { return cmp.Compare(averted(&b), averted(&a)) }) {
		if len(drawn) < maxDrawn && !slices.ContainsFunc(drawn, func(d Comparison) bool { return d.Scenario == c.Scenario }) {
			drawn = append(drawn, c)
		}
	}
	return drawn
}

// series returns a measure of some scenarios with its intervals.
func series(scenarios []Comparison, measure int) (values chart.Series) {
	for _, c := range scenarios {
		d := c.effect(measure).Difference
		values.Y = append(values.Y, d.Estimate)
		values.Low = append(values.Low, d.Low)
		values.High = append(values.High, d.High)
	}
	return values
}

func names(scenarios []Comparison) (names []string) {
	for _, c := range scenarios {
		names = append(names, c.Name)
	}
	return names
}

func (s *Summary) effectsSection(drawn []Comparison) chart.Section {
	section := chart.Section{Title: "Effects", Text: "Each realization is compared with the baseline's realization on the same random numbers. " + intervalNote}
	for _, measure := range []int{infectionsAverted, peakReduction, peakDelay, arrivalDelay} {
		if len(drawn) > 1 && measured(drawn, measure) {
			section.Blocks = append(section.Blocks, chart.Figure{Title: headings[measure], Half: true,
				Chart: chart.Bars{X: chart.Axis{Label: headings[measure]}, Labels: names(drawn), Series: []chart.Series{series(drawn, measure)}}})
		}
	}
	points := series(s.Scenarios, infectionsAverted)
	points.X, points.Style, points.Labels = series(s.Scenarios, commuterDaysLost).Y, chart.Points, names(s.Scenarios)
	if len(points.X) > 1 && slices.Max(points.X) > 0 {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Benefit against cost", File: "benefit", Caption: "Higher and further left is better.",
			Chart: chart.XY{X: chart.Axis{Label: headings[commuterDaysLost]}, Y: chart.Axis{Label: headings[infectionsAverted]}, Series: []chart.Series{points}}})
	}
	section.Blocks = append(section.Blocks, s.table("Infections and cost", "", infectionsAverted, peakReduction, commuterDaysLost),
		s.table("Time gained", "The delay of arrival is the mean over places. One that is spared counts as reached on the day after the last.", peakDelay, arrivalDelay, placesSpared))
	return section
}

func (s *Summary) table(title, caption string, shown ...int) chart.Table {
	table := chart.Table{Title: title, Caption: caption, Header: []string{"Scenario"}}
	for _, c := range s.Scenarios {
		table.Rows = append(table.Rows, []string{c.Name})
	}
	for _, measure := range shown {
		table.Header = append(table.Header, headings[measure])
		for i, c := range s.Scenarios {
			table.Rows[i] = append(table.Rows[i], c.spell(measure))
		}
	}
	return table
}

// measured reports whether any of some scenarios has a value to draw.
func measured(scenarios []Comparison, measure int) bool {
	return slices.ContainsFunc(scenarios, func(c Comparison) bool { return c.effect(measure).Pairs > 0 })
}

// readCurve returns the bands of an ensemble's total prevalence. They are empty if its folder was deleted.
func readCurve(dir, name string, color chart.Color) (chart.Series, error) {
	curve := chart.Series{Name: name, Color: color}
	dir = filepath.Join(dir, name)
	if !results.HasTable(dir, "curves") {
		return curve, nil
	}
	err := results.ReadTable(dir, "curves", func(row *results.Reader) bool {
		total := row.Text("level") == "total"
		if total && row.Text("measure") == "prevalence" {
			curve.Y = append(curve.Y, row.Float("q500"))
			curve.Low = append(curve.Low, row.Float("q025"))
			curve.High = append(curve.High, row.Float("q975"))
		}
		return total
	})
	return curve, err
}

func (s *Summary) curvesSection(dir string, drawn []Comparison) (chart.Section, error) {
	start, _ := time.Parse(time.DateOnly, s.Start) // zero without a start
	all := chart.XY{X: chart.DayAxis(start), Y: chart.Axis{Label: "People infected"}}
	panels := chart.Multiples{SameY: true}
	for i, c := range drawn {
		baseline, err := readCurve(dir, c.Baseline, chart.Grey)
		if err != nil {
			return chart.Section{}, err
		}
		curve, err := readCurve(dir, c.Name, chart.Nth(i))
		if err != nil {
			return chart.Section{}, err
		}
		if !slices.ContainsFunc(all.Series, func(drawn chart.Series) bool { return drawn.Name == c.Baseline }) {
			all.Series = append(all.Series, chart.Series{Name: c.Baseline, Y: baseline.Y, Color: chart.Black, Style: chart.Dashed})
		}
		all.Series = append(all.Series, chart.Series{Name: c.Name, Y: curve.Y, Color: curve.Color})
		baseline.Name, curve.Name = baselineName, ""
		panels.Panels = append(panels.Panels, chart.Panel{Title: c.Name, Chart: chart.XY{X: all.X, Y: all.Y, Series: []chart.Series{baseline, curve}}})
	}
	section := chart.Section{Title: "Side by side", Blocks: []chart.Block{
		chart.Figure{Title: "People infected", Caption: "The median of each day.", File: "scenarios", Chart: all},
		chart.Figure{Title: "Each scenario over its baseline", Caption: "Medians, with bands that hold 95% of the realizations.", Chart: panels},
	}}
	if len(drawn) < len(s.Scenarios) {
		section.Text = fmt.Sprintf("Curves and bars show %d of the %d scenarios: those that avert the most infections, with no more than one from each sweep.", len(drawn), len(s.Scenarios))
	}
	return section, nil
}

// placesSection shows who gains, if the places are in few enough groups.
func (s *Summary) placesSection(dir string, drawn []Comparison) (chart.Section, error) {
	section := chart.Section{Title: "By " + s.Level}
	columns := names(drawn)
	var places []string
	var averted, delay [][]float64
	err := results.ReadTable(dir, comparisonTable, func(row *results.Reader) bool {
		column := slices.Index(columns, row.Text("folder"))
		if column < 0 || row.Text("level") != s.Level {
			return true
		}
		i := slices.Index(places, row.Text("place"))
		if i < 0 {
			blank := []float64{math.NaN()}
			i = len(places)
			places = append(places, row.Text("place"))
			averted = append(averted, slices.Repeat(blank, len(columns)))
			delay = append(delay, slices.Repeat(blank, len(columns)))
		}
		switch row.Text("measure") {
		case measures[infectionsAverted].name:
			if baseline := row.Float("in_baseline"); baseline > 0 {
				averted[i][column] = row.Float("mean") / baseline
			}
		case measures[arrivalDelay].name:
			delay[i][column] = row.Float("mean")
		}
		return len(places) <= maxGroupsDrawn
	})
	if len(places) > 1 && len(places) <= maxGroupsDrawn {
		figure := func(values [][]float64, scale chart.Axis) chart.Block {
			return chart.Figure{Title: scale.Label, Half: true, Chart: chart.HeatMap{X: "Scenario", Columns: columns, Rows: places, Values: values, Scale: scale}}
		}
		section.Blocks = []chart.Block{figure(averted, chart.Axis{Label: "Share of infections averted", Percent: true}), figure(delay, chart.Axis{Label: headings[arrivalDelay]})}
	}
	return section, err
}

func (s *Summary) foldersSection(dir string) chart.Section {
	var folders []string
	for _, c := range s.Scenarios {
		folders = appendNew(folders, c.Baseline)
	}
	var links chart.Links
	for _, name := range append(folders, names(s.Scenarios)...) {
		if results.HasTable(filepath.Join(dir, name), "runs") {
			links = append(links, chart.Link{Text: name, Path: name + "/" + results.ReportFile})
		}
	}
	return chart.Section{Title: "Each scenario", Text: "Each has a result folder with a report of its own, beside this file.", Blocks: []chart.Block{links}}
}
