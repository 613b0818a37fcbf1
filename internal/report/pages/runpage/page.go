// Package runpage describes the report of an ensemble, from its folder alone: the headline results in the manifest,
// and the tables.
//
// read.go reads the tables. answer.go words the head of the page, and each other file makes one or two of the sections
// that [Page] lists.
package runpage

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/agesection"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/report/pages/scatter"
	"github.com/pendolo/pendolo/internal/store/results"
)

// ensemble is what a result folder says about its ensemble.
type ensemble struct {
	run.Summary
	start time.Time
	// curves holds incidence and prevalence, and compartments the people in each and any other measure that is drawn.
	// ages has those of the total's age groups.
	curves, compartments, ages bandTable
	runs                       []realization
	// groups lacks the total, and is empty where places are not grouped.
	places, groups []place
	frames         frames
	// outcomeColumns and drawnColumns are those of runs.csv, if values are drawn.
	outcomeColumns, drawnColumns []results.Column
	// firstEngine tells that engine version 1 judged which realizations died out.
	firstEngine bool
}

// Page makes the page of a folder that `run` wrote.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s, err := read(dir, m)
	if err != nil {
		return nil, err
	}
	data, err := reported.Section(s.start, reported.Source{Dir: dir, Name: "Median realization"})
	if err != nil {
		return nil, err
	}
	ages, err := agesection.Ages(dir, s.byAge())
	if err != nil {
		return nil, err
	}
	doses, err := agesection.Doses(dir, s.start)
	if err != nil {
		return nil, err
	}
	transmission, err := s.transmission(dir)
	if err != nil {
		return nil, err
	}
	return &chart.Page{
		Title:    s.title(),
		Subtitle: s.subtitle(),
		Answer:   slices.Concat(s.answer(), s.outcomesAnswer(), s.drawnAnswer()),
		Stats:    s.stats(),
		Warnings: s.warnings(),
		Sections: []chart.Section{s.course(), data, s.outcomesSection(), ages, doses, s.spread(), transmission, s.byGroup(), s.variation(), scatter.Section(s.outcomeColumns, s.drawnColumns), s.placeTable()},
		Credit:   s.credit(),
	}, nil
}

func read(dir string, m results.Manifest) (*ensemble, error) {
	s := &ensemble{firstEngine: m.Work != nil && m.Work.Identity[results.EngineVersion] == "1"}
	err := json.Unmarshal(m.Details, &s.Summary)
	if err == nil && s.Start != "" {
		s.start, err = time.Parse(time.DateOnly, s.Start)
	}
	if err != nil || s.Runs < 1 {
		return nil, fault.At(filepath.Join(dir, results.ManifestFile), 0, "the details of the ensemble are damaged", restore)
	}
	// By node, the summary of a big network is far too long to read, or to draw.
	mostPlaces := 1 + maxPanels
	if s.Level == run.NodeLevel && s.Places > maxPanels {
		mostPlaces = 1
	}
	readers := []func() error{
		func() (err error) {
			s.compartments, s.ages, err = readBands(dir, "summary", s.measures(), mostPlaces, s.Ages != nil)
			return
		},
		func() (err error) {
			s.curves, _, err = readBands(dir, "curves", curveNames, mostPlaces, false)
			return
		},
		func() (err error) { s.places, err = s.readPlaces(dir); return },
		func() (err error) { s.groups, err = s.readGroups(dir); return },
		func() (err error) { s.runs, err = readRuns(dir); return },
	}
	if s.Drawn != nil {
		readers = append(readers, func() (err error) { s.outcomeColumns, s.drawnColumns, err = s.ReadRuns(dir); return })
	}
	if s.MapRuns > 0 {
		readers = append(readers, func() (err error) { s.frames, err = readFrames(dir); return })
	}
	var group errgroup.Group
	for _, reader := range readers {
		group.Go(reader)
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return s, s.checkComplete(dir)
}

// measures lists those of the table summary that the page draws.
func (s *ensemble) measures() []string {
	names := slices.Concat(s.Compartments, s.Infections)
	columns := measure.Columns(s.Compartments)
	for _, o := range s.Outcomes {
		for _, term := range measure.Terms(o.Measure) {
			if slices.Contains(columns, term) {
				names = append(names, term)
			}
		}
	}
	return names
}

const restore = "restore it, or compute the results again"

// checkComplete refuses tables that have lost or gained rows, since the page would mislead.
func (s *ensemble) checkComplete(dir string) error {
	check := func(table string, whole bool) error {
		if whole {
			return nil
		}
		return fault.At(dir, 0, "the table "+table+" does not have the rows that were written", restore)
	}
	return errors.Join(
		check("summary", s.compartments.covers(s.measures(), s.Days)),
		check("summary", s.Ages == nil || len(s.ages) == len(s.ByAge) && s.ages.covers(s.measures(), s.Days)),
		check("curves", s.curves.covers(curveNames, s.Days)),
		check("places", len(s.places) == s.Places),
		check("groups", s.Level == run.NodeLevel || len(s.groups) >= len(s.curves)-1),
		check("runs", len(s.runs) == s.Runs),
		check("map", s.MapRuns == 0 || len(s.frames.days) > 0 && len(s.frames.infected) == s.Places),
	)
}
