package compat

import (
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/stochastic"
)

// retired are the headline figures of release 1 that a page no longer shows, because they misled.
var retired = map[string][]string{
	"compare": {"Peak day of the solution"},
}

func TestTheReportOfEveryKindOfFolderHasTheSameFigures(t *testing.T) {
	unpack(t)
	for _, folder := range testenv.Must(os.ReadDir("finished")) {
		kind := folder.Name()
		t.Run(kind, func(t *testing.T) {
			pendolo(t, "report finished/"+kind)
			page := html.UnescapeString(read(filepath.Join("finished", kind, "report.html")))
			for line := range strings.Lines(read(filepath.Join("expected", kind+"-headlines.txt"))) {
				label, value, _ := strings.Cut(strings.TrimSpace(line), "\t")
				if !strings.Contains(page, value) && !slices.Contains(retired[kind], label) {
					t.Errorf("the page lacks %s: %s", label, value)
				}
			}
		})
	}
}

func TestExportsHaveTheSameNumbers(t *testing.T) {
	unpack(t)
	pendolo(t, "export finished/run --to geojson --to spread --out exported")
	sameTables(t, "exported", "expected/export")

	type collection struct {
		Features []struct{ Properties map[string]json.RawMessage }
	}
	var got, want collection
	testenv.NoError(t, json.Unmarshal([]byte(read("exported/places.geojson")), &got))
	testenv.NoError(t, json.Unmarshal([]byte(read("expected/export/places.geojson")), &want))
	if len(got.Features) != len(want.Features) {
		t.Fatalf("got %d places, want %d", len(got.Features), len(want.Features))
	}
	for i, place := range want.Features {
		for name, value := range place.Properties {
			if !slices.Equal(got.Features[i].Properties[name], value) {
				t.Errorf("place %d has %s %s, want %s", i, name, got.Features[i].Properties[name], value)
			}
		}
	}
}

func TestShardsMergeIntoTheSameTables(t *testing.T) {
	unpack(t)
	for _, kind := range []string{"run", "experiment", "topologies", "topologies-stochastic"} {
		t.Run(kind, func(t *testing.T) {
			pendolo(t, "merge shards/"+kind+"-1 shards/"+kind+"-2 --no-report --out "+kind)
			if kind == "topologies-stochastic" {
				// Its finalists are scored again by this release's engine, whose draws differ. The winner is a clear one.
				const winner = "\n1,best,1,xoxx,175,"
				stored := filepath.Join("finished", kind, "best.csv")
				if got := read(filepath.Join(kind, "best.csv")); !strings.Contains(got, winner) || !strings.Contains(read(stored), winner) {
					t.Errorf("the winner has changed:\n%s", got)
				}
				testenv.NoError(t, os.Remove(stored))
			}
			sameTables(t, kind, "finished/"+kind)
		})
	}
}

// The interrupted run holds 20 realizations.
func TestAnInterruptedRunFinishesWithWhatItHolds(t *testing.T) {
	unpack(t)
	pendolo(t, "run run.yaml --runs 20 --steps-per-day 1440 --no-report --resume --out unfinished/run")
	sameTables(t, "unfinished/run", "expected/unfinished-run")
}

func TestRealizationsAreAddedOnlyByTheSameEngineVersion(t *testing.T) {
	unpack(t)
	for folder, line := range map[string]string{
		"unfinished/run":                 "run run.yaml --runs 21 --steps-per-day 1440 --out unfinished/run",
		"unfinished/experiment/baseline": "experiment experiment.yaml --runs 40 --steps-per-day 1440 --out unfinished/experiment",
		"finished/run":                   "run run.yaml --runs 5 --out finished/run",
	} {
		checkpoint := filepath.Join(folder, "checkpoint.bin")
		before := read(checkpoint)
		status, messages := try(line + " --no-report --resume")
		if stochastic.Version == 1 {
			if status != 0 || len(read(checkpoint)) <= len(before) {
				t.Errorf("%s: status %d, and no realization was added\n%s", folder, status, messages)
			}
			continue
		}
		if status != 2 || !strings.Contains(messages, "engine version") || read(checkpoint) != before {
			t.Errorf("%s: status %d, want a refusal that leaves the checkpoint\n%s", folder, status, messages)
		}
	}
}

func TestStoredScenariosStillRun(t *testing.T) {
	unpack(t)
	pendolo(t, "solve finished/solve/resolved.yaml --no-report --out solved")
	sameTables(t, "solved", "finished/solve")
	for _, line := range []string{
		"run finished/run/resolved.yaml",
		"experiment finished/experiment/resolved.yaml",
		"topologies finished/topologies/resolved.yaml",
		"run finished/fit/scenario.yaml --runs 2",
		"run finished/abc/scenario.yaml --runs 2",
		"fit fit.yaml",
		"fit abc.yaml",
	} {
		pendolo(t, line+" --no-report")
	}
}
