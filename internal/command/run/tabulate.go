package run

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/contacts"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// Files lists the files that an ensemble may write, for [results.Options].
func Files(format results.Format) []string {
	return append([]string{
		results.CheckpointFile, format.File("summary"), format.File("trajectories"),
		"curves.csv", "runs.csv", "places.csv", "groups.csv", "map.csv", "ages.csv", "doses.csv", contacts.File, overlay.File,
	}, trees.Files(format)...)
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
	for _, write := range []func(context.Context) error{t.writeRuns, t.writeOutcomes, t.writeDaily, t.writeDoses, t.writeMap, t.writeTrajectories, t.writeTrees} {
		if err := write(ctx); err != nil {
			return nil, err
		}
	}
	if err := contacts.Write(folder, s.Contacts); err != nil {
		return nil, err
	}
	if bias := s.StepBias; bias != nil && bias.Large() {
		remedy := "`steps_per_day` auto brings growth within 1%"
		if s.Drawn != nil {
			remedy += ", but values from ABC or an ensemble fit hold only at the steps of that fit"
		}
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
	header := slices.Concat([]string{"run", "peak_day", "peak", "final_size", "extinct"}, t.Drawn, t.figureNames())
	if len(t.Campaigns) > 0 {
		for _, name := range doseMeasures {
			header = append(header, "doses_"+name)
		}
	}
	describe := func(_ int, heads columns) {
		t.warnings = warningsOf(heads)
		t.summary.describe(heads)
		t.summary.Campaigns = t.describeCampaigns(heads)
	}
	return t.scan.series(ctx, 1, t.headWidth(), func(b *block) error {
		if err := b.eachRow(ctx, describe); err != nil {
			return err
		}
		return t.folder.WriteTable("runs", header, func(table *results.Table) error {
			return t.rowWriter(table).write(ctx, t.runs, func(rows *results.Rows, run int) { t.runCells(rows, run, b.row(run, 0)) })
		})
	})
}

func (p *plan) runCells(rows *results.Rows, run int, head []int64) {
	rows.Int(int64(run + 1))
	rows.Int(head[headPeakDay])
	rows.Int(head[headPeak])
	rows.Int(head[headFinalSize])
	rows.Bool(head[headExtinct] != 0)
	rows.Float(appendFloats(nil, head[headFields:p.headDoses()])...)
	if len(p.Campaigns) > 0 {
		for _, doses := range p.dosesOfAllCampaigns(head) {
			rows.Int(doses)
		}
	}
}
