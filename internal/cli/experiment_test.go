//go:build unix

package cli

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// comparingCommands gives the keys that make the study's scenario a file for each command, and tables that it writes.
// The scenario draws a parameter, which must follow the realization however the work is cut.
var comparingCommands = map[string]struct {
	keys   string
	tables []string
}{
	"experiment": {"scenarios: {cut: {sweep: {keep: [0, 0.5]}, interventions: {from: 5, commuting: $keep}}}", []string{"comparison", "cut_keep-0.5/summary", "cut_keep-0.5/runs"}},
	"topologies": {"topologies: {links: {biggest: 3}, top: 1, fresh_runs: 20}", []string{"ranking", "best", "pareto", "marginal"}},
}

func (s *study) read(name string) []byte {
	s.Helper()
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	s.must(err)
	return data
}

// extendScenario writes the study's scenario with more keys.
func (s *study) extendScenario(name, keys string) {
	s.must(os.WriteFile(filepath.Join(s.dir, name), append(s.read("scenario.yaml"), keys...), 0o666))
}

func (s *study) sameFiles(whole, out string, tables []string) {
	s.Helper()
	for _, table := range tables {
		if !bytes.Equal(s.read(whole+"/"+table+".csv"), s.read(out+"/"+table+".csv")) {
			s.Errorf("%s/%s.csv differs from that of an uninterrupted run", out, table)
		}
	}
}

func TestKillsChangeNoTableOfAnExperimentOrOfTopologies(t *testing.T) {
	t.Parallel()
	for command, c := range comparingCommands {
		s := newStudy(t)
		random := rand.New(rand.NewPCG(6, 6))
		s.extendScenario("s.yaml", c.keys)
		line := "pendolo " + command + " s.yaml --runs 60 --days 60 --no-report --resume --out "
		begun := time.Now()
		s.expect(line+"whole", 0, "Results are in whole")
		took := time.Since(begun)
		for range 5 {
			cmd, output := s.start(line+"killed", "killed", -1)
			time.Sleep(time.Duration(random.Int64N(int64(took))))
			_ = cmd.Process.Kill() // it may have ended
			_ = cmd.Wait()
			if cmd.ProcessState.Exited() && !cmd.ProcessState.Success() {
				t.Fatalf("resuming failed:\n%s", output)
			}
		}
		s.expect(line+"killed --workers 3", 0, "Results are in killed")
		s.sameFiles("whole", "killed", c.tables)
	}
}
