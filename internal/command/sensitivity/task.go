package sensitivity

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/stochastic"
)

// NewTask checks a scenario that draws values, and returns the work of simulating its rows and analysing them.
func NewTask(console command.Console, tree *yamlfile.Node, batch command.Batch) (command.Task, error) {
	s, err := load(tree)
	if err != nil {
		return command.Task{}, err
	}
	manifest := s.manifest()
	manifest.Notes = console.Warn(s.scenario.Warnings...)
	return command.Task{
		Manifest: manifest,
		Files:    []string{batch.Format.File(SamplesTable), indicesTable + ".csv", correlationsTable + ".csv"},
		Sizes:    s.sizes(batch),
		Compute:  s.compute,
		Tabulate: Tabulator(),
	}, nil
}

func (s *study) manifest() results.Manifest {
	sc := s.scenario
	m := results.Manifest{Command: Command, Resolved: sc.Tree().With(Key, s.section).YAML(), Seed: sc.Seed}
	for _, input := range sc.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	m.Work = &results.Work{Units: sc.Runs, Identity: map[string]string{
		results.EngineVersion:     strconv.Itoa(stochastic.Version),
		"scenario or input files": sc.Fingerprint(),
		"seed":                    strconv.FormatUint(sc.Seed, 10),
		"the key " + Key:          fmt.Sprintf("%x", sha256.Sum256(s.section.YAML())),
	}}
	return m
}

// sizes estimates the big files.
func (s *study) sizes(batch command.Batch) []results.Size {
	const keyBytes, valueBytes, outcomeBytes = 16, 19, 7 // in a row of samples.csv
	rows := int64(batch.Shard.Count(s.scenario.Runs))
	sizes := []results.Size{{Name: results.CheckpointFile, Bytes: rows * int64(8*s.rowLength())}}
	if batch.Shard.Whole() {
		line := keyBytes + valueBytes*len(s.Drawn) + outcomeBytes*len(s.Outcomes)
		sizes = append(sizes, results.Size{Name: batch.Format.File(SamplesTable), Bytes: rows * int64(s.samples()*line)})
	}
	return sizes
}

// compute simulates the rows that the folder's checkpoint lacks.
func (s *study) compute(ctx context.Context, console command.Console, folder *results.Folder) error {
	plan, err := json.Marshal(s.Plan)
	if err != nil {
		return err
	}
	journal, err := checkpoint.Open(folder, plan)
	if err != nil {
		return err
	}
	work := folder.Manifest.Work
	missing := journal.Missing()
	if len(missing) > 0 && folder.Sealed() != nil {
		return errors.Join(folder.Sealed(), journal.Close())
	}
	console.Note(s.describe(work.Units) + ".")
	bar := console.Progress("Realizations", work.Shard.Count(work.Units)*s.samples())
	defer bar.Close()
	bar.Add(journal.Count() * s.samples())
	runners := make([]*stochastic.Runner, cmp.Or(s.scenario.Workers, slurm.GrantedCPUs()))
	err = parallel.Each(ctx, len(runners), len(missing), func(ctx context.Context, worker, task int) error {
		if runners[worker] == nil {
			runners[worker] = s.engine.NewRunner()
		}
		r, err := s.simulate(ctx, runners[worker], missing[task])
		if err != nil {
			return err
		}
		record, err := r.encode()
		if err != nil {
			return err
		}
		bar.Add(s.samples())
		return journal.Append(missing[task], record)
	})
	// After a failure to write, closing repeats it.
	return cmp.Or(err, journal.Close())
}
