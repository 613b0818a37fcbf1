package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

// released-usage.txt lists every command and flag that has been released. Add lines to it, and never take one out.
func TestEveryReleasedCommandAndFlagStays(t *testing.T) {
	record := testenv.Must(os.ReadFile("testdata/released-usage.txt"))
	for line := range strings.Lines(string(record)) {
		path, flag, _ := strings.Cut(strings.TrimSpace(line), " --")
		cmd, rest, err := newRootCommand().Find(strings.Fields(path)[1:])
		if err != nil || len(rest) > 0 {
			t.Errorf("the command %s is gone", path)
			continue
		}
		if flag == "" {
			continue
		}
		name, takesValue := strings.CutSuffix(flag, " VALUE")
		switch found := cmd.Flag(name); {
		case found == nil:
			t.Errorf("%s --%s is gone", path, name)
		case takesValue != (found.NoOptDefVal == ""):
			t.Errorf("%s --%s has changed whether it takes a value", path, name)
		}
	}
}
