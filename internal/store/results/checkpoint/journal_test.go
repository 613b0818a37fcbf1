package checkpoint

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

func payload(unit int) []byte { return bytes.Repeat([]byte{byte(unit)}, 3*unit) }

// written returns a checkpoint file in which the units 2, 0 and 3 of 5 are finished, and its work.
func written(t *testing.T) ([]byte, *results.Work) {
	work := &results.Work{Identity: map[string]string{"seed": "1"}, Units: 5}
	folder, err := results.Create(results.Options{Dir: t.TempDir()}, results.Manifest{Work: work})
	testenv.NoError(t, err)
	defer folder.Close()
	j, err := Open(folder, []byte(`"plan"`))
	testenv.NoError(t, err)
	for _, unit := range []int{2, 0, 3} {
		testenv.NoError(t, j.Append(unit, payload(unit)))
	}
	if j.Append(2, nil) == nil || j.Append(5, nil) == nil {
		t.Error("a repeated or foreign unit was taken")
	}
	testenv.NoError(t, j.Close())
	content, err := os.ReadFile(filepath.Join(folder.Dir, results.CheckpointFile))
	testenv.NoError(t, err)
	return content, work
}

func reopen(t *testing.T, dir string, content []byte, work *results.Work) (*Journal, error) {
	path := filepath.Join(dir, results.CheckpointFile)
	testenv.NoError(t, os.WriteFile(path, content, 0o666))
	return open(path, work, os.O_RDWR)
}

func TestAKillAtAnyByteCostsOnlyTheUnfinishedRecord(t *testing.T) {
	content, work := written(t)
	ends := []int{len(content) - 2*frameSize - len(payload(3)), len(content) - frameSize - len(payload(3)), len(content)}
	start := ends[0] - frameSize - len(payload(2))
	dir := t.TempDir()
	// Nothing was committed before the kill.
	copy(content, preamble(int64(start)))
	for size := start; size <= len(content); size++ {
		j, err := reopen(t, dir, content[:size], work)
		testenv.NoError(t, err)
		if whole, _ := slices.BinarySearch(ends, size+1); j.Count() != whole || string(j.Plan()) != `"plan"` {
			t.Fatalf("%d of %d bytes: %d units, want %d; plan %s", size, len(content), j.Count(), whole, j.Plan())
		}
		for _, unit := range j.Missing() {
			testenv.NoError(t, j.Append(unit, payload(unit)))
		}
		testenv.NoError(t, j.Close())
		j, err = open(filepath.Join(dir, results.CheckpointFile), work, os.O_RDONLY)
		testenv.NoError(t, err)
		for unit := range work.Units {
			if got, err := j.Read(unit); err != nil || !bytes.Equal(got, payload(unit)) {
				t.Fatalf("%d bytes: unit %d is %v, %v", size, unit, got, err)
			}
		}
		testenv.NoError(t, j.Close())
	}
}

func TestAnyChangeToCommittedBytesIsRefused(t *testing.T) {
	content, work := written(t)
	dir := t.TempDir()
	for i := range content {
		flipped := slices.Clone(content)
		flipped[i] ^= 1 << (i % 8)
		for _, bad := range [][]byte{flipped, content[:i]} {
			if _, err := reopen(t, dir, bad, work); !fault.Is(err) || !strings.Contains(err.Error(), "damaged") {
				t.Fatalf("byte %d of %d: got %v", i, len(bad), err)
			}
		}
	}
}

func TestOtherWorkIsRefused(t *testing.T) {
	content, work := written(t)
	for words, other := range map[string]results.Work{
		"differs in seed":     {Identity: map[string]string{"seed": "2"}, Units: 5},
		"differs in shard":    {Identity: work.Identity, Units: 5, Shard: results.Shard{K: 1, N: 2}},
		"goes up to number 4": {Identity: work.Identity, Units: 3},
	} {
		if _, err := reopen(t, t.TempDir(), content, &other); !fault.Is(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
