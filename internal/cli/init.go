package cli

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/cli/starter"
)

func newInitCommand() *cobra.Command {
	var out outFlags
	var list bool
	cmd := &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Copy an example study into a new folder",
		Long:  "Copy an example study into a new folder. The default, " + starter.Default + ", runs at once and needs no download.",
		Example: `  pendolo init
  pendolo init --list
  pendolo init towns --out my-study`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: starter.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if list {
				return listExamples(cmd)
			}
			return copyExample(cmd, append(args, starter.Default)[0], out)
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the examples, and copy none")
	cmd.Flags().StringVar(&out.Dir, "out", "", "write the files to `DIR` (default: the example's name)")
	cmd.Flags().BoolVar(&out.Force, "force", false, "replace files of the same names")
	return cmd
}

func listExamples(cmd *cobra.Command) error {
	var all []starter.Example
	for _, name := range starter.Names() {
		example, err := starter.Find(name)
		if err != nil {
			return err
		}
		all = append(all, example)
	}
	return printResult(cmd, map[string][]starter.Example{"examples": all}, func(w io.Writer) {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		for _, example := range all {
			fmt.Fprintf(table, "%s\t%s\n", example.Name, example.About)
		}
		_ = table.Flush() // w keeps the error
	})
}

func copyExample(cmd *cobra.Command, name string, out outFlags) error {
	example, err := starter.Find(name)
	if err != nil {
		return err
	}
	result := struct {
		starter.Example
		Folder  string   `json:"out"`
		Schemas []string `json:"schemas"`
	}{Example: example, Folder: cmp.Or(out.Dir, name)}
	if result.Schemas, err = example.Copy(result.Folder, out.Force); err != nil {
		return err
	}
	return printResult(cmd, result, func(w io.Writer) {
		for _, file := range example.Files {
			fmt.Fprintln(w, "Wrote", filepath.Join(result.Folder, file))
		}
		for _, file := range result.Schemas {
			fmt.Fprintf(w, "Wrote %s, with which an editor completes and checks the keys\n", filepath.Join(result.Folder, file))
		}
		fmt.Fprintf(w, "\n%s\nTo go on, from inside %s:\n\n%s\n", example.About, result.Folder, example.Guide)
	})
}
