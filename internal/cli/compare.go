package cli

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/compare"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/pages"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newCompareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare [SCENARIO]",
		Short: "Compare the deterministic solution with the stochastic ensemble",
		Long: `Compare both solves and runs a scenario. It draws the solution over the ensemble's bands, and gives
the differences in peak day, peak and final size for each place, with and without the realizations
that died out. Beside them stands the same epidemic with everyone mixed in one place.

The result folder holds those of run and solve, as ensemble/ and solution/.`,
		Example: `  pendolo compare --model sir --population 10000 --introduce I=1 --runs 1000
  pendolo compare lombardy.yaml --runs 200 --steps-per-day 8 --out lombardy-compared`,
		Args: cobra.MaximumNArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	addSolverFlags(cmd)
	addReportFlag(cmd)
	out := addOutFlags(cmd)
	format := results.CSV
	addFormatFlag(cmd, &format)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := loadWithSolver(cmd, args)
		if err != nil {
			return err
		}
		job, err := run.Prepare(s)
		if err != nil {
			return err
		}
		if len(s.Model.Infected) == 0 {
			return s.Locate(fault.New("model "+s.Model.Name+" has no infected compartments, so there are no peaks to compare", "use run and solve"))
		}
		options := results.Options{Dir: out.Dir, Force: out.Force, Format: format, Files: compare.Files()}
		if err := results.Check(options, results.Manifest{Command: "compare"}); err != nil {
			return err
		}
		result, err := solveWithProgress(cmd, s)
		if err != nil {
			return err
		}
		c, err := compare.New(cmd.Context(), result)
		if err != nil {
			return err
		}
		warn(cmd, c.Notes...)
		folder, err := results.Create(options, c.Manifest())
		if err != nil {
			return err
		}
		defer folder.Close()
		announceSizes(cmd, folder, append(job.Sizes(format, results.Shard{}), result.Size(format)))
		if err := writeBothSides(cmd, job, result, folder); err != nil {
			return err
		}
		return finishComparison(cmd, c, folder)
	}
	return cmd
}

// writeBothSides makes the result folders within a comparison's.
func writeBothSides(cmd *cobra.Command, job *run.Job, result *solve.Result, folder *results.Folder) error {
	summary, err := job.Within(cmd.Context(), console{cmd}, folder, compare.EnsembleDir)
	if err != nil {
		return err
	}
	folder.Manifest.AddNotes(summary.Warnings...)
	if skip, _ := cmd.Flags().GetBool(noReportFlag); !skip {
		if _, err := pages.Redraw(filepath.Join(folder.Dir, compare.EnsembleDir)); err != nil {
			return err
		}
	}
	solution, err := folder.Sub(compare.SolutionDir, result.Manifest())
	if err != nil {
		return err
	}
	return errors.Join(writeSolution(cmd, result, solution), solution.Close())
}

func finishComparison(cmd *cobra.Command, c *compare.Comparison, folder *results.Folder) error {
	summary, err := c.Write(cmd.Context(), folder)
	if err != nil {
		return err
	}
	if err := errors.Join(writeReport(cmd, folder), folder.Close()); err != nil {
		return err
	}
	return printFinished(cmd, folder.Dir, summary, summary.Print)
}
