package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
)

// console is the [command.Console] of the command line. It writes to stderr.
type console struct{ cmd *cobra.Command }

func (c console) Warn(warnings ...fault.Warning) []string {
	var lines []string
	for _, warning := range warnings {
		lines = append(lines, c.respell(warning).Error())
	}
	warn(c.cmd, lines...)
	return lines
}

func (c console) Note(line string) { fmt.Fprintln(c.cmd.ErrOrStderr(), line) }

func (c console) Progress(label string, total int) command.Bar {
	return newProgress(c.cmd, label, total)
}

// folderOptions are flags whatever the command, since they may concern the one that wrote a folder.
var folderOptions = []string{"out", "force", "resume", "shard", "trajectories"}

// respell writes the options of a message as this command's user gives them. In order of choice, an option is a flag
// of the command, a key of the scenario file, or a flag of od import. Any other stays as a file spells it.
func (c console) respell(message *fault.Error) *fault.Error {
	var ofImport []string
	message = message.Respelled(func(option string) string {
		name := strings.ReplaceAll(option, "_", "-")
		switch {
		case c.cmd.Flags().Lookup(name) != nil || slices.Contains(folderOptions, name):
			return "--" + name
		case flagUsage[name] != "":
			return "the key " + option
		case c.importerHas(name):
			ofImport = append(ofImport, "--"+name)
			return "--" + name
		}
		return ""
	})
	if ofImport == nil {
		return message
	}
	return message.WithAside(`"pendolo od import" takes ` + strings.Join(ofImport, ", ") + ", and writes tables that this command reads")
}

// importerHas reports whether od import has a flag.
func (c console) importerHas(flag string) bool {
	importer, _, err := c.cmd.Root().Find([]string{"od", "import"})
	return err == nil && importer.Flags().Lookup(flag) != nil
}

// message returns the text of an error, with its options as flags.
func (c console) message(err error) string {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err.Error()
	}
	// err may wrap bad, and say more.
	return strings.Replace(err.Error(), bad.Error(), c.respell(bad).Error(), 1)
}
