package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/fit/abc"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/store/results"
)

func fitByABC(cmd *cobra.Command, tree *yamlfile.Node, out *outFlags) error {
	fit, err := abc.Load(tree)
	if err != nil {
		return err
	}
	options := results.Options{Dir: out.Dir, Force: out.Force, Files: abc.Files}
	manifest := fit.Manifest()
	if err := results.Check(options, manifest); err != nil {
		return err
	}
	console{cmd}.Warn(fit.Scenario.Warnings...)

	bar := newProgress(cmd, "simulations, at most", fit.Options.Simulations)
	result, err := fit.Run(cmd.Context(), func() { bar.Add(1) })
	bar.Close()
	if err != nil {
		return err
	}

	folder, err := results.Create(options, manifest)
	if err != nil {
		return err
	}
	defer folder.Close()
	summary := result.Summarize()
	if err := result.Write(folder, summary); err != nil {
		return err
	}
	warn(cmd, summary.Warnings...)
	if err := writeReport(cmd, folder); err != nil {
		return err
	}
	return printFinished(cmd, folder.Dir, summary, summary.Print)
}
