package experiment

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	// Command names the result folders of this package.
	Command = "experiment"
	// Key and SweepKey are top-level keys, either of which makes a scenario file an experiment.
	Key      = "scenarios"
	SweepKey = "sweep"
)

// experiment is a checked file, ready to run.
type experiment struct {
	// arms has the baselines first, and scenarios the scenario of each arm.
	arms      []Arm
	scenarios []*scenario.Scenario
	// manifest is that of the folder which holds the arms' folders.
	manifest results.Manifest
	// sizes estimates the big files of all arms together.
	sizes    []results.Size
	warnings []fault.Warning
}

// design is the manifest's details until the comparison is made. It tells a merge what to compare.
type design struct {
	Arms []Arm `json:"arms"`
}

// load reads an experiment, and checks every one of its scenarios before any is run.
func load(file *yamlfile.Node, batch command.Batch) (*experiment, error) {
	drafts, err := expand(file)
	if err != nil {
		return nil, err
	}
	e := &experiment{}
	resolved := file.Without("workers")
	fingerprint := sha256.New()
	var previous *scenario.Scenario
	byName := map[string]loaded{}
	for _, d := range drafts {
		s, err := scenario.Load(d.tree, scenario.Options{Reuse: previous})
		if err != nil {
			return nil, d.inArm(err)
		}
		if previous != nil && s.Runs != previous.Runs {
			return nil, file.Get("runs").Fault("the number of realizations cannot be swept", "give one number")
		}
		if s.Ages != nil && d.Value(ageColumn) != "" {
			return nil, file.Get("ages").Fault(AgesTable+".csv has a column age, and so cannot hold the swept value of that name", "give the swept value another name")
		}
		s.WarnIfUnseeded()
		e.scenarios = append(e.scenarios, s)
		previous = s
	}
	scenario.ShareSteps(e.scenarios)
	if e.scenarios[0].Stepper == "" {
		e.addWarnings(batch.ChooseStepper(e.scenarios...))
		resolved = resolved.With("stepper", yamlfile.Text(cmp.Or(e.scenarios[0].Stepper, scenario.FastStepper)))
	}
	for i, d := range drafts {
		s := e.scenarios[i]
		// Jobs are not kept, since each holds its own layout of the network.
		job, err := run.Prepare(s)
		if err != nil {
			return nil, d.inArm(err)
		}
		e.include(job.Manifest())
		e.addSizes(job.Sizes(batch.Format, batch.Shard))
		e.addWarnings(s.Warnings)
		// Stored folders hold this hash, so its text must never change.
		fmt.Fprintf(fingerprint, "{%q %q %q %q} %s\n", d.Name, d.Scenario, d.Values, d.Baseline, s.Fingerprint())
		byName[d.Name] = loaded{d.tree, s}
		e.arms = append(e.arms, d.Arm)
		resolved = s.WithAbsolutePaths(resolved)
	}
	e.relate(byName)
	m := &e.manifest
	m.Command = Command
	m.Resolved = resolved.YAML()
	m.Work.Identity["scenario or input files"] = hex.EncodeToString(fingerprint.Sum(nil))
	m.Details, err = json.Marshal(design{e.arms})
	return e, err
}

// relate notes how each arm differs from its baseline. In a sweep without scenarios, the first arm is the baseline
// of all that can be paired with it.
func (e *experiment) relate(byName map[string]loaded) {
	for i := 1; i < len(e.arms); i++ {
		arm := &e.arms[i]
		if isPlainSweep(e.arms) && canPair(e.scenarios[0], e.scenarios[i]) {
			arm.Baseline = e.arms[0].Name
		}
		if arm.Baseline != "" {
			arm.OnlyCommuting = changesOnlyCommuting(byName[arm.Baseline], byName[arm.Name])
		}
	}
}

// inArm adds to an error the swept values that led to it, since its line alone does not.
func (d draft) inArm(err error) error {
	if len(d.Values) == 0 {
		return err
	}
	return fmt.Errorf("%w (in %s)", err, d.Name)
}

// include adds an arm's inputs to the experiment's manifest, which otherwise follows the first arm's.
func (e *experiment) include(arm results.Manifest) {
	m := &e.manifest
	if m.Work == nil {
		m.Seed = arm.Seed
		m.Work = arm.Work
	}
	m.Inputs = appendNew(m.Inputs, arm.Inputs...)
}

func (e *experiment) addWarnings(warnings []fault.Warning) {
	for _, warning := range warnings {
		if !slices.Contains(fault.Lines(e.warnings), warning.Error()) {
			e.warnings = append(e.warnings, warning)
		}
	}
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
func (e *experiment) addSizes(sizes []results.Size) {
	for _, size := range sizes {
		size.Name = "*/" + size.Name
		if i := slices.IndexFunc(e.sizes, func(known results.Size) bool { return known.Name == size.Name }); i >= 0 {
			e.sizes[i].Bytes += size.Bytes
		} else {
			e.sizes = append(e.sizes, size)
		}
	}
}
