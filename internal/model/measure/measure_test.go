package measure

import (
	"slices"
	"testing"
)

func TestEveryNameIsReadBackAsItsMeasure(t *testing.T) {
	names := Names([]string{"S", "I"})
	if want := []string{"S", "I", "new_S", "new_I", "prevalence", "incidence"}; !slices.Equal(names, want) {
		t.Fatalf("got %v, want %v", names, want)
	}
	want := []Measure{{People, "S"}, {People, "I"}, {Entries, "S"}, {Entries, "I"}, {Kind: Prevalence}, {Kind: Incidence}}
	countsEvents := []bool{false, false, true, true, false, true}
	for i, name := range names {
		got := Parse(name)
		if got != want[i] || got.String() != name || got.CountsEvents() != countsEvents[i] {
			t.Errorf("%s is read as %+v", name, got)
		}
	}
}
