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
		lines = append(lines, warning.Respelled(c.spell).Error())
	}
	warn(c.cmd, lines...)
	return lines
}

func (c console) Note(line string) { fmt.Fprintln(c.cmd.ErrOrStderr(), line) }

func (c console) Progress(label string, total int) command.Bar {
	return newProgress(c.cmd, label, total)
}

// spell writes an option as the command's flag. An option of the network's tables that this command lacks is
// written as that of od import. Any other stays as it is, which is how a file spells it.
func (c console) spell(option string) string {
	name := strings.ReplaceAll(option, "_", "-")
	// These may concern the command that wrote a folder, and not the one that reads it.
	ofFolders := []string{"out", "force", "resume", "shard", "trajectories"}
	if c.cmd.Flags().Lookup(name) != nil || slices.Contains(ofFolders, name) {
		return "--" + name
	}
	importer, _, err := c.cmd.Root().Find([]string{"od", "import"})
	if err == nil && importer.Flags().Lookup(name) != nil {
		return "pendolo od import --" + name
	}
	return ""
}

// message returns the text of an error, with its options as flags.
func (c console) message(err error) string {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err.Error()
	}
	// err may wrap bad, and say more.
	return strings.Replace(err.Error(), bad.Error(), bad.Respelled(c.spell).Error(), 1)
}
