// Package experiment compares scenarios with a baseline. Each is an ensemble in a result folder of its own, and
// all have the same seed, so that realization k of a scenario is that of its baseline until they first differ.
package experiment

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	// Command names the result folders of this package.
	Command = "experiment"
	// Key is the top-level key that makes a scenario file an experiment.
	Key = "scenarios"
)

// Experiment is a checked file, ready to run.
type Experiment struct {
	// Arms has the baselines first, and Scenarios the scenario of each arm.
	Arms      []Arm
	Scenarios []*scenario.Scenario
	// Manifest is that of the folder which holds the arms' folders.
	Manifest results.Manifest
	// Sizes estimates the big files of all arms together.
	Sizes []results.Size
}

// design is the manifest's details until the comparison is made. It tells a merge what to compare.
type design struct {
	Arms []Arm `json:"arms"`
}

// Load reads an experiment, and checks every one of its scenarios before any is run. The format and the shard
// serve to estimate the sizes.
func Load(file *yamlfile.Node, format results.Format, shard results.Shard) (*Experiment, error) {
	drafts, err := expand(file)
	if err != nil {
		return nil, err
	}
	e := &Experiment{}
	resolved := file.Without("workers")
	fingerprint := sha256.New()
	var previous *scenario.Scenario
	for _, d := range drafts {
		s, err := scenario.Load(d.tree, scenario.Options{Reuse: previous})
		if err != nil {
			return nil, d.blame(err)
		}
		if previous != nil && s.Runs != previous.Runs {
			return nil, file.Get("runs").Fault("the number of realizations cannot be swept", "give one number")
		}
		if !s.Seeded() {
			s.Warn(file, "nobody is infected on day 0 or introduced later", "add cases with --introduce, or the key introduce or initial")
		}
		// Jobs are not kept, since each holds its own layout of the network.
		job, err := run.Prepare(s)
		if err != nil {
			return nil, d.blame(err)
		}
		e.include(job.Manifest())
		e.addSizes(job.Sizes(format, shard))
		fmt.Fprintf(fingerprint, "%q %s\n", d.Arm, s.Fingerprint())
		e.Arms = append(e.Arms, d.Arm)
		e.Scenarios = append(e.Scenarios, s)
		resolved = s.WithAbsolutePaths(resolved)
		previous = s
	}
	m := &e.Manifest
	m.Command = Command
	m.Resolved = resolved.YAML()
	m.Work.Identity["scenario or input files"] = hex.EncodeToString(fingerprint.Sum(nil))
	m.Details, err = json.Marshal(design{e.Arms})
	return e, err
}

// blame tells which swept values led to an error, since its line alone does not.
func (d draft) blame(err error) error {
	if len(d.Values) == 0 {
		return err
	}
	return fmt.Errorf("%w (in %s)", err, d.Name)
}

// include adds an arm's inputs and notes to the experiment's manifest, which otherwise follows the first arm's.
func (e *Experiment) include(arm results.Manifest) {
	m := &e.Manifest
	if m.Work == nil {
		m.Seed = arm.Seed
		m.Work = arm.Work
	}
	m.Inputs = appendNew(m.Inputs, arm.Inputs...)
	m.Notes = appendNew(m.Notes, arm.Notes...)
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// addSizes adds an arm's files to those of the same name in the others.
func (e *Experiment) addSizes(sizes []results.Size) {
	for _, size := range sizes {
		size.Name = "*/" + size.Name
		if i := slices.IndexFunc(e.Sizes, func(known results.Size) bool { return known.Name == size.Name }); i >= 0 {
			e.Sizes[i].Bytes += size.Bytes
		} else {
			e.Sizes = append(e.Sizes, size)
		}
	}
}
