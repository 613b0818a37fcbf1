package topologies

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/version"
	"github.com/pendolo/pendolo/stochastic"
)

// runsPart is in the identity of stochastic studies only.
const runsPart = "runs"

// Manifest returns the manifest with which to create the study's folder.
func (s *Study) Manifest() results.Manifest {
	sc := s.Scenario
	m := results.Manifest{Command: Command, Resolved: sc.Tree().With(Key, s.section).YAML(), Shapes: sc.Shapes.GeoJSON, Seed: sc.Seed}
	for _, input := range sc.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	identity := map[string]string{
		"scenario or input files": sc.Fingerprint(),
		"the key " + Key:          fmt.Sprintf("%x", sha256.Sum256(s.section.YAML())),
	}
	if s.Engine == engineStochastic {
		identity[results.EngineVersion] = strconv.Itoa(stochastic.Version)
		identity[runsPart] = strconv.Itoa(s.Runs)
	} else {
		// The solver has no version of its own, and any change to it moves the last digits.
		identity[results.ProgramVersion] = version.String()
	}
	m.Work = &results.Work{Identity: identity, Units: len(s.Strengths) * s.records()}
	return m
}

// checkShard refuses to cut a search or a screen into shards.
func (s *Study) checkShard(shard results.Shard) error {
	if s.Strategy == strategyExhaustive || shard.Whole() {
		return nil
	}
	err := s.section.Fault("a "+s.Strategy+" cannot be cut into shards, since each step builds on the one before",
		"run it as one job with more `workers`, or set strategy: exhaustive")
	return fault.About(err, fault.Option("workers"))
}

// Reload reads again the study of a shard, or of a folder whose shards have been merged, to score its finalists
// anew. It returns nil for a deterministic study, which has no need of that. Zero workers means all the CPUs granted.
func Reload(dir string, work *results.Work, workers int) (*Study, error) {
	if work.Identity[runsPart] == "" {
		return nil, nil
	}
	path := filepath.Join(dir, results.ResolvedFile)
	tree, err := yamlfile.Read(path)
	if err != nil {
		return nil, err
	}
	s, err := Load(tree)
	if err != nil {
		return nil, fmt.Errorf("scoring the best topologies again needs the shards' input files: %w", err)
	}
	if changed := work.InputDifferences(s.Manifest().Work); len(changed) > 0 {
		return nil, fault.At(path, 0, "changed since the shards were computed: "+strings.Join(changed, ", "), "restore them, and merge again")
	}
	s.Scenario.Workers = workers
	return s, nil
}
