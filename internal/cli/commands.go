package cli

import "github.com/spf13/cobra"

// commandGroup is a heading of the help, and the commands under it.
type commandGroup struct {
	title    string
	commands []*cobra.Command
}

// commands lists every command, in the order of the help.
func commands() []commandGroup {
	return []commandGroup{
		{"Start", []*cobra.Command{newInitCommand(), newModelsCommand(), newSchemaCommand(), newODCommand()}},
		{"Simulate", []*cobra.Command{newRunCommand(), newSolveCommand(), newCompareCommand(), newSensitivityCommand()}},
		{"Estimate", []*cobra.Command{newCasesCommand(), newR0Command(), newRtCommand(), newFitCommand(), newForecastCommand()}},
		{"Try restrictions", []*cobra.Command{newExperimentCommand(), newTopologiesCommand()}},
		{"Scale out", []*cobra.Command{newSubmitCommand(), newMergeCommand()}},
		{"Hand on results", []*cobra.Command{newReportCommand(), newExportCommand()}},
		{"Other", []*cobra.Command{newVersionCommand(), newCompletionCommand()}},
	}
}
