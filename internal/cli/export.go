package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/export"
)

func newExportCommand() *cobra.Command {
	var request export.Request
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Write an ensemble for a forecasting hub, a map or spread's users",
		Long: `Export writes the results of an ensemble in other programs' formats, and simulates nothing:

  hubverse  quantiles by date and location, as hubverse forecasting hubs take them
  geojson   the places as points, with their chance of being reached, arrival, peak and attack rate
  spread    every realization, in the columns of commuter() in the R package spread

Without --as it writes each that suits the results. The files go into DIR, unless --out is given.`,
		Example: `  pendolo export lombardy --as geojson
  pendolo export lombardy --hub hub-config/tasks.json --model-id epi-pendolo --location IT --target "wk inc case=new_I"
  pendolo export lombardy --as spread --format gzip`,
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	hub := &request.Hub
	out := addOutFlags(cmd)
	flags.Lookup("out").Usage = "write the files to `DIR` (default: the result folder itself)"
	addFormatFlag(cmd, &request.Format)
	flags.StringSliceVar(&request.Kinds, "as", nil, "the `KIND` of file: hubverse, geojson or spread (repeats)")
	keepSpelling(cmd, "to", "as")
	_ = cmd.RegisterFlagCompletionFunc("as", cobra.FixedCompletions(export.Kinds(), cobra.ShellCompDirectiveNoFileComp))
	addHubFlags(cmd, &hub.Request)
	flags.Lookup("origin").Usage = "hub: the `DATE` of the round, from which horizons count (default: the start, or the first round after it)"
	flags.Lookup("target").Usage = "hub: a `[TARGET=]MEASURE` to write (repeats; default incidence and, without --hub, prevalence)"
	flags.Float64SliceVar(&hub.Levels, "quantiles", nil, "without --hub: the `LEVELS`, such as 0.05,0.5,0.95 (default: the usual 23)")
	flags.Lookup("quantiles").DefValue = ""
	flags.BoolVar(&hub.Weekly, "weekly", false, "without --hub: count horizons in weeks, and sum entries over each")
	cmd.MarkFlagsMutuallyExclusive("hub", "quantiles")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := refuseWithoutHub(cmd, "location", "task", "horizon-one"); err != nil {
			return err
		}
		request.Source = args[0]
		request.Dir = out.Dir
		request.Force = out.Force
		if slices.ContainsFunc([]string{"hub", "model-id", "origin", "target", "quantiles", "weekly"}, flags.Changed) {
			request.Kinds = append(request.Kinds, export.Hubverse)
		}
		paths, err := export.Run(cmd.Context(), console{cmd}, request)
		if err != nil {
			return err
		}
		written := struct {
			Files []string `json:"files"`
		}{paths}
		return printResult(cmd, written, func(w io.Writer) {
			for _, path := range paths {
				fmt.Fprintln(w, "Wrote", path)
			}
		})
	}
	return cmd
}
