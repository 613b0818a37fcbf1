package topologies

import (
	"slices"
	"testing"
)

func TestARunnerUpThatIsARuleIsListedOnce(t *testing.T) {
	biggest := Entry{Topology: "ox"}
	r := Result{Best: []Entry{{Topology: "xo"}, biggest}, BiggestFirst: &biggest, Open: Entry{Topology: "oo"}}
	labels, entries := r.Finalists()
	if want := []string{"Rank 1", "Rank 2, biggest first", "All open"}; !slices.Equal(labels, want) || len(entries) != len(want) {
		t.Errorf("got %q with %d entries, want %q", labels, len(entries), want)
	}
}
