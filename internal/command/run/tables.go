package run

import (
	"cmp"
	"context"
	"strconv"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// Files lists the files that an ensemble may write, for [results.Options].
func Files(format results.Format) []string {
	return []string{
		results.CheckpointFile, format.File("summary"), format.File("trajectories"),
		"curves.csv", "runs.csv", "places.csv", "groups.csv", "map.csv",
	}
}

// Tabulator writes the tables of an ensemble, and returns a *[Summary]. Zero workers means all the CPUs granted.
func Tabulator(workers int) command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		var summary *Summary
		err := withStoreOf(folder.Dir, folder.Manifest, func(s *store) (err error) {
			summary, err = tabulate(ctx, console, folder, s, cmp.Or(workers, slurm.GrantedCPUs()))
			return err
		})
		return summary, err
	}
}

// tabulator writes the tables, in the order in which the records hold their numbers.
type tabulator struct {
	*store
	scan    *scan
	folder  *results.Folder
	console command.Console
	summary *Summary
	// warnings concern what happened in the realizations.
	warnings []fault.Warning
}

func tabulate(ctx context.Context, console command.Console, folder *results.Folder, s *store, workers int) (*Summary, error) {
	scan, err := newScan(s, workers)
	if err != nil {
		return nil, err
	}
	summary := &Summary{Setup: s.Setup, Runs: s.runs, MapRuns: min(s.MapRuns, s.runs)}
	t := &tabulator{store: s, scan: scan, folder: folder, console: console, summary: summary}
	for _, write := range []func(context.Context) error{t.writeRuns, t.writeOutcomes, t.writeBands, t.writeMap, t.writeTrajectories} {
		if err := write(ctx); err != nil {
			return nil, err
		}
	}
	summary.Warnings = console.Warn(t.warnings...)
	folder.Manifest.AddNotes(summary.Warnings...)
	return summary, nil
}

func (t *tabulator) speller(table *results.Table) *speller {
	return &speller{table: table, workers: t.scan.workers}
}

func (t *tabulator) writeMap(ctx context.Context) error {
	runs := t.summary.MapRuns
	frames := len(t.Frames)
	if runs == 0 {
		return nil
	}
	t.scan.cursors = t.scan.cursors[:runs]
	sums := make([]int64, frames*t.Places)
	err := t.scan.series(ctx, frames, t.Places, func(b *block) error {
		return parallel.Each(ctx, b.workers, b.rows, func(_ context.Context, _, i int) error {
			sum := sums[(b.first+i)*t.Places:][:t.Places]
			for run := range runs {
				for place, infected := range b.row(run, i) {
					sum[place] += infected
				}
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	header := []string{"id"}
	for _, day := range t.Frames {
		header = append(header, "day_"+strconv.Itoa(day))
	}
	return t.folder.WriteTable("map", header, func(table *results.Table) error {
		return t.speller(table).write(ctx, t.Places, func(rows *results.Rows, place int) {
			rows.Text(t.Nodes[place].ID)
			for frame := range frames {
				rows.Rounded(2, float64(sums[frame*t.Places+place])/float64(runs))
			}
		})
	})
}
