package results

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
)

func refused(t *testing.T, err error, words string) {
	t.Helper()
	if !fault.Is(err) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want a refusal with %q", err, words)
	}
}

// finished writes a folder that holds the given files.
func finished(t *testing.T, options Options, m Manifest, names ...string) string {
	t.Helper()
	folder, err := Create(options, m)
	testenv.NoError(t, err)
	for _, name := range names {
		testenv.NoError(t, folder.WriteFile(name, Bytes([]byte("ours"))))
	}
	testenv.NoError(t, errors.Join(folder.Finish(nil), folder.Close()))
	return folder.Dir
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	var got []string
	testenv.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.Contains(name, stateDir) {
			got = append(got, name)
		}
		return err
	}))
	if !slices.Equal(got, want) {
		t.Fatalf("the folder holds %q, want %q", got, want)
	}
}

func usersFile(t *testing.T, path ...string) string {
	t.Helper()
	name := filepath.Join(path...)
	testenv.NoError(t, os.WriteFile(name, []byte("theirs"), 0o666))
	return name
}

func TestFoldersWithoutANameAreNewOnesUnderResults(t *testing.T) {
	t.Chdir(t.TempDir())
	a := finished(t, Options{}, Manifest{Command: "run"})
	b := finished(t, Options{}, Manifest{Command: "run"})
	if a == b || filepath.Dir(a) != "results" || filepath.Dir(b) != "results" {
		t.Errorf("folders %s and %s", a, b)
	}
}

func TestForceDeletesOnlyWhatPendoloWrote(t *testing.T) {
	dir := t.TempDir()
	folder, err := Create(Options{Dir: dir}, Manifest{Resolved: []byte("days: 3\n")})
	testenv.NoError(t, err)
	sub, err := folder.Sub("baseline", Manifest{})
	testenv.NoError(t, err)
	testenv.NoError(t, errors.Join(sub.WriteFile("a.csv", Bytes(nil)), sub.Finish(nil), sub.Close(), folder.Finish(nil),
		WriteFile(dir, "figures/a.svg", Bytes(nil)), folder.Close()))
	usersFile(t, dir, "notes.txt")
	usersFile(t, dir, "baseline", "plot.R")

	_, err = Create(Options{Dir: dir}, Manifest{})
	refused(t, err, "not empty")
	finished(t, Options{Dir: dir, Force: true}, Manifest{}, "b.csv")
	wantFiles(t, dir, "b.csv", "baseline/plot.R", "manifest.json", "notes.txt")
}

func TestForceLeavesTheOldResultsUntilTheNewAreFinished(t *testing.T) {
	dir := t.TempDir()
	write := func(options Options, content string, finish bool) {
		folder := testenv.Must(Create(options, Manifest{Command: content}))
		sub := testenv.Must(folder.Sub("baseline", Manifest{Command: content}))
		testenv.NoError(t, errors.Join(sub.WriteFile("a.csv", Bytes([]byte(content))), sub.Finish(nil), sub.Close(),
			folder.WriteFile("figures/"+content+".svg", Bytes(nil))))
		if finish {
			testenv.NoError(t, folder.Finish(nil))
		}
		testenv.NoError(t, folder.Close())
	}
	holds := func(content string) {
		t.Helper()
		wantFiles(t, dir, "baseline/a.csv", "baseline/manifest.json", "baseline/plot.R", "figures/"+content+".svg", "manifest.json")
		table := testenv.Must(os.ReadFile(filepath.Join(dir, "baseline", "a.csv")))
		if m := testenv.Must(ReadFinished(dir)); m.Command != content || string(table) != content || exists(filepath.Join(dir, replacedDir)) {
			t.Fatalf("the folder is of %q, and its table of %q; want only %q", m.Command, table, content)
		}
	}
	write(Options{Dir: dir}, "old", true)
	usersFile(t, dir, "baseline", "plot.R")
	write(Options{Dir: dir, Force: true}, "refused", false)
	holds("old")
	write(Options{Dir: dir, Force: true}, "new", true)
	holds("new")
}

