package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/store/results"
)

// printResult prints the headline results: value as one JSON object under --json, and otherwise what text
// writes.
func printResult[T any](cmd *cobra.Command, value T, text func(w io.Writer)) error {
	if asJSON, _ := cmd.Flags().GetBool("json"); asJSON {
		return writeJSON(cmd.OutOrStdout(), value)
	}
	// The buffer keeps the first error of any write.
	w := bufio.NewWriter(cmd.OutOrStdout())
	text(w)
	return w.Flush()
}

// printFinished is [printResult] for a command that has written a result folder. It adds the folder's path,
// under the key "out" or as the last lines. value is a struct with at least one field.
func printFinished[T any](cmd *cobra.Command, dir string, value T, text func(w io.Writer)) error {
	return printResult(cmd, withOut[T]{value, dir}, func(w io.Writer) {
		text(w)
		fmt.Fprintf(w, "\nResults are in %s\n", dir)
		page := filepath.Join(dir, results.ReportFile)
		if _, err := os.Stat(page); err == nil {
			fmt.Fprintf(w, "Open %s for the charts\n", page)
		}
	})
}

// withOut stands in for a struct that embeds T, which Go does not allow of a type parameter.
type withOut[T any] struct {
	value T
	dir   string
}

func (o withOut[T]) MarshalJSON() ([]byte, error) {
	var object bytes.Buffer
	if err := writeJSON(&object, o.value); err != nil {
		return nil, err
	}
	object.Truncate(object.Len() - len("}\n"))
	object.WriteString(`,"out":`)
	err := writeJSON(&object, o.dir)
	return append(object.Bytes(), '}'), err
}

func writeJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
}

// outFlags say where a command writes its result folder.
type outFlags struct {
	Dir   string
	Force bool
}

func addOutFlags(cmd *cobra.Command) *outFlags {
	var out outFlags
	cmd.Flags().StringVar(&out.Dir, "out", "", "write the results to `DIR` (default: a new folder under results/)")
	cmd.Flags().BoolVar(&out.Force, "force", false, "replace the files that Pendolo wrote in --out before")
	_ = cmd.MarkFlagDirname("out") // fails only for a flag that does not exist
	return &out
}
