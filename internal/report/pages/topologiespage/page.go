// Package topologiespage describes the report of a study of topologies, from its summary and its tables. Each file
// builds one part: the best topologies, the Pareto front, and the marginal effects or a screen's values.
package topologiespage

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// These limit what a page draws.
	cloudPoints     = 1200
	drawnTopologies = 3
	drawnEffects    = 24
	drawnValues     = 80
	listedValues    = 1000
)

// study is what a result folder says about its study.
type study struct{ *topologies.Summary }

// Page builds the report of a study.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s := study{&topologies.Summary{}}
	err := json.Unmarshal(m.Details, s.Summary)
	if err != nil || len(s.Results) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the manifest of %s has no results", dir))
	}
	front, err := s.frontSection(dir)
	if err != nil {
		return nil, err
	}
	candidatesSection := s.effectsSection
	if s.Screen != nil {
		candidatesSection = s.valuesSection
	}
	effects, err := candidatesSection(dir)
	if err != nil {
		return nil, err
	}
	r := s.Headline()
	best := r.Best[0]
	page := &chart.Page{
		Title: "Which links to close", Subtitle: s.Describe(), Answer: append(s.Verdict(), s.Notes()...), Warnings: s.Caveats(), Credit: s.Credit,
		Sections: []chart.Section{s.bestSection(), front, effects, s.strengthsSection()},
		Stats: []chart.Stat{
			{Label: "Closed", Value: fmt.Sprint(len(best.Closed)), Note: "of " + text.Plural(s.CandidateCount(), "candidate")},
			{Label: "Lost trips a day", Value: text.Count(best.LostTrips), Note: text.Percent(best.LostTrips/s.AllTrips()) + " of the candidates' trips"},
			{Label: "Benefit", Value: text.Number(best.Benefit.Estimate), Note: s.Outcome + ", over all open"},
		},
	}
	if s.Growing() {
		page.Stats = append(page.Stats, chart.Stat{Label: "Days gained", Value: text.Tenths(best.DaysGained.Estimate), Note: fmt.Sprint("by day ", s.Days)})
	}
	if r.Advantage != nil {
		page.Stats = append(page.Stats, chart.Stat{Label: "Advantage", Value: text.Number(r.Advantage.Estimate), Note: "over closing the biggest first"})
	}
	return page, nil
}

func (s study) benefitAxis() chart.Axis {
	if s.Later {
		return chart.Axis{Label: "Benefit: more " + s.Outcome}
	}
	return chart.Axis{Label: "Benefit: fewer " + s.Outcome}
}

// atHeadline says which strength a figure shows, if there are several.
func (s study) atHeadline() string {
	if len(s.Strengths) == 1 {
		return ""
	}
	return fmt.Sprintf(" The coupling strength is %g.", s.Headline().Strength)
}
