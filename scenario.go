package pendolo

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// Scenario is a loaded scenario file. Goroutines may share it.
type Scenario struct{ loaded *scenario.Scenario }

// Load reads a scenario file, and every file that it names.
//
// Each override is YAML, such as "runs: 20" or "parameters: {r0: 2}". Its keys replace the file's as the command's
// flags do: parameters one by one, and any other key whole. Its paths are relative to the working folder.
func Load(path string, overrides ...string) (*Scenario, error) {
	tree, err := scenario.Read(path)
	if err != nil {
		return nil, err
	}
	for i, override := range overrides {
		keys, err := yamlfile.Parse(fmt.Sprintf("override %d", i+1), []byte(override))
		if err != nil {
			return nil, err
		}
		if _, err := keys.Map(); err != nil {
			return nil, err
		}
		tree = scenario.Override(tree, keys)
	}
	loaded, err := scenario.Load(tree, scenario.Options{})
	if err != nil {
		return nil, err
	}
	loaded.WarnIfUnseeded()
	return &Scenario{loaded}, nil
}

// Warnings returns the doubts about the input, which a program should show to its user.
func (s *Scenario) Warnings() []string { return fault.Lines(s.loaded.Warnings) }

// Network returns the places and their links.
func (s *Scenario) Network() *mobility.Network { return s.loaded.Network }

// Epidemic returns the scenario as the engines take it, with each drawn value at its median. To change it, copy it.
func (s *Scenario) Epidemic() *metapop.Scenario { return s.loaded.Scenario }

// Runs returns the number of realizations.
func (s *Scenario) Runs() int { return s.loaded.Runs }

// Groups names the groups of [stochastic.Realization.Row]: "total", and then those that the key by makes.
func (s *Scenario) Groups() []string { return slices.Concat([]string{text.Total}, s.loaded.GroupNames) }

// Outcomes returns the figures that the file's key outcomes asks of a realization in the whole network, by their
// columns' names in runs.csv. The realization must come from [Scenario.Simulate].
func (s *Scenario) Outcomes(r *stochastic.Realization) map[string]float64 {
	figures := map[string]float64{}
	for _, gauge := range s.loaded.Gauges() {
		names := gauge.Figures()
		for i, value := range measure.AppendFigures(nil, gauge, r, 0, measure.AllAges) {
			figures[names[i]] = value
		}
	}
	return figures
}

// Simulate runs the realizations in memory, and stops at the first error. They are those that [Scenario.Run] writes.
//
// It calls visit concurrently and in no fixed order. A realization is valid only during the call: clone one to keep it.
func (s *Scenario) Simulate(ctx context.Context, visit func(*stochastic.Realization) error) error {
	engine, err := s.loaded.NewEngine()
	if err != nil {
		return err
	}
	ensemble := stochastic.Ensemble{
		Scenario: s.loaded.Scenario,
		Vary:     s.loaded.Vary,
		Seed:     s.loaded.Seed,
		Runs:     stochastic.FirstRuns(s.loaded.Runs),
		Workers:  cmp.Or(s.loaded.Workers, slurm.GrantedCPUs()),
	}
	return s.loaded.Locate(engine.Run(ctx, ensemble, visit))
}

// Output says where [Scenario.Run] writes. Its fields are the command's flags --out, --force and --resume.
type Output struct {
	// Dir, if empty, is a new folder under results/.
	Dir string
	// Force replaces the results that Dir holds.
	Force bool
	// Resume keeps the realizations that Dir holds, and adds those that are missing.
	Resume bool
}

// Run simulates the realizations into a result folder, without its report. If the context is cancelled, the finished
// realizations stay in the folder, to be resumed.
func (s *Scenario) Run(ctx context.Context, output Output) (*Results, error) {
	batch := command.Batch{Dir: output.Dir, Force: output.Force, Resume: output.Resume}
	finished, err := run.Run(ctx, command.Silent{}, s.loaded, batch)
	if err != nil {
		return nil, err
	}
	return Open(finished.Dir)
}
