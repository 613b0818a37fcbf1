package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/models"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

func newModelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "models [NAME|FILE]",
		Short: "List the built-in models, print one to copy, or check your own",
		Long: `List the built-in models, print one to copy, or check a model file.

With a name or a file, it also gives R0, from the next-generation matrix, and the herd-immunity
threshold, where they are defined. They are printed as comments, so the output stays a model file.`,
		Example: `  pendolo models
  pendolo models seir > my-model.yaml
  pendolo models my-model.yaml --set beta=0.5`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			overrides, err := flagTree(cmd.Flags())
			switch {
			case err != nil:
				return err
			case len(args) == 1:
				return showModel(cmd, args[0], overrides)
			case len(overrides.Entries) > 0:
				return fault.New("--set needs a model", "name one, as in: pendolo models sir --set beta=0.5")
			}
			return listModels(cmd)
		},
	}
	addScenarioFlags(cmd, "set")
	return cmd
}

func showModel(cmd *cobra.Command, name string, overrides *yamlfile.Node) error {
	facts, err := models.Describe(name, overrides)
	if err != nil {
		return err
	}
	file, _ := metapop.BuiltinFile(name) // the user's own file is not printed back
	facts.File = string(file)
	values := "the model's values"
	if settings, _ := cmd.Flags().GetStringArray("set"); len(settings) > 0 {
		values = strings.Join(strings.Fields(strings.Join(settings, ", ")), " ")
	}
	return printResult(cmd, facts, func(w io.Writer) {
		if file == nil {
			fmt.Fprintf(w, "# The model %q is valid.\n", facts.Name)
		} else {
			fmt.Fprintf(w, "%s\n", file)
		}
		if facts.R0ByCompartment != nil {
			values += " and everyone in " + facts.R0Compartment
		}
		switch {
		case facts.R0 == nil:
			fmt.Fprintln(w, "# R0 is not defined: nobody is infected, cases never end, or it depends on the population's size.")
		case *facts.R0 <= 1:
			fmt.Fprintf(w, "# With %s, R0 is %.4g: cases decline without any immunity.\n", values, *facts.R0)
		default:
			fmt.Fprintf(w, "# With %s, R0 is %.4g and the herd-immunity threshold is %.1f%%.\n", values, *facts.R0, 100**facts.HerdImmunity)
		}
		for _, other := range facts.R0ByCompartment {
			if other.Compartment != facts.R0Compartment {
				fmt.Fprintf(w, "# With everyone in %s, R0 is %.4g.\n", other.Compartment, other.R0)
			}
		}
		if facts.R0ByCompartment != nil {
			fmt.Fprintln(w, "# R0 depends on how people are shared among these. \"pendolo solve\" gives it at a scenario's initial state.")
		}
	})
}

func listModels(cmd *cobra.Command) error {
	all, err := models.Builtin()
	if err != nil {
		return err
	}
	return printResult(cmd, map[string][]models.Facts{"models": all}, func(w io.Writer) {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "name\tR0\tabout")
		for _, facts := range all {
			r0 := "-"
			about := facts.About
			if facts.R0 != nil {
				r0 = fmt.Sprintf("%.3g", *facts.R0)
			}
			if facts.Delayed {
				about += " For solve only."
			}
			fmt.Fprintf(table, "%s\t%s\t%s\n", facts.Name, r0, about)
		}
		_ = table.Flush() // w keeps the error
		fmt.Fprintln(w, "\n\"pendolo models NAME\" prints one, with its parameters and source.")
	})
}
