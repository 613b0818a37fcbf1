package run

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// submitToHub prepares the file that a hub's tasks.json asks for.
func submitToHub(dir string, request hubverse.Request, format results.Format) (export Export, err error) {
	hub, err := hubverse.Read(request.Tasks)
	if err != nil {
		return export, err
	}
	err = withEnsemble(dir, func(s *ensemble) error {
		start, err := time.Parse(time.DateOnly, cmp.Or(s.Start, request.Round))
		if err != nil {
			return fault.At(dir, 0, "hubs need dates, and the scenario has no start", "give `origin` the date of a round, which is then day 0", fault.Option("origin"))
		}
		source := hubverse.Source{Measures: []string{"incidence"}, Seen: start, Last: start.AddDate(0, 0, s.Days)}
		for _, group := range s.Groups {
			source.Places = append(source.Places, hubverse.Place{group.Name})
		}
		submission, err := hub.Plan(request, source)
		if err != nil {
			return err
		}
		f, err := s.forecastFor(submission, start)
		if err != nil {
			return fault.Locate(err, fault.Position{File: dir})
		}
		const rowBytes = 80
		rows := int64(len(submission.Entries) * len(submission.Entries[0].Levels))
		export = exportTable(dir, submission.File, format, rows, rowBytes, submission.Header(), func(ctx context.Context, s *ensemble, table *results.Table) error {
			if err := f.fill(ctx, s, submission); err != nil {
				return err
			}
			submission.Write(table)
			return nil
		})
		export.Warnings = submission.Warnings
		return nil
	})
	return export, err
}

// forecastFor returns the periods and the targets of a submission. Its origin is the day before the earliest period.
func (p *plan) forecastFor(submission *hubverse.Submission, start time.Time) (*forecast, error) {
	earliest := slices.MinFunc(submission.Entries, func(a, b *hubverse.Entry) int { return a.End.Compare(b.End) })
	f := &forecast{origin: earliest.End.AddDate(0, 0, -earliest.Days), period: earliest.Days}
	f.first = text.DaysBetween(start, f.origin)
	for _, e := range submission.Entries {
		if e.Days != f.period || text.DaysBetween(f.origin, e.End)%f.period != 0 {
			return nil, fault.New("the targets do not share their days or weeks", "export one `target` at a time", fault.Option("target"))
		}
		if slices.ContainsFunc(f.targets, func(t target) bool { return t.name == e.Measure }) {
			continue
		}
		t, err := p.newTarget(e.Measure)
		if err != nil {
			return nil, err
		}
		f.targets = append(f.targets, t)
	}
	return f, nil
}

// fill gives a submission its quantiles, and checks them.
func (f *forecast) fill(ctx context.Context, s *ensemble, submission *hubverse.Submission) error {
	type key struct {
		measure      string
		group, ahead int
	}
	entries := map[key][]*hubverse.Entry{}
	for _, e := range submission.Entries {
		at := key{e.Measure, e.Place, text.DaysBetween(f.origin, e.End)}
		entries[at] = append(entries[at], e)
	}
	err := f.eachPeriod(ctx, s, func(t target, group, ahead int, values []int64) error {
		for _, e := range entries[key{t.name, group, ahead}] {
			for _, level := range e.Levels {
				e.Quantiles = append(e.Quantiles, results.Round(stats.Quantile(values, level), 3))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return submission.Check()
}
