package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/store/results"
)

// finishBatch completes a folder with its summary, draws the report, and prints the summary.
func finishBatch(cmd *cobra.Command, folder *results.Folder, summary interface{ Print(io.Writer) }) error {
	if err := folder.Finish(summary); err != nil {
		return err
	}
	if err := writeReport(cmd, folder); err != nil {
		return err
	}
	return printFinished(cmd, folder.Dir, summary, summary.Print)
}
