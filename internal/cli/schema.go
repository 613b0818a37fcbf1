package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/cli/starter"
)

func newSchemaCommand() *cobra.Command {
	kinds := starter.FileKindNames()
	return &cobra.Command{
		Use:   "schema [" + strings.Join(kinds, "|") + "]",
		Short: "Print the JSON Schema with which an editor completes and checks keys",
		Long: `Schema prints every key of a kind of file, with its type and meaning, as a JSON Schema. The default
kind is scenario. Save it beside your file, and start the file with this line:

  # yaml-language-server: $schema=scenario.schema.json

The files that "pendolo init" writes have both already.`,
		Example: `  pendolo schema > scenario.schema.json
  pendolo schema model > model.schema.json`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: kinds,
		RunE: func(cmd *cobra.Command, args []string) error {
			kind, err := starter.FindFileKind(append(args, kinds[0])[0])
			if err != nil {
				return err
			}
			document := json.RawMessage(kind.Schema())
			return printResult(cmd, document, func(w io.Writer) { fmt.Fprintf(w, "%s", document) })
		},
	}
}