func TestUnfinishedWorkThatIsKeptReplacesTheOldResults(t *testing.T) {
	dir := finished(t, Options{Dir: t.TempDir()}, Manifest{}, "old.csv")
	for _, started := range []bool{false, true} {
		folder := testenv.Must(Create(Options{Dir: dir, Force: true}, Manifest{Work: &Work{Units: 1}}))
		want := []string{"manifest.json", "old.csv"}
		if started {
			testenv.NoError(t, folder.WriteFile(CheckpointFile, Bytes(nil)))
			want = []string{CheckpointFile, "manifest.json"}
		}
		if kept := testenv.Must(folder.KeepUnfinished()); kept != started {
			t.Errorf("started %v, kept %v", started, kept)
		}
		testenv.NoError(t, folder.Close())
		wantFiles(t, dir, want...)
	}
}

func TestAFileSystemWithoutLocksIsTolerated(t *testing.T) {
	defer func(old func(*flock.Flock) (bool, error)) { tryLock = old }(tryLock)
	for failure, tolerated := range map[syscall.Errno]bool{syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EIO: false} {
		tryLock = func(*flock.Flock) (bool, error) { return false, failure }
		folder, err := Create(Options{Dir: t.TempDir()}, Manifest{})
		if err == nil {
			err = errors.Join(folder.Finish(nil), folder.Close())
		}
		if (err == nil) != tolerated {
			t.Errorf("%v: got %v", failure, err)
		}
	}
}

func TestTheManifestHoldsAnyTextOfTheScenario(t *testing.T) {
	for _, about := range []string{"pasted\vtext", "\x1b[31m\a", "\x7f\u0085\U000e0001", "\x00", "a\u00a0\"b\"\\", "1e3"} {
		resolved := yamlfile.Map().With("about", yamlfile.Text(about)).With(about, yamlfile.Number(1)).YAML()
		m := testenv.Must(ReadFinished(finished(t, Options{Dir: t.TempDir()}, Manifest{Resolved: resolved})))
		var keys map[string]json.RawMessage
		var got string
		testenv.NoError(t, json.Unmarshal(m.Scenario, &keys))
		if err := json.Unmarshal(keys["about"], &got); err != nil || got != about || keys[about] == nil {
			t.Errorf("%q became %s (%v)", about, m.Scenario, err)
		}
	}
}

func TestOnlyProcessorFamiliesMakePlatformsDiffer(t *testing.T) {
	for platforms, differ := range map[string]bool{"": false, "linux/arm64 darwin/arm64": false, "linux/amd64 linux/amd64+fma": true, "linux/amd64 linux/arm64": true} {
		m := Manifest{Platforms: strings.Fields(platforms)}
		if warning := m.PlatformWarning(); (warning != nil) != differ {
			t.Errorf("%q: got %v", platforms, warning)
		}
	}
}

func TestAFolderCopiedWithoutHiddenFilesStillKnowsItsOwn(t *testing.T) {
	dir := finished(t, Options{Dir: t.TempDir()}, Manifest{}, "a.csv")
	testenv.NoError(t, os.RemoveAll(filepath.Join(dir, stateDir)))
	finished(t, Options{Dir: dir, Force: true}, Manifest{}, "b.csv")
	wantFiles(t, dir, "b.csv", "manifest.json")
}

func TestAUsersFileUnderOneOfOurNamesIsNeverReplaced(t *testing.T) {
	dir := t.TempDir()
	theirs := usersFile(t, dir, "places.csv")
	_, err := Create(Options{Dir: dir, Force: true, Files: []string{"places.csv"}}, Manifest{})
	refused(t, err, "did not write this")

	folder, err := Create(Options{Dir: dir, Force: true}, Manifest{})
	testenv.NoError(t, err)
	refused(t, folder.WriteFile("places.csv", Bytes(nil)), "did not write this")
	testenv.NoError(t, folder.Close())
	wantFiles(t, dir, "places.csv")
	if text, _ := os.ReadFile(theirs); string(text) != "theirs" {
		t.Errorf("the file now holds %q", text)
	}
}

func TestForceDoesNotDeleteAnInput(t *testing.T) {
	dir := finished(t, Options{Dir: t.TempDir()}, Manifest{}, "nodes.csv")
	_, err := Create(Options{Dir: dir, Force: true}, Manifest{Inputs: Inputs(filepath.Join(dir, "nodes.csv"))})
	refused(t, err, "this input is among the results")
}

