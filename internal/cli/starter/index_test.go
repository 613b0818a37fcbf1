package starter

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the table in docs/keys.md")

const (
	indexPage   = "../../../docs/keys.md"
	indexHeader = "| key | stands in | meaning |\n|---|---|---|\n"
)

// indexOfKeys returns a row for each meaning of each key, with the keys or the kinds of file that hold it.
func indexOfKeys() string {
	holders := map[[2]string][]string{}
	inScenario := FileKinds()[0].keys.Names()
	for i, kind := range FileKinds() {
		for _, entry := range kind.keys.Entries() {
			path := append(slices.DeleteFunc(slices.Clone(entry.Within), func(name string) bool { return name == "*" }), entry.Name)
			key := [2]string{entry.Name, entry.Help}
			holder := kind.Name
			if len(path) > 1 {
				holder = "`" + path[len(path)-2] + "`"
			}
			// Other files take a scenario's keys too, and an experiment's scenarios repeat them.
			borrowed := i > 0 && len(path) == 1 && slices.Contains(inScenario, entry.Name) || holder == "`scenarios`"
			repeated := borrowed && slices.Contains(holders[key], "scenario") || holder == "`model`"
			if !repeated && !slices.Contains(holders[key], holder) {
				holders[key] = append(holders[key], holder)
			}
		}
	}
	var table strings.Builder
	for _, key := range slices.SortedFunc(maps.Keys(holders), func(a, b [2]string) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }) {
		fmt.Fprintf(&table, "| `%s` | %s | %s |\n", key[0], strings.Join(holders[key], ", "), strings.ReplaceAll(key[1], "|", `\|`))
	}
	return table.String()
}

func TestTheManualsIndexHasEveryKey(t *testing.T) {
	page := strings.ReplaceAll(string(testenv.Must(os.ReadFile(indexPage))), "\r", "")
	introduction, table, _ := strings.Cut(page, indexHeader)
	if *update {
		testenv.NoError(t, os.WriteFile(indexPage, []byte(introduction+indexHeader+indexOfKeys()), 0o600))
	} else if table != indexOfKeys() {
		t.Error("docs/keys.md is out of date: run go test ./internal/cli/starter -update")
	}
}
