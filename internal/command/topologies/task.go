package topologies

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/stochastic"
)

// NewTask checks a study, and returns the work of scoring its topologies and then ranking them.
func NewTask(console command.Console, tree *yamlfile.Node, batch command.Batch) (command.Task, error) {
	s, err := load(tree, batch)
	if err != nil {
		return command.Task{}, err
	}
	manifest := s.Manifest()
	manifest.Notes = console.Warn(s.Scenario.Warnings...)
	return command.Task{
		Manifest: manifest,
		Files:    Files(batch.Format),
		Sizes:    s.Sizes(batch.Format, batch.Shard),
		Compute:  s.compute,
		Tabulate: Tabulator(s),
		Recall:   recall,
	}, s.checkShard(batch.Shard)
}

// resumesFirstEngine reports whether a batch goes on with a folder of engine version 1, which its file must still match.
func resumesFirstEngine(batch command.Batch) bool {
	if !batch.Resume || batch.Dir == "" {
		return false
	}
	m, err := results.ReadManifest(batch.Dir)
	return err == nil && m.Work != nil && m.Work.Identity[results.EngineVersion] == "1"
}

// Tabulator ranks the scores of a whole checkpoint. The study is nil where [Reload] returns nil.
func Tabulator(study *Study) command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		scoredBy := folder.Manifest.Work.Identity[results.EngineVersion]
		if scoredBy != "" && scoredBy != strconv.Itoa(stochastic.Version) {
			cause := fmt.Sprintf("the ranking comes from engine version %s, and the fresh realizations of its best topologies from version %d",
				scoredBy, stochastic.Version)
			folder.Manifest.AddNotes(console.Warn(fault.Warn("", 0, cause, "to repeat that release's figures exactly, finish the study with it"))...)
		}
		return tabulate(ctx, console, folder, study)
	}
}

// recall reads the summary of a finished study.
func recall(m results.Manifest) (command.Summary, error) {
	summary := &Summary{}
	return summary, json.Unmarshal(m.Details, summary)
}

// work is a study under way.
type work struct {
	*Study
	pool    pool
	journal *checkpoint.Journal
	// bar counts every topology of the folder's shard, be it scored now or before. Under a screen it counts realizations.
	bar command.Bar
	// warnings come from the open network, and are all different.
	warnings []fault.Warning
}

// compute scores the topologies that the folder's checkpoint lacks.
func (s *Study) compute(ctx context.Context, console command.Console, folder *results.Folder) error {
	stored := s.Plan
	if s.Screen != nil {
		// A screen has no shards, so its tables are never written without the study and its many candidates.
		stored.Candidates = nil
		stored.Nodes = nil
	}
	plan, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	journal, err := checkpoint.Open(folder, plan)
	if err != nil {
		return err
	}
	console.Note(s.Describe() + ".")
	w := &work{Study: s, pool: s.newPool(), journal: journal}
	if s.Strategy == strategyScreen {
		w.bar = console.Progress("Realizations", -1)
	} else {
		w.bar = console.Progress("Topologies", s.Size(folder.Manifest.Work.Shard))
	}
	if s.Strategy == strategyExhaustive {
		w.bar.Add(journal.Count() * s.block())
	}
	missing := journal.Missing()
	for i := 0; i < len(s.Strengths) && err == nil; i++ {
		end, _ := slices.BinarySearch(missing, (i+1)*s.records())
		err = w.computeStrength(ctx, i, missing[:end])
		missing = missing[end:]
	}
	w.bar.Close()
	folder.Manifest.AddNotes(console.Warn(w.warnings...)...)
	return errors.Join(s.Scenario.Locate(err), journal.Close())
}

// computeStrength fills in the missing records of one strength. It first runs the open network, which gives
// the warnings, and the realizations that all others are paired with.
func (w *work) computeStrength(ctx context.Context, strength int, missing []int) error {
	at := w.coupling(w.Strengths[strength])
	open, err := w.pool.trials(ctx, at, w.allOpen(), w.Scenario.Seed, 0, max(w.Runs, 1))
	if err != nil {
		return err
	}
	at.open = open
	for _, t := range open {
		for _, warning := range t.warnings {
			if !slices.Contains(fault.Lines(w.warnings), warning.Error()) {
				w.warnings = append(w.warnings, warning)
			}
		}
	}
	switch w.Strategy {
	case strategySearch:
		return w.search(ctx, at, strength, missing)
	case strategyScreen:
		d, err := w.screenAndDecide(ctx, at, strength, missing)
		w.decisions = append(w.decisions, d)
		return err
	}
	return w.enumerate(ctx, at, missing)
}
