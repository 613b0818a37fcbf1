package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/report/pages"
)

// printResults ends a command whose folder is finished and closed. It draws the reports of that folder and of those
// within it, unless the user wants none, and prints the summary.
func printResults(cmd *cobra.Command, dir string, summary command.Summary) error {
	if skip, _ := cmd.Flags().GetBool(noReportFlag); !skip {
		if _, err := pages.Redraw(dir); err != nil {
			return err
		}
	}
	return printFinished(cmd, dir, summary, summary.Print)
}

// printShard says that a shard is finished, and what comes next.
func printShard(cmd *cobra.Command, result command.Result) error {
	work := result.Work
	done := struct {
		Shard string `json:"shard"`
		Done  int    `json:"done"`
		Total int    `json:"total"`
		Out   string `json:"out"`
	}{work.Shard.String(), work.Shard.Count(work.Units), work.Units, result.Dir}
	return printResult(cmd, done, func(w io.Writer) {
		fmt.Fprintf(w, "Shard %s is finished in %s. Join all %d with pendolo merge.\n", done.Shard, done.Out, work.Shard.N)
	})
}
