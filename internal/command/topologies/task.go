package topologies

import (
	"context"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Task returns the work of scoring the study's topologies, and then ranking them.
func (s *Study) Task(batch command.Batch) (command.Task, error) {
	if err := s.CheckShard(batch.Shard); err != nil {
		return command.Task{}, err
	}
	return command.Task{
		Manifest: s.Manifest(),
		Files:    Files(batch.Format),
		Sizes:    s.Sizes(batch.Format, batch.Shard),
		Compute:  s.compute,
		Tabulate: Tabulator(s),
	}, nil
}

func (s *Study) compute(ctx context.Context, console command.Console, folder *results.Folder) error {
	console.Note(s.Describe() + ".")
	known := len(folder.Manifest.Notes)
	bar := console.Progress("Topologies", s.Size(folder.Manifest.Work.Shard))
	err := s.Run(ctx, folder, bar.Add)
	bar.Close()
	for _, note := range folder.Manifest.Notes[known:] {
		console.Warn(fault.Warn("", 0, note, ""))
	}
	return err
}

// Tabulator returns [Tabulate] for a study, which is nil where [Reload] returns nil.
func Tabulator(study *Study) command.Tabulator {
	return func(ctx context.Context, _ command.Console, folder *results.Folder) (command.Summary, error) {
		return Tabulate(ctx, folder, study)
	}
}
