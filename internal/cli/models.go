package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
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

// modelFacts describe a model at given values of its parameters. R0 and HerdImmunity are nil where they are
// not defined.
type modelFacts struct {
	Name         string             `json:"name"`
	About        string             `json:"about"`
	Compartments []string           `json:"compartments"`
	Infected     []string           `json:"infected"`
	Parameters   map[string]float64 `json:"parameters"`
	Delayed      bool               `json:"delayed"`
	R0           *float64           `json:"r0"`
	HerdImmunity *float64           `json:"herd_immunity"`
	// File is the text of a built-in model.
	File string `json:"file,omitempty"`
}

// describeModel reads a model and the parameters among the overrides just as a scenario would.
func describeModel(name string, overrides *yamlfile.Node) (modelFacts, error) {
	s, err := scenario.Load(overrides.With("model", yamlfile.Text(name)).With("population", yamlfile.Number(1)), scenario.Options{})
	if err != nil {
		return modelFacts{}, err
	}
	sys, err := compile.New(s.Model)
	if err != nil {
		return modelFacts{}, s.Locate(err)
	}
	facts := modelFacts{
		Name: s.Model.Name, About: s.Model.About, Compartments: append([]string{}, s.Model.Compartments...),
		Infected: append([]string{}, s.Model.Infected...), Delayed: sys.Delayed(),
	}
	if facts.Parameters, err = parameterValues(sys, s.Parameters); err != nil {
		return facts, s.Locate(err)
	}
	r0, defined, err := deterministic.R0(s.Model, facts.Parameters)
	if defined {
		facts.R0 = &r0
		facts.HerdImmunity = new(deterministic.HerdImmunity(r0))
	}
	return facts, s.Locate(err)
}

// parameterValues resolves every parameter, under settings that hold always and everywhere.
func parameterValues(sys *compile.System, settings []metapop.Setting) (map[string]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(sys.Parameters))
	for _, setting := range settings {
		values[slices.Index(sys.Parameters, setting.Name)] = setting.Value
	}
	if err := sys.Resolve(values, nil); err != nil {
		return nil, err
	}
	byName := map[string]float64{}
	for i, name := range sys.Parameters {
		byName[name] = values[i]
	}
	return byName, nil
}

func showModel(cmd *cobra.Command, name string, overrides *yamlfile.Node) error {
	facts, err := describeModel(name, overrides)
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
		switch {
		case facts.R0 == nil:
			fmt.Fprintln(w, "# R0 is not defined: nobody is infected, cases never end, or it depends on the population's size.")
		case *facts.R0 <= 1:
			fmt.Fprintf(w, "# With %s, R0 is %.4g: cases decline without any immunity.\n", values, *facts.R0)
		default:
			fmt.Fprintf(w, "# With %s, R0 is %.4g and the herd-immunity threshold is %.1f%%.\n", values, *facts.R0, 100**facts.HerdImmunity)
		}
	})
}

func listModels(cmd *cobra.Command) error {
	var all []modelFacts
	for _, name := range metapop.BuiltinNames() {
		facts, err := describeModel(name, yamlfile.Map())
		if err != nil {
			return err
		}
		all = append(all, facts)
	}
	return printResult(cmd, map[string][]modelFacts{"models": all}, func(w io.Writer) {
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
