package cli

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
)

// The groups of flags that override a scenario file.
var (
	tableFlags    = []string{"encoding", "separator", "decimal", "sheet"}
	networkFlags  = slices.Concat([]string{"nodes", "flows", "shapes", "network", "population", "scale-flows", "drop-unknown"}, tableFlags)
	scenarioFlags = slices.Concat(networkFlags, []string{"model", "set", "introduce", "start", "days", "by"})
	ensembleFlags = []string{"runs", "seed", "workers", "steps-per-day", "stepper", "trajectories"}
)

// overrideAnnotation marks a flag that stands for a key of scenario files.
const overrideAnnotation = "pendolo_scenario_key"

// flagUsage describes each such flag.
var flagUsage = map[string]string{
	"nodes":         "read the places from the table `FILE`: id, name, population",
	"flows":         "read the commuters from the table `FILE`: origin, destination, count",
	"shapes":        "draw maps with the places' boundaries in `FILE`: GeoJSON or TopoJSON",
	"network":       "use the built-in network `NAME`: lombardy, whose flows are modelled",
	"population":    "use one well-mixed place of `N` people",
	"scale-flows":   "scale down the flows of a place with more commuters than residents",
	"drop-unknown":  "drop the flows of places that the nodes table lacks",
	"encoding":      "the tables' encoding `NAME`, such as windows-1250 (default: detected)",
	"separator":     "the `CHARACTER` between the tables' cells (default: detected)",
	"decimal":       "the tables' decimal `MARK`, a point or a comma (default: detected)",
	"sheet":         "the `NAME` of the workbook's sheet, or of the archive's file",
	"model":         withDefault("the `MODEL`: a built-in one's name, or a model file", scenario.DefaultModel),
	"set":           "give a parameter a number or a formula, as `NAME=VALUE` (repeats)",
	"introduce":     "introduce `CASES`, as [PLACE:]COMPARTMENT=COUNT[@DAY], in place of the file's (repeats)",
	"start":         "the `DATE` of day 0, such as 2020-01-20",
	"days":          withDefault("simulate `N` days", strconv.Itoa(scenario.DefaultDays)),
	"by":            "group places by a `COLUMN` of the nodes table, node or total (default: province, if there is one)",
	"runs":          withDefault("simulate `N` realizations", strconv.Itoa(scenario.DefaultRuns)),
	"seed":          withDefault("seed the random numbers with `N`", strconv.Itoa(scenario.DefaultSeed)),
	"workers":       "use `N` threads; results do not depend on it (default: the CPUs granted)",
	"steps-per-day": withDefault("take `N` steps a day: an even number, or auto to keep early growth within 1% of the equations'", strconv.Itoa(scenario.DefaultStepsPerDay)),
	"stepper":       withDefault("the stepper's `NAME`: fast, lineage to keep scenarios paired, or plain as a check", "fast, or lineage to compare"),
	"trajectories":  "also write each realization's daily counts",
	"trees":         "also write who infected whom, where and when",
}

// completeModel offers the built-in models, and files.
var completeModel = cobra.FixedCompletions(metapop.BuiltinNames(), cobra.ShellCompDirectiveDefault)

func withDefault(usage, value string) string { return fmt.Sprintf("%s (default %s)", usage, value) }

// addScenarioFlags gives a command the named flags, which [scenarioTree] lays over its scenario file. Values
// stay text, so that a flag and its key have the same checks.
func addScenarioFlags(cmd *cobra.Command, names ...string) {
	choices := map[string]cobra.CompletionFunc{
		"model":         completeModel,
		"network":       cobra.FixedCompletions([]string{"lombardy"}, cobra.ShellCompDirectiveNoFileComp),
		"stepper":       cobra.FixedCompletions(scenario.Steppers, cobra.ShellCompDirectiveNoFileComp),
		"steps-per-day": cobra.FixedCompletions([]string{scenario.AutoSteps}, cobra.ShellCompDirectiveNoFileComp),
		"by":            cobra.FixedCompletions([]string{"province", "node", "total"}, cobra.ShellCompDirectiveNoFileComp),
	}
	flags := cmd.Flags()
	for _, name := range names {
		switch name {
		case "set", "introduce":
			flags.StringArray(name, nil, flagUsage[name])
		case "scale-flows", "drop-unknown", "trajectories", "trees":
			flags.Bool(name, false, flagUsage[name])
		default:
			flags.String(name, "", flagUsage[name])
		}
		flags.Lookup(name).Annotations = map[string][]string{overrideAnnotation: {name}}
		if complete := choices[name]; complete != nil {
			_ = cmd.RegisterFlagCompletionFunc(name, complete) // fails only for a flag that does not exist
		}
	}
}

// keepSpelling lets a flag go on answering to the name that an earlier release gave it. Help shows only the current one.
func keepSpelling(cmd *cobra.Command, earlier, current string) {
	flag := *cmd.Flags().Lookup(current)
	flag.Name = earlier
	flag.Hidden = true
	cmd.Flags().AddFlag(&flag)
}
