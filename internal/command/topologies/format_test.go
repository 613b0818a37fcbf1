package topologies

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
)

func TestACheckpointOfFormatOneStillGivesItsRanking(t *testing.T) {
	shard := filepath.Join(t.TempDir(), "shard")
	out := t.TempDir()
	if err := os.CopyFS(shard, os.DirFS(filepath.Join("testdata", "format1"))); err != nil {
		t.Fatal(err)
	}
	shards, err := checkpoint.Gather([]string{shard})
	if err != nil {
		t.Fatal(err)
	}
	merged := shards.Merge(t.Context(), results.Options{Dir: out}, func(folder *results.Folder, _ bool) error {
		summary, err := tabulate(t.Context(), command.Silent{}, folder, nil)
		return errors.Join(err, folder.Finish(summary))
	})
	got, errGot := os.ReadFile(filepath.Join(out, "ranking.csv"))
	want, errWant := os.ReadFile(filepath.Join("testdata", "format1-ranking.csv"))
	if err := errors.Join(merged, errGot, errWant); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %s (%v)", got, err)
	}
}
