// Package experimentpage describes the report of an experiment, from its summary, comparison.csv and the curves of
// its arms. Each file builds one part: the answer, the effects, the file's own outcomes, the curves, the
// sweeps, and the places and ages.
package experimentpage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	// maxDrawn is the most scenarios whose curves and bars a page shows.
	maxDrawn = 8
	// maxGroupsDrawn is the most groups of places that a heat map has rows for.
	maxGroupsDrawn = 40
)

// study is what a result folder says about its experiment.
type study struct{ *experiment.Summary }

// Page builds the report of an experiment.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s := study{&experiment.Summary{}}
	err := json.Unmarshal(m.Details, s.Summary)
	if err != nil || len(s.Scenarios)+len(s.Sweep) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the manifest of %s lists no scenarios", dir))
	}
	drawn := s.drawn()
	curves, err := s.curvesSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	page := &chart.Page{Title: "What each scenario would buy", Subtitle: s.Describe(), Warnings: s.Caveats(), Credit: s.Credit}
	effects := s.effectsSection(drawn)
	if s.Sweep != nil {
		page.Title = "How the outcomes change over the sweep"
		page.Answer = s.sweepAnswer()
		page.Sections = []chart.Section{s.outcomesSection(), curves, effects, s.foldersSection(dir)}
		return page, nil
	}
	places, err := s.placesSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	outcomes, err := s.askedSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	ages, err := s.agesSection(dir, drawn)
	if err != nil {
		return nil, err
	}
	page.Answer = append(s.answer(), s.askedAnswer()...)
	if s.Drawn != nil {
		page.Answer = append(page.Answer, s.DescribeDrawn())
	}
	page.Stats = s.stats()
	page.Sections = slices.Concat([]chart.Section{effects, outcomes, curves}, s.sweepSections(), []chart.Section{places, ages, s.foldersSection(dir)})
	return page, nil
}

// drawn returns the scenarios to draw: all of a few, and of many the one from each sweep that averts the most.
// Of a long sweep without scenarios, it takes evenly spaced ones.
func (s study) drawn() []experiment.Comparison {
	if len(s.Scenarios) <= maxDrawn {
		return s.Scenarios
	}
	var drawn []experiment.Comparison
	if s.Sweep != nil {
		for i := range maxDrawn {
			drawn = append(drawn, s.Scenarios[(i+1)*len(s.Scenarios)/maxDrawn-1])
		}
		return drawn
	}
	averted := meanOf(experiment.InfectionsAverted)
	for _, c := range slices.SortedStableFunc(slices.Values(s.Scenarios), func(a, b experiment.Comparison) int { return cmp.Compare(averted(&b), averted(&a)) }) {
		if len(drawn) < maxDrawn && !slices.ContainsFunc(drawn, func(d experiment.Comparison) bool { return d.Scenario == c.Scenario }) {
			drawn = append(drawn, c)
		}
	}
	return drawn
}

func (s study) foldersSection(dir string) chart.Section {
	var folders []string
	add := func(name string) {
		if !slices.Contains(folders, name) {
			folders = append(folders, name)
		}
	}
	for _, arm := range s.Sweep {
		add(arm.Name)
	}
	for _, c := range s.Scenarios {
		add(c.Baseline)
	}
	for _, c := range s.Scenarios {
		add(c.Name)
	}
	var links chart.Links
	for _, name := range folders {
		if results.HasTable(filepath.Join(dir, name), "runs") {
			links = append(links, chart.Link{Text: name, Path: name + "/" + results.ReportFile})
		}
	}
	return chart.Section{Title: "Each scenario", Text: "Each has a result folder with a report of its own, beside this file.", Blocks: []chart.Block{links}}
}
