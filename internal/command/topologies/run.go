package topologies

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/mobility"
)

// work is a study under way.
type work struct {
	*Study
	crew     crew
	journal  *checkpoint.Journal
	progress func(topologies int)
}

// Run scores the topologies that the folder's checkpoint lacks. It tells progress, from any goroutine, of every
// topology of the folder's shard, be it scored now or before.
func (s *Study) Run(ctx context.Context, folder *results.Folder, progress func(topologies int)) error {
	plan, err := json.Marshal(s.Plan)
	if err != nil {
		return err
	}
	journal, err := checkpoint.Open(folder, plan)
	if err != nil {
		return err
	}
	w := &work{s, s.newCrew(), journal, progress}
	if s.Strategy == strategyExhaustive {
		progress(journal.Count() * s.block())
	}
	missing := journal.Missing()
	for i := 0; i < len(s.Strengths) && err == nil; i++ {
		end, _ := slices.BinarySearch(missing, (i+1)*s.records())
		err = w.runStrength(ctx, i, missing[:end], &folder.Manifest)
		missing = missing[end:]
	}
	return errors.Join(s.Scenario.Locate(err), journal.Close())
}

// runStrength fills in the missing records of one strength. It first runs the open network, which gives
// the warnings, and the realizations that all others are paired with.
func (w *work) runStrength(ctx context.Context, strength int, missing []int, m *results.Manifest) error {
	at := w.setting(w.Strengths[strength])
	open, warnings, err := w.crew.outcomes(ctx, at, []mobility.Topology{w.allOpen()}, w.Scenario.Seed, max(w.Runs, 1))
	if err != nil {
		return err
	}
	at.open = open[0]
	for _, warning := range warnings {
		if !slices.Contains(m.Notes, warning) {
			m.Notes = append(m.Notes, warning)
		}
	}
	if w.Strategy == strategySearch {
		return w.search(ctx, at, strength, missing)
	}
	return w.enumerate(ctx, at, missing)
}

func (w *work) enumerate(ctx context.Context, at *setting, missing []int) error {
	return w.crew.each(ctx, len(missing), func(ctx context.Context, worker *scorer, task int) error {
		record := make([]byte, 0, w.block()*scoreSize)
		first := missing[task] % w.records() * w.block()
		block := mobility.Enumeration{Candidates: len(w.Candidates), From: first, Until: first + w.block()}
		_, err := block.Run(ctx, func(ctx context.Context, _ int, closed mobility.Topology) (float64, error) {
			scored, err := worker.score(ctx, at, closed)
			record = scored.appendTo(record)
			return scored.outcome, err
		})
		if err != nil {
			return err
		}
		w.progress(w.block())
		return w.journal.Append(missing[task], record)
	})
}
