//go:build unix

package cli

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pendolo/pendolo/internal/testenv"
)

// study is a folder with a small scenario, in which the program runs as a process of its own.
type study struct {
	*testing.T
	dir string
	env []string
}

func newStudy(t *testing.T) *study {
	s := &study{T: t, dir: filepath.Join(t.TempDir(), "a'; b $HOME")}
	s.must(os.CopyFS(s.dir, os.DirFS("../command/run/testdata")))
	return s
}

func (s *study) must(err error) {
	s.Helper()
	testenv.NoError(s, err)
}

// command prepares a command line, whose words hold no spaces. All its output goes to the buffer.
func (s *study) command(line string) (*exec.Cmd, *bytes.Buffer) {
	var output bytes.Buffer
	words := strings.Fields(line)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = s.dir
	cmd.Env = append(os.Environ(), s.env...)
	cmd.Stdout = &output
	cmd.Stderr = &output
	return cmd, &output
}

// expect runs a command line, demands its exit status and some words in its output, and returns that.
func (s *study) expect(line string, status int, words string) string {
	s.Helper()
	cmd, output := s.command(line)
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status || !strings.Contains(output.String(), words) {
		s.Fatalf("%s: %v, want status %d and %q in\n%s", line, err, status, words, output)
	}
	return output.String()
}

// start begins a command line, and returns when the folder's checkpoint has passed a size.
func (s *study) start(line, out string, size int64) (*exec.Cmd, *bytes.Buffer) {
	cmd, output := s.command(line)
	s.must(cmd.Start())
	s.Cleanup(func() { _ = cmd.Process.Kill() }) // fails if it has ended
	s.await("the checkpoint", time.Millisecond, func() bool { return s.checkpointSize(out) > size })
	return cmd, output
}

func (s *study) checkpointSize(out string) int64 {
	info, err := os.Stat(filepath.Join(s.dir, out, "checkpoint.bin"))
	if err != nil {
		return 0
	}
	return info.Size()
}

func (s *study) await(what string, pause time.Duration, done func() bool) {
	s.Helper()
	for deadline := time.Now().Add(90 * time.Second); !done(); time.Sleep(pause) {
		if time.Now().After(deadline) {
			s.Fatalf("waited in vain for %s", what)
		}
	}
}

// sameTables compares a folder's CSV files with those of the folder "whole". Unless it is finished, some
// may be missing.
func (s *study) sameTables(out string, finished bool) {
	s.Helper()
	for _, name := range []string{"summary", "curves", "trajectories", "runs", "places", "groups", "map"} {
		want, err := os.ReadFile(filepath.Join(s.dir, "whole", name+".csv"))
		s.must(err)
		if got, err := os.ReadFile(filepath.Join(s.dir, out, name+".csv")); (finished || err == nil) && !bytes.Equal(got, want) {
			s.Fatalf("%s/%s.csv differs from that of an uninterrupted run (%v)", out, name, err)
		}
	}
}

const longRun = " scenario.yaml --runs 400 --days 100 --trajectories --no-report "

func TestKillsAtRandomMomentsChangeNoTable(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	random := rand.New(rand.NewPCG(7, 7))
	begun := time.Now()
	s.expect("pendolo run"+longRun+"--out whole", 0, "400 realizations")
	took := time.Since(begun)
	size := s.checkpointSize("whole")
	killed := 0
	for _, out := range []string{"first", "second", "third"} {
		line := "pendolo run" + longRun + "--resume --out " + out
		// One kill comes while realizations are being stored, one as the tables begin, and four at any time.
		for _, after := range []int64{-1, -1, random.Int64N(size / 2), -1, size - 1, -1} {
			cmd, output := s.start(line, out, after)
			if after < 0 {
				time.Sleep(time.Duration(random.Int64N(int64(took / 2))))
			}
			_ = cmd.Process.Kill() // it may have ended
			_ = cmd.Wait()
			if !cmd.ProcessState.Exited() {
				killed++
			} else if !cmd.ProcessState.Success() {
				t.Fatalf("resuming failed:\n%s", output)
			}
			s.sameTables(out, false)
		}
		s.expect(line+" --workers 3", 0, "400 realizations")
		s.sameTables(out, true)
	}
	if killed < 3 {
		t.Errorf("only %d processes were killed before they ended", killed)
	}
}

func TestASignalStopsTheRunAndSaysHowToGoOn(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		line := "pendolo run scenario.yaml --runs 1000000 --days 100 --workers 1 --out " + signal.String()
		cmd, output := s.start(line, signal.String(), 10_000)
		s.must(cmd.Process.Signal(syscall.SIGSTOP))
		s.expect(line+" --resume", 2, "another Pendolo process")
		s.expect(line+" --force", 2, "another Pendolo process")
		s.must(cmd.Process.Signal(syscall.SIGCONT))
		s.must(cmd.Process.Signal(signal))
		_ = cmd.Wait()
		if cmd.ProcessState.ExitCode() != 130 || !strings.Contains(output.String(), "repeat the command adding --resume") {
			t.Fatalf("%v: %v\n%s", signal, cmd.ProcessState, output)
		}
		s.expect("pendolo export "+signal.String(), 2, "unfinished")
		s.expect(line+" --resume --runs 1", 2, "the checkpoint goes up to number")
	}
}

// A limit on the size of files makes a write fail halfway, as a full disk does.
func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.expect("pendolo run"+longRun+"--out whole", 0, "")
	s.must(os.WriteFile(filepath.Join(s.dir, "limited.sh"), []byte(`ulimit -f "$1"; shift; exec "$@"`), 0o666))
	line := " pendolo run" + longRun + "--resume --out full"
	s.expect("sh limited.sh 201"+line, 1, "checkpoint.bin: file too large\nFinished work is kept in full")
	s.expect("sh limited.sh 4001"+line, 1, "trajectories.csv: file too large")
	s.sameTables("full", false)
	s.expect(line, 0, "")
	s.sameTables("full", true)
}

func TestAFolderOfFormat1Opens(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.expect("pendolo report format1", 0, "report.html")
	s.expect("pendolo export format1", 0, "spread.csv")
}

func TestMergeAndResumeWarnOfMixedProcessorFamilies(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	const line = "pendolo run scenario.yaml --no-report "
	s.expect(line+"--shard 1/2 --out one", 0, "")
	s.expect(line+"--shard 2/2 --out two", 0, "")
	if output := s.expect("pendolo merge one two --no-report --out alike", 0, ""); strings.Contains(output, "processor") {
		t.Errorf("a false alarm:\n%s", output)
	}
	for _, dir := range []string{"two", "alike"} {
		moved := bytes.Replace(s.read(dir+"/manifest.json"), []byte(runtime.GOOS+"/"+runtime.GOARCH), []byte("linux/other"), 1)
		s.must(os.WriteFile(filepath.Join(s.dir, dir, "manifest.json"), moved, 0o666))
	}
	s.expect("pendolo merge one two --no-report --out mixed", 0, "processor families that round differently")
	if !bytes.Contains(s.read("mixed/manifest.json"), []byte("processor families")) {
		t.Error("the manifest lacks the warning")
	}
	s.expect(line+"--resume --runs 6 --out alike", 0, "processor families that round differently")
}
