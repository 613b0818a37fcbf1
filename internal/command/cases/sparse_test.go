package cases_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/testenv"
)

// analyses returns the summary as JSON, or the reason that there is none, of each method.
func analyses(t *testing.T, counts []int) map[string]string {
	t.Helper()
	text := "date,cases\n"
	for day, count := range counts {
		text += fmt.Sprintf("%s,%d\n", time.Date(2020, time.March, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), count)
	}
	path := filepath.Join(t.TempDir(), "cases.csv")
	testenv.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	selected := testenv.Must(testenv.Must(series.Open(path, series.Options{})).Select(series.Query{}))
	generation := cases.Generation{Family: "lognormal", Mean: 4.7, SD: 2.9}
	methods := map[string]cases.Analysis{"cases": cases.CurveOptions{Window: 7}}
	for _, method := range []string{"growth", "ml"} {
		methods[method] = cases.R0Options{Method: method, Conventions: "textbook", Generation: generation}
	}
	for _, method := range []string{"cori", "loglinear"} {
		methods[method] = cases.RtOptions{Method: method, Window: 5, Generation: generation, PriorMean: 5, PriorSD: 5, Duration: 15, Active: "cases"}
	}
	all := map[string]string{}
	for method, analysis := range methods {
		summary, err := cases.Analyse(analysis, selected)
		if fault.Is(err) {
			all[method] = err.Error()
			continue
		}
		testenv.NoError(t, err)
		all[method] = string(testenv.Must(json.Marshal(summary)))
	}
	return all
}

func TestAwkwardSeriesGiveAnEstimateOrTheReason(t *testing.T) {
	for _, c := range []struct {
		counts []int
		want   map[string]string
	}{
		{[]int{0, 3, 2, 6, 9, 8, 15, 20}, map[string]string{"growth": `"r0":`, "ml": "no earlier case can have caused those of 2020-03-02", "cori": `"rt":`, "loglinear": `"rt":`}},
		{slices.Concat([]int{1}, make([]int, 30), []int{1}), map[string]string{
			"growth": "the estimate rests on 2 cases", "ml": `"r0":1`, "cori": "days have no estimate", "loglinear": "a day without active cases"}},
		{make([]int, 9), map[string]string{"cases": `"cases":0`, "growth": "there are no cases", "ml": "there are no cases", "cori": "there are no cases"}},
		{[]int{0, 0, 0, 5}, map[string]string{"growth": "no finite growth rate", "ml": "no case comes early enough", "cori": "needs at least 6 days"}},
	} {
		got := analyses(t, c.counts)
		for method, want := range c.want {
			if !strings.Contains(got[method], want) {
				t.Errorf("%s of %v: got %s, want %q", method, c.counts, got[method], want)
			}
		}
	}
}

func TestNoSeriesGivesANumberThatJSONCannotHold(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		got := analyses(t, rapid.SliceOfN(rapid.SampledFrom([]int{0, 0, 0, 1, -4, 7, 1e9}), 1, 12).Draw(r, "counts"))
		if len(got) != 5 || t.Failed() {
			r.Fatal(got)
		}
	})
}
