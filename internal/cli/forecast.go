package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/forecast"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newForecastCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "forecast FILE",
		Short: "Forecast the next weeks from a case file, and show the record",
		Long: `Forecast the weekly cases of a case file, and its deaths and admissions if it has them.

FILE is a case file, as for "pendolo cases". The quantiles go to forecasts.csv. The forecast is also made from
earlier weeks, and scored beside a flat baseline, so that you can see how far to trust it. Rows after --as-of or
--to change no forecast: they score it, in forecast-scores.csv.`,
		Example: `  pendolo forecast dpc-covid19-ita-regioni.csv --place Lombardia --as-of 2020-10-15
  pendolo forecast dpc-covid19-ita-regioni.csv --each --backtest 2020-09-06
  pendolo forecast admissions.csv --each --preset influenza --hub hub-config/tasks.json --model-id epi-pendolo`,
		Args: cobra.ExactArgs(1),
	}
	var request forecast.Request
	var backtest string
	source := addSeriesFlags(cmd)
	addScenarioFlags(cmd, "model", "set", "population")
	addHubFlags(cmd, &request.Hub)
	flags := cmd.Flags()
	flags.IntVar(&request.Weeks, "weeks", 4, "forecast `N` weeks")
	flags.BoolVar(&request.Each, "each", false, "forecast every place of the file, or each --place, in place of their sum")
	flags.StringVar(&backtest, "backtest", "", "forecast again from every week since `DATE`, with what was known then")
	flags.StringVar(&request.Preset, "preset", forecast.DefaultPreset, "the disease's settings, by `NAME`: "+strings.Join(forecast.Presets(), " or "))
	_ = cmd.RegisterFlagCompletionFunc("preset", cobra.FixedCompletions(forecast.Presets(), cobra.ShellCompDirectiveNoFileComp))
	flags.Float64Var(&request.Reporting, "reporting", 1, "with --population, the `SHARE` of infections that are reported")
	flags.Lookup("model").Usage = "take the generation time from a `MODEL`: a built-in one's name, or a model file (default: the preset's)"
	flags.Lookup("population").Usage = "let the epidemic run out of susceptibles among `N` people"
	flags.Lookup("negatives").Usage = "the `CORRECTION` of a negative count: zero, spread, abs or refuse (default: left out)"
	flags.Lookup("negatives").DefValue = ""
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := refuseWithoutHub(cmd, "model-id", "origin", "target", "location", "task", "horizon-one"); err != nil {
			return err
		}
		request.Model, err = flagTree(flags)
		if err := cmp.Or(err, source.finishQuery(), readDateFlag("--backtest", backtest, &request.Backtest)); err != nil {
			return err
		}
		request.Path = args[0]
		request.File = source.file
		request.Query = source.query
		request.Query.KeepNegative = !flags.Changed("negatives")
		request.Out = results.Options{Dir: source.out.Dir, Force: source.out.Force}
		result, err := forecast.Run(cmd.Context(), request, console{cmd})
		if err != nil {
			return err
		}
		return printResults(cmd, result.Dir, result.Summary)
	}
	return cmd
}

// refuseWithoutHub refuses flags that have a use only beside --hub.
func refuseWithoutHub(cmd *cobra.Command, names ...string) error {
	if at := slices.IndexFunc(names, cmd.Flags().Changed); at >= 0 && !cmd.Flags().Changed("hub") {
		return fault.New("--"+names[at]+" has no use without --hub", "give --hub the hub's tasks.json")
	}
	return nil
}

// addHubFlags adds the flags of a submission to a forecasting hub, for forecast and export.
func addHubFlags(cmd *cobra.Command, hub *hubverse.Request) {
	flags := cmd.Flags()
	flags.StringVar(&hub.Tasks, "hub", "", "write a submission as a forecasting hub's tasks.json `FILE` asks for it")
	flags.StringVar(&hub.Model, "model-id", "", "hub: the `TEAM-MODEL` that names the file (default team-pendolo)")
	flags.StringVar(&hub.Round, "origin", "", "hub: the `DATE` of the round, from which horizons count (default: the next)")
	flags.StringArrayVar(&hub.Targets, "target", nil, "hub: the measure to submit for a target, as `[TARGET=]MEASURE` (repeats; default: by their names)")
	flags.StringArrayVar(&hub.Locations, "location", nil, "hub: its name for a place, or for the total, as `[PLACE=]LOCATION` (repeats)")
	flags.StringArrayVar(&hub.Columns, "task", nil, "hub: the value of any other of its columns, as `COLUMN=VALUE` (repeats)")
	flags.StringVar(&hub.FirstEnd, "horizon-one", "", "hub: the last `DATE` of horizon 1 (default: from the hub's file)")
}
