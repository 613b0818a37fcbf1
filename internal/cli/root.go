// Package cli is the pendolo command line: flags, help and printing. Results go to stdout; progress, warnings and
// errors go to stderr.
//
// commands.go lists the commands. Each has a file of its own, which builds a request from the flags, makes one call
// into its package under internal/command, has the page drawn, and prints. root.go runs a command line and chooses
// the exit status. flags.go and scenario.go lay flags over a scenario file. output.go prints results, and console.go
// warnings and errors, with their options spelled as flags. All of it passes through terminal.go.
// help.go and usage.go explain how a command is used.
package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/version"
)

const (
	exitDone        = 0
	exitFailure     = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// Run carries out a command line and returns its exit status. The first Ctrl-C or SIGTERM asks the command
// to stop, and a second ends the process at once.
func Run(args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	return execute(ctx, args, stdout, stderr)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	started := false
	prepare(root, &started)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(&escaper{out: stdout})
	root.SetErr(&escaper{out: stderr})
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	status := exitFailure
	message := console{cmd}.message(err)
	switch {
	case !started:
		status = exitBadInput
		message = fmt.Sprintf("%s\nSee '%s --help'.", strings.TrimSpace(message), cmd.CommandPath())
	case ctx.Err() != nil:
		status = exitInterrupted
		if message == ctx.Err().Error() || message == context.Cause(ctx).Error() {
			message = "interrupted"
		}
	case fault.Is(err):
		status = exitBadInput
	}
	fmt.Fprintln(root.ErrOrStderr(), "pendolo:", message)
	return status
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pendolo",
		Short: "Simulate epidemics on commuting networks",
		Long: `Pendolo simulates an epidemic spreading through a commuting network, thousands of times over,
and fits and checks it against deterministic models.

Exit status: 0 done, 2 bad input or usage, 1 other failure, 130 interrupted.`,
		Example: `  pendolo run                  # the built-in Lombardy example
  pendolo init towns           # a small study to edit
  pendolo run --model sir --population 10000 --introduce I=5`,
		Version:           version.String(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.PersistentFlags().Bool("json", false, "print the headline results as one JSON object")
	addProfileFlags(root.PersistentFlags())
	root.SetFlagErrorFunc(suggestFlag)
	root.SetUsageFunc(printUsage)
	for _, group := range commands() {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	return root
}

// prepare makes every command note that its usage was good, and run under the profilers. A command that
// only groups others refuses unknown ones, where cobra would print its help and succeed.
func prepare(cmd *cobra.Command, started *bool) {
	var names []string
	for _, child := range cmd.Commands() {
		prepare(child, started)
		names = append(names, child.Name())
	}
	work := cmd.RunE
	if work == nil {
		cmd.Args = cobra.ArbitraryArgs
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fault.New(fmt.Sprintf("unknown command %q", args[0]), fault.Suggest(args[0], names))
			}
			return cmd.Help()
		}
		return
	}
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error { return explainArguments(cmd, args, check) }
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		*started = true
		return profiled(cmd.Flags(), func() error { return work(cmd, args) })
	}
}
