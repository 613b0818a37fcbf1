package command

import (
	"path/filepath"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

// ChooseStepper settles the stepper of scenarios that are to be compared, where they name none: see
// [scenario.ChooseStepper]. If that is not the lineage stepper, a warning says why. Work that is resumed keeps the stepper
// that it began with.
func (b Batch) ChooseStepper(scenarios ...*scenario.Scenario) []fault.Warning {
	if b.resumesFastWork() {
		return nil
	}
	if whyNot := scenario.ChooseStepper(scenarios...); whyNot != "" {
		return []fault.Warning{fault.Warn("", 0, "chance will blur small differences between scenarios: the fast stepper runs, because "+whyNot,
			"a small effect may need many `runs`; name `stepper` fast to drop this warning", fault.Option("runs"), fault.Option("stepper"))}
	}
	return nil
}

// resumesFastWork reports whether the folder was begun with the fast stepper. Those of release 1 may name none.
func (b Batch) resumesFastWork() bool {
	if !b.Resume {
		return false
	}
	stored, err := yamlfile.Read(filepath.Join(b.Dir, results.ResolvedFile))
	return err == nil && (stored.Get("stepper") == nil || stored.Get("stepper").Value == scenario.FastStepper)
}
