// Package fit runs a fit file by its method, and writes the result folder.
//
// [Run] is the one entry. Package fitspec has read the file, and package calibrate holds the estimators. This package
// joins the two, and turns the estimates into tables, a summary and a fitted scenario.
//
//   - leastsquares*.go fit the equations.
//   - abc.go and ensemble.go fit the stochastic engine, which simulate.go runs for them. Both end with a sample of
//     the posterior, whose epidemics posterior*.go replay, sum up and write.
//   - course.go, reproduction.go and offspring.go give, for every method, the reproduction number over time and the
//     infections so far.
//   - forecast.go writes the weeks past the data, in which damping.go draws an ensemble's R towards 1.
package fit

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// The commands that the manifests of the methods name.
const (
	LeastSquaresCommand = "fit"
	ABCCommand          = "abc"
	EnsembleCommand     = "fit ensemble"
)

// ScenarioFile is the fitted scenario.
const ScenarioFile = "scenario.yaml"

// method is what [Run] needs of a method of fitting.
type method struct {
	command string
	// files are its own, beside the commonFiles.
	files []string
	fit   func(context.Context, *job) (outcome, error)
}

var commonFiles = []string{"parameters.csv", "curves.csv", "reproduction.csv", "infections.csv", ScenarioFile}

func methodOf(spec *fitspec.Fit) method {
	switch spec.Method {
	case fitspec.ABC:
		return method{ABCCommand, []string{posteriorFile, "generations.csv", "arrivals.csv", results.CheckpointFile}, fitABC}
	case fitspec.Ensemble:
		return method{EnsembleCommand, []string{posteriorFile, "passes.csv", "arrivals.csv", results.CheckpointFile}, fitEnsemble}
	}
	return method{LeastSquaresCommand, []string{"scores.csv", drawsFile}, fitLeastSquares}
}

// job is a fit in progress.
type job struct {
	spec    *fitspec.Fit
	console command.Console
	folder  *results.Folder
	// checkpoint keeps the state of a stochastic method in the folder. saved tells that the folder has one.
	checkpoint *calibrate.Checkpoint
	saved      bool
}

// outcome is a fit whose tables are written.
type outcome struct {
	summary  command.Summary
	warnings []string
}

// Run runs a fit file, with any flags laid over it. Of the batch it takes Dir, Force and Resume.
func Run(ctx context.Context, console command.Console, tree *yamlfile.Node, batch command.Batch) (command.Result, error) {
	spec, err := fitspec.Load(tree)
	if err != nil {
		return command.Result{}, err
	}
	if batch.Resume && !spec.Method.Stochastic() {
		return command.Result{}, fault.New("least squares keeps no checkpoint", "leave out `resume`", fault.Option("resume"))
	}
	m := methodOf(spec)
	options := results.Options{Dir: batch.Dir, Force: batch.Force, Resume: batch.Resume, Files: slices.Concat(commonFiles, weekly.Files(), m.files)}
	j := &job{spec: spec, console: console}
	if j.folder, err = results.Create(options, manifestOf(spec, m)); err != nil {
		return command.Result{}, err
	}
	defer j.folder.Close()
	summary, err := j.run(ctx, m, batch.Resume)
	if err != nil && j.saved && !fault.Is(err) {
		err = &command.StoppedError{Dir: j.folder.Dir, Err: err}
	}
	if err != nil {
		return command.Result{}, err
	}
	return command.Result{Dir: j.folder.Dir, Summary: summary}, j.folder.Close()
}

func manifestOf(spec *fitspec.Fit, m method) results.Manifest {
	manifest := results.Manifest{Command: m.command, Resolved: spec.Tree().YAML(), Shapes: spec.Scenario.Shapes.GeoJSON, Seed: spec.Scenario.Seed, Inputs: results.Inputs(spec.Paths()...)}
	if spec.Method.Stochastic() {
		manifest.Work = &results.Work{Units: 1, Identity: map[string]string{
			"fit file, flags or input files": spec.Fingerprint(),
			"release of the simulator":       strconv.Itoa(stochastic.Version),
		}}
	}
	return manifest
}

// run fits, and finishes the folder.
func (j *job) run(ctx context.Context, m method, resume bool) (command.Summary, error) {
	notes := j.console.Warn(j.spec.Scenario.Warnings...)
	j.checkpoint = &calibrate.Checkpoint{Save: func(state []byte) error {
		j.saved = true
		return j.folder.WriteFile(results.CheckpointFile, results.Bytes(state))
	}}
	if resume {
		state, err := os.ReadFile(filepath.Join(j.folder.Dir, results.CheckpointFile))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		j.checkpoint.Saved = state
		j.saved = state != nil
	}
	result, err := m.fit(ctx, j)
	if err != nil {
		return nil, err
	}
	for _, warning := range result.warnings {
		j.console.Warn(fault.Warn("", 0, warning, ""))
	}
	j.folder.Manifest.Notes = slices.Concat(result.warnings, notes)
	return result.summary, j.folder.Finish(result.summary)
}

// table is a table of a result folder.
type table struct {
	name   string
	header []string
	fill   func(*results.Table)
}

func writeTables(folder *results.Folder, tables ...table) error {
	for _, one := range tables {
		err := folder.WriteTable(one.name, one.header, func(t *results.Table) error {
			one.fill(t)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// writeInterval leaves empty what is unknown, or lies beyond the data.
func writeInterval(t *results.Table, i stats.Interval) {
	for _, value := range []float64{i.Estimate, i.Low, i.High} {
		if math.IsInf(value, 0) {
			value = math.NaN()
		}
		t.Float(value)
	}
}