func TestALedgerCannotNameFilesOutsideTheFolder(t *testing.T) {
	parent := t.TempDir()
	theirs := usersFile(t, parent, "thesis.tex")
	dir := finished(t, Options{Dir: filepath.Join(parent, "out")}, Manifest{})
	testenv.NoError(t, writeLedger(dir, []string{ManifestFile, "../thesis.tex", theirs, "../"}))
	finished(t, Options{Dir: dir, Force: true}, Manifest{})
	wantFiles(t, parent, "out/manifest.json", "thesis.tex")
}

func TestAFileThatFailsHalfwayDoesNotAppear(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	folder, err := Create(Options{Dir: dir}, Manifest{})
	testenv.NoError(t, err)
	full := errors.New("no space")
	err = folder.WriteFile("a.csv", func(w io.Writer) error {
		return errors.Join(Bytes(make([]byte, 1<<20))(w), full)
	})
	if !errors.Is(err, full) {
		t.Fatalf("got %v", err)
	}
	wantFiles(t, dir, "manifest.json")
	testenv.NoError(t, folder.Close())
	if exists(dir) {
		t.Error("a folder without results was left behind")
	}
}

func TestAFolderInUseIsRefused(t *testing.T) {
	dir := t.TempDir()
	folder, err := Create(Options{Dir: dir}, Manifest{})
	testenv.NoError(t, err)
	defer folder.Close()
	_, err = Create(Options{Dir: dir, Force: true}, Manifest{})
	refused(t, err, "another Pendolo process")
	_, err = Open(dir)
	refused(t, err, "another Pendolo process")
}

func TestResumingNamesWhatChanged(t *testing.T) {
	job := func(seed string, shard Shard) Manifest {
		return Manifest{Command: "run", Work: &Work{map[string]string{"seed": seed, "network": "n"}, 5, shard}}
	}
	options := Options{Dir: t.TempDir(), Resume: true}
	finished(t, options, job("1", Shard{}), CheckpointFile, "old.csv")
	refused(t, Check(options, job("2", Shard{})), "started: seed;")
	refused(t, Check(options, job("1", Shard{1, 2})), "without `shard`")
	refused(t, Check(options, Manifest{Command: "solve"}), `results of "run"`)

	folder, err := Create(options, job("1", Shard{}))
	testenv.NoError(t, err)
	testenv.NoError(t, folder.Close())
	wantFiles(t, options.Dir, CheckpointFile, "manifest.json", "old.csv")
	finished(t, options, job("1", Shard{}), "new.csv")
	wantFiles(t, options.Dir, CheckpointFile, "manifest.json", "new.csv")
}

func TestTheManifestHashesInputsAndHoldsTheScenario(t *testing.T) {
	input := usersFile(t, t.TempDir(), "nodes.csv")
	testenv.NoError(t, os.WriteFile(input, []byte("abc"), 0o666))
	m, err := ReadFinished(finished(t, Options{Dir: t.TempDir()}, Manifest{Inputs: Inputs(input, "", input), Resolved: []byte("place: \"015146\"\n")}))
	testenv.NoError(t, err)
	const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2
	if !slices.Equal(m.Inputs, []Input{{input, abc}}) || !strings.Contains(string(m.Scenario), `"015146"`) || m.Format != 1 {
		t.Errorf("manifest %+v", m)
	}
}

func TestALaterFormatIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	testenv.NoError(t, os.WriteFile(filepath.Join(dir, ManifestFile), []byte(`{"program": "pendolo", "format": 2, "version": "v9", "seed": "x"}`), 0o666))
	_, err := ReadManifest(dir)
	refused(t, err, "use Pendolo v9 or later")
}

func TestShardsDealOutEveryUnitOnce(t *testing.T) {
	for units := range 12 {
		for n := 1; n < 7; n++ {
			holders := make([]int, units)
			for k := 1; k <= n; k++ {
				held := 0
				for unit := range units {
					if (Shard{k, n}).Holds(unit) {
						holders[unit]++
						held++
					}
				}
				if got := (Shard{k, n}).Count(units); got != held {
					t.Errorf("shard %d/%d counts %d of %d units, and holds %d", k, n, got, units, held)
				}
			}
			if slices.ContainsFunc(holders, func(count int) bool { return count != 1 }) {
				t.Errorf("%d shards hold units %v times", n, holders)
			}
		}
	}
}
