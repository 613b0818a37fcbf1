package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// loadScenario loads [scenarioTree], and prints the warnings.
func loadScenario(cmd *cobra.Command, args []string) (*scenario.Scenario, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil {
		return nil, err
	}
	s, err := scenario.Load(tree, scenario.Options{})
	if err != nil {
		return nil, err
	}
	s.WarnIfUnseeded()
	console{cmd}.Warn(s.Warnings...)
	return s, nil
}

// scenarioTree lays the command's flags over the file that args name or, without one, over the built-in example.
func scenarioTree(cmd *cobra.Command, args []string) (*yamlfile.Node, error) {
	overrides, err := flagTree(cmd.Flags())
	if err != nil {
		return nil, err
	}
	if len(args) == 0 {
		return scenario.Example(overrides)
	}
	tree, err := readTree(cmd, args[0])
	if err != nil {
		return nil, err
	}
	return scenario.Override(tree, overrides), nil
}

// readTree reads a file or, for "-", the standard input.
func readTree(cmd *cobra.Command, path string) (*yamlfile.Node, error) {
	if path == "-" {
		return scenario.ReadFrom(cmd.InOrStdin())
	}
	return scenario.Read(path)
}

// flagTree turns the flags that were given into the keys that they stand for.
func flagTree(flags *pflag.FlagSet) (*yamlfile.Node, error) {
	tree := yamlfile.Map()
	var failed error
	flags.Visit(func(flag *pflag.Flag) {
		if flag.Annotations[overrideAnnotation] == nil {
			return
		}
		key := strings.ReplaceAll(flag.Name, "-", "_")
		value := yamlfile.Scalar(flag.Value.String()).From("--" + flag.Name)
		repeated, _ := flags.GetStringArray(flag.Name) // nil for a flag that does not repeat
		var err error
		switch flag.Name {
		case "set":
			key = "parameters"
			value, err = setTree(repeated)
		case "introduce":
			value, err = introduceTree(repeated)
		}
		failed = cmp.Or(failed, err)
		if err == nil {
			tree = tree.With(key, value)
		}
	})
	return tree, failed
}

func setTree(settings []string) (*yamlfile.Node, error) {
	tree := yamlfile.Map()
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if !ok {
			return nil, fault.At("--set "+setting, 0, "the value is missing", "write NAME=VALUE, such as r0=2.5")
		}
		tree = tree.With(strings.TrimSpace(name), yamlfile.Scalar(strings.TrimSpace(value)).From("--set "+setting))
	}
	return tree, nil
}

// introduction matches from the right, since a place's name may hold any character.
var introduction = regexp.MustCompile(`^(?:(?P<place>.+):)?(?P<compartment>[^:=@]+)=(?P<count>[^:=@]+)(?:@(?P<day>[^:=@]+))?$`)

func introduceTree(introductions []string) (*yamlfile.Node, error) {
	var items []*yamlfile.Node
	for _, text := range introductions {
		match := introduction.FindStringSubmatch(text)
		if match == nil {
			return nil, fault.At("--introduce", 0, fmt.Sprintf("cannot read %q", text),
				"write PLACE:COMPARTMENT=COUNT[@DAY], such as Milano:I=10, or I=10 for a single place")
		}
		item := yamlfile.Map()
		for i, key := range introduction.SubexpNames() {
			part := strings.TrimSpace(match[i])
			switch {
			case key == "" || part == "": // the whole match, or a part that is left out
			case key == "place":
				item = item.With(key, yamlfile.Text(part))
			default:
				item = item.With(key, yamlfile.Scalar(part))
			}
		}
		items = append(items, item.From("--introduce "+text))
	}
	return yamlfile.List(items...), nil
}
