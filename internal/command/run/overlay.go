package run

import (
	"context"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/store/results"
)

// ReadData makes the job set the data that its scenario names, if any, beside the realizations.
func (j *Job) ReadData(console command.Console) error {
	data, warnings, err := overlay.Read(j.scenario)
	console.Warn(warnings...)
	j.overlay = data
	return err
}

// tabulate is the [Tabulator] of an ensemble whose scenario is at hand.
func (j *Job) tabulate(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
	summary, err := Tabulator(j.scenario.Workers)(ctx, console, folder)
	if err != nil || j.overlay == nil {
		return summary, err
	}
	err = withEnsembleOf(folder.Dir, folder.Manifest, func(s *ensemble) error {
		return s.each(true, func(r *Realization) error {
			overlay.Add(j.overlay, r)
			return ctx.Err()
		})
	})
	if err != nil {
		return nil, err
	}
	return summary, j.overlay.Write(folder)
}
