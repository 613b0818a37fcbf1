package run

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

// resume goes on with the test scenario in dir, as a program with the given version of the engine would.
func resume(t *testing.T, dir, changes, engine string) error {
	batch := command.Batch{Dir: dir, Resume: true}
	task := prepare(t, changes).Task(batch)
	task.Manifest.Work.Identity[results.EngineVersion] = engine
	_, err := task.Run(t.Context(), command.Silent{}, batch)
	return err
}

func refused(t *testing.T, err error, words string) {
	t.Helper()
	if !fault.Is(err) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want a refusal with %q", err, words)
	}
}

func TestAnotherEnginesEnsembleResumesButDoesNotGrow(t *testing.T) {
	const fixture = "testdata/format1"
	dir := t.TempDir()
	testenv.NoError(t, os.CopyFS(dir, os.DirFS(fixture)))
	refused(t, resume(t, dir, "runs=5", "99"), "use what is finished with `runs` 4")
	refused(t, resume(t, dir, "runs=3", "99"), "ask for 4 or more")
	refused(t, resume(t, dir, "seed=2", "99"), "changed since")
	sameFiles(t, dir, fixture, "*.*")

	testenv.NoError(t, resume(t, dir, "trajectories=true", "99"))
	sameFiles(t, dir, fixture, "*.csv")
	m := testenv.Must(results.ReadFinished(dir))
	if engine := m.Work.Identity[results.EngineVersion]; engine != "1" || !results.HasTable(dir, "trajectories") {
		t.Errorf("the folder has engine version %s, and the files %q", engine, m.Files)
	}
}

func TestAnotherEnginesUnfinishedEnsembleGivesItsFirstRealizations(t *testing.T) {
	dir := t.TempDir()
	want := t.TempDir()
	testenv.NoError(t, resume(t, want, "runs=3", "old"))
	testenv.NoError(t, resume(t, dir, "runs=6", "old"))
	path := filepath.Join(dir, results.ManifestFile)
	unfinished := strings.Replace(string(testenv.Must(os.ReadFile(path))), `"complete": true`, `"complete": false`, 1)
	testenv.NoError(t, os.WriteFile(path, []byte(unfinished), 0o666))

	refused(t, resume(t, dir, "runs=9", "new"), "`runs` 6")
	testenv.NoError(t, resume(t, dir, "runs=3", "new"))
	sameFiles(t, dir, want, "*.csv")
}
