package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Simulate an ensemble of stochastic epidemics",
		Long: `Run simulates a scenario many times, and writes daily quantiles, the outcome of each realization and
place, and a report. Flags override the scenario file. With neither, it runs the built-in example:
ten cases in Milano, on Lombardy's communes with modelled commuting flows.

Finished realizations are kept in a checkpoint, so --resume goes on after any interruption, and
extends a finished ensemble to more --runs.`,
		Example: `  pendolo run
  pendolo run lombardy.yaml --runs 1000 --set r0=2.5 --out lombardy
  pendolo run lombardy.yaml --runs 5000 --set r0=2.5 --out lombardy --resume
  pendolo run --nodes nodes.csv --flows flows.csv --introduce Codogno:I=10 --by node --format parquet
  pendolo run --model sir --population 10000 --introduce I=5 --trajectories`,
		Args: cobra.MaximumNArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	addReportFlag(cmd)
	batch := addBatchFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := loadScenario(cmd, args)
		if err != nil {
			return err
		}
		job, err := run.Prepare(s)
		if err != nil {
			return err
		}
		folder, err := batch.create(cmd, job.Manifest(), run.Files(batch.Format)...)
		if err != nil {
			return err
		}
		defer folder.Close()
		announceSizes(cmd, folder, job.Sizes(batch.Format, batch.Shard))
		summary, err := runEnsemble(cmd, "Realizations", job, folder)
		switch {
		case err == nil && summary == nil:
			err = finishShard(cmd, folder)
		case err == nil:
			err = finishBatch(cmd, folder, summary)
		}
		return batch.explain(folder, errors.Join(err, folder.Close()))
	}
	return cmd
}

// runEnsemble is [ensemble.Job.Run] with a progress bar and its warnings.
func runEnsemble(cmd *cobra.Command, label string, job *run.Job, folder *results.Folder) (*run.Summary, error) {
	work := folder.Manifest.Work
	bar := newProgress(cmd, label, work.Shard.Count(work.Units))
	tables := &quantileProgress{cmd: cmd}
	defer tables.Close()
	job.Described = tables.add
	summary, err := job.Run(cmd.Context(), folder, bar.Add)
	bar.Close()
	if summary != nil {
		warn(cmd, summary.Warnings...)
	}
	return summary, err
}

// quantileProgress is a bar that starts with the daily quantiles, which take minutes for every commune of a country.
type quantileProgress struct {
	progress
	cmd     *cobra.Command
	started bool
}

func (p *quantileProgress) add(n, total int) {
	if !p.started {
		p.progress = *newProgress(p.cmd, "Quantiles", total)
		p.started = true
	}
	p.Add(n)
}

// finishMergedRun writes the results of shards that have just been joined.
func finishMergedRun(cmd *cobra.Command, folder *results.Folder) error {
	summary, err := tabulateMerged(cmd, folder)
	if err != nil {
		return err
	}
	warn(cmd, summary.Warnings...)
	return finishBatch(cmd, folder, summary)
}
