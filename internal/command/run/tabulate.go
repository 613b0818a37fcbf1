package run

import (
	"cmp"
	"context"
	"math"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// Files lists the files that an ensemble may write, for [results.Options].
func Files(format results.Format) []string {
	return []string{
		results.CheckpointFile, format.File("summary"), format.File("trajectories"),
		"curves.csv", "runs.csv", "places.csv", "groups.csv", "map.csv", overlay.File,
	}
}

// Tabulator writes the tables of an ensemble, and returns a *[Summary]. Zero workers means all the CPUs granted.
func Tabulator(workers int) command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		var summary *Summary
		err := withEnsembleOf(folder.Dir, folder.Manifest, func(s *ensemble) (err error) {
			summary, err = tabulate(ctx, console, folder, s, cmp.Or(workers, slurm.GrantedCPUs()))
			return err
		})
		return summary, err
	}
}

// tabulator writes the tables, in the order in which the records hold their numbers.
type tabulator struct {
	*ensemble
	scan    *scan
	folder  *results.Folder
	console command.Console
	summary *Summary
	// warnings concern what happened in the realizations.
	warnings []fault.Warning
}

func tabulate(ctx context.Context, console command.Console, folder *results.Folder, s *ensemble, workers int) (*Summary, error) {
	scan, err := newScan(s, workers)
	if err != nil {
		return nil, err
	}
	summary := &Summary{Setup: s.Setup, Runs: s.runs, MapRuns: min(s.MapRuns, s.runs)}
	t := &tabulator{ensemble: s, scan: scan, folder: folder, console: console, summary: summary}
	for _, write := range []func(context.Context) error{t.writeRuns, t.writeOutcomes, t.writeDaily, t.writeMap, t.writeTrajectories} {
		if err := write(ctx); err != nil {
			return nil, err
		}
	}
	if bias := s.StepBias; bias != nil && bias.Large() {
		remedy := "`steps_per_day` auto brings growth within 1%"
		t.warnings = append(t.warnings, fault.Warn("", 0, bias.String(), remedy, fault.Option("steps_per_day")))
	}
	summary.Warnings = console.Warn(t.warnings...)
	folder.Manifest.AddNotes(summary.Warnings...)
	return summary, nil
}

func (t *tabulator) rowWriter(table *results.Table) *rowWriter {
	return &rowWriter{table: table, workers: t.scan.workers}
}

// writeRuns writes the table runs, and takes the headline results from the same numbers.
func (t *tabulator) writeRuns(ctx context.Context) error {
	header := append([]string{"run", "peak_day", "peak", "final_size", "extinct"}, t.Drawn...)
	describe := func(_ int, heads columns) {
		t.warnings = warningsOf(heads)
		t.summary.describe(heads)
	}
	return t.scan.series(ctx, 1, headFields+len(t.Drawn), func(b *block) error {
		if err := b.eachRow(ctx, describe); err != nil {
			return err
		}
		return t.folder.WriteTable("runs", header, func(table *results.Table) error {
			return t.rowWriter(table).write(ctx, t.runs, func(rows *results.Rows, run int) { runCells(rows, run, b.row(run, 0)) })
		})
	})
}

func runCells(rows *results.Rows, run int, head []int64) {
	rows.Int(int64(run + 1))
	rows.Int(head[headPeakDay])
	rows.Int(head[headPeak])
	rows.Int(head[headFinalSize])
	rows.Bool(head[headExtinct] != 0)
	for _, bits := range head[headFields:] {
		rows.Float(math.Float64frombits(uint64(bits)))
	}
}
