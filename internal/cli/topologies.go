package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// topologyFlags override the keys of the same name under topologies.
var topologyFlags = []struct{ name, usage string }{
	{"between", "make a candidate of the links between each two values of a `COLUMN` (default: node)"},
	{"at-most", "close at most `N` candidates"},
	{"budget", "lose at most `TRIPS` a day, or a share of the candidates' trips such as 10%"},
	{"engine", "score with the `ENGINE` stochastic (the default) or deterministic"},
	{"evaluations", "let a search score `N` topologies (default: 300, and 4 for each candidate)"},
	{"outcome", "rank by a `MEASURE`: infections (the default), peak, reached, a compartment or new_X"},
}

func newTopologiesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "topologies FILE",
		Short: "Find which links to close",
		Long: `Topologies scores every open-or-closed combination of up to 22 links or groups of links, or searches
among more under a budget of lost trips or a limit on their number. Many candidates, up to every link
of a country, are first screened by transmission trees. FILE is a scenario with the key topologies;
flags override that key, or stand in for it. Stochastic winners are scored again on fresh realizations.

It writes the ranking, the best topologies, the Pareto front of infections against lost trips, each
candidate's marginal effect, and a report that draws them.`,
		Example: `  pendolo topologies regions.yaml --out regions
  pendolo topologies codogno.yaml --between province --budget 10% --runs 20
  pendolo topologies outbreak.yaml --at-most 10
  pendolo topologies regions.yaml --shard 1/4 --out part1`,
		Args: cobra.ExactArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, slices.DeleteFunc(slices.Clone(ensembleFlags), func(name string) bool { return name == "trajectories" })...)
	for _, flag := range topologyFlags {
		cmd.Flags().String(flag.name, "", flag.usage)
	}
	cmd.Flags().StringSlice("strengths", nil, "score at each coupling strength in a `LIST` such as 0.1,0.5,1")
	addSolverFlags(cmd)
	makeBatch(cmd, newTopologiesTask)
	return cmd
}

func newTopologiesTask(cmd *cobra.Command, args []string, batch command.Batch) (command.Task, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil {
		return command.Task{}, err
	}
	for _, flag := range topologyFlags {
		tree = withFlag(tree, topologies.Key, cmd.Flags().Lookup(flag.name))
	}
	tree = withFlag(tree, topologies.Key, cmd.Flags().Lookup("strengths"))
	for _, name := range scenario.SolverKeys.Names() {
		tree = withFlag(tree, "solver", cmd.Flags().Lookup(name))
	}
	return topologies.NewTask(console{cmd}, tree, batch)
}

// withFlag lays a flag, if it was given, over the key of its name in a section of the file. What is no map is
// left as it is, for its reader to refuse.
func withFlag(tree *yamlfile.Node, key string, flag *pflag.Flag) *yamlfile.Node {
	section := cmp.Or(tree.Get(key), yamlfile.Map())
	if !flag.Changed || tree.Kind != yamlfile.KindMap || section.Kind != yamlfile.KindMap {
		return tree
	}
	value := yamlfile.Scalar(flag.Value.String())
	if list, ok := flag.Value.(pflag.SliceValue); ok {
		value = yamlfile.List()
		for _, item := range list.GetSlice() {
			value.Items = append(value.Items, yamlfile.Scalar(strings.TrimSpace(item)))
		}
	}
	name := strings.ReplaceAll(flag.Name, "-", "_")
	return tree.Without(key).With(key, section.Without(name).With(name, value.From("--"+flag.Name)))
}
