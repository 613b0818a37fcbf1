package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
)

// explainArguments words a wrong number of arguments, which is all that commands have cobra check.
func explainArguments(cmd *cobra.Command, args []string, check cobra.PositionalArgs) error {
	if check(cmd, args) == nil {
		return nil
	}
	cause := "an argument is missing"
	for n := range args {
		if check(cmd, args[:n]) == nil {
			cause = fmt.Sprintf("the argument %q is one too many", args[n])
		}
	}
	return fault.New(cause, "write "+cmd.UseLine())
}

// suggestFlag adds to the refusal of an unknown flag what was probably meant.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if cmd.HasSubCommands() && cmd.Flags().NArg() > 0 {
		return cmd.RunE(cmd, cmd.Flags().Args())
	}
	name := strings.ReplaceAll(unknown.GetSpecifiedName(), "-", "_")
	if cmd.Flags().Lookup("set") != nil && isBuiltinParameter(name) {
		return fmt.Errorf("%w; for a parameter, write --set %s=VALUE", err, name)
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if nearest, ok := fault.Nearest(unknown.GetSpecifiedName(), names); ok {
		return fmt.Errorf("%w; did you mean --%s?", err, nearest)
	}
	return err
}

func isBuiltinParameter(name string) bool {
	return slices.ContainsFunc(metapop.BuiltinNames(), func(builtin string) bool {
		model, err := metapop.Builtin(builtin)
		return err == nil && model.HasParameter(name)
	})
}
