package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newExperimentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "experiment FILE",
		Short: "Compare restrictions with a baseline",
		Long: `Experiment runs a scenario as it stands, which is the baseline, and again with each entry under its key
scenarios. The key sweep repeats them over lists of values. All share their random numbers, so each
realization is compared with its own baseline.

It writes a result folder for each scenario, and comparison.csv: infections averted, peak reduction,
delay of the peak and of arrival, and commuter-days lost, each with a paired 95% interval.`,
		Example: `  pendolo experiment cordon.yaml --out cordon
  pendolo experiment cordon.yaml --runs 1000 --out cordon --resume
  pendolo experiment cordon.yaml --shard 1/4 --out part1`,
		Args: cobra.ExactArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	addReportFlag(cmd)
	batch := addBatchFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		tree, err := scenarioTree(cmd, args)
		if err != nil {
			return err
		}
		e, err := experiment.Load(tree, batch.Format, batch.Shard)
		if err != nil {
			return err
		}
		warn(cmd, e.Manifest.Notes...)
		folder, err := batch.create(cmd, e.Manifest, experiment.ComparisonFile)
		if err != nil {
			return err
		}
		defer folder.Close()
		announceSizes(cmd, folder, e.Sizes)
		for i := 0; i < len(e.Arms) && err == nil; i++ {
			err = runArm(cmd, e, i, folder)
		}
		switch {
		case err == nil && batch.Shard.Whole():
			err = finishExperiment(cmd, folder)
		case err == nil:
			err = finishShard(cmd, folder)
		}
		return batch.explain(folder, errors.Join(err, folder.Close()))
	}
	return cmd
}

func runArm(cmd *cobra.Command, e *experiment.Experiment, i int, parent *results.Folder) error {
	job, err := run.Prepare(e.Scenarios[i])
	if err != nil {
		return err
	}
	folder, err := parent.Sub(e.Arms[i].Name, job.Manifest())
	if err != nil {
		return err
	}
	defer folder.Close()
	work := folder.Manifest.Work
	bar := newProgress(cmd, fmt.Sprintf("%s (%d of %d)", e.Arms[i].Name, i+1, len(e.Arms)), work.Shard.Count(work.Units))
	summary, err := job.Run(cmd.Context(), folder, bar.Add)
	switch bar.Close(); {
	case err == nil && summary == nil:
		err = folder.Finish(nil)
	case err == nil:
		if err = folder.Finish(summary); err == nil {
			err = writeReport(cmd, folder)
		}
	}
	return errors.Join(err, folder.Close())
}

// finishExperiment compares the scenarios of a folder in which all are finished.
func finishExperiment(cmd *cobra.Command, folder *results.Folder) error {
	known := len(folder.Manifest.Notes)
	summary, err := experiment.Compare(cmd.Context(), folder)
	if err != nil {
		return err
	}
	warn(cmd, folder.Manifest.Notes[known:]...)
	return finishBatch(cmd, folder, summary)
}
