// Package fit runs a fit file by its method, and writes the result folder.
//
// [Run] is the one entry. Package fitspec has read the file, and package calibrate holds the estimators. This package
// joins the two, and turns the estimates into tables, a summary and a fitted scenario.
//
//   - leastsquares*.go fit the equations. whatif.go and scenario.go write the scenarios that follow from that fit.
//   - abc*.go fit the stochastic engine by approximate Bayesian computation.
package fit

import (
	"context"
	"errors"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
)

// The commands that the manifests of the methods name.
const (
	LeastSquaresCommand = "fit"
	ABCCommand          = "abc"
)

// ScenarioFile is the fitted scenario.
const ScenarioFile = "scenario.yaml"

// method is what [Run] needs of a method of fitting.
type method struct {
	command string
	files   []string
	fit     func(context.Context, command.Console, *fitspec.Fit) (outcome, error)
}

// outcome is a finished fit.
type outcome struct {
	summary  command.Summary
	warnings []string
	write    func(*results.Folder) error
}

// Run runs a fit file, with any flags laid over it. Of the batch it takes Dir and Force.
func Run(ctx context.Context, console command.Console, tree *yamlfile.Node, batch command.Batch) (command.Result, error) {
	spec, err := fitspec.Load(tree)
	if err != nil {
		return command.Result{}, err
	}
	m := leastSquaresMethod
	if spec.Method == fitspec.ABC {
		m = abcMethod
	}
	options := results.Options{Dir: batch.Dir, Force: batch.Force, Files: m.files}
	manifest := results.Manifest{Command: m.command, Resolved: spec.Tree().YAML(), Seed: spec.Scenario.Seed, Inputs: results.Inputs(spec.Paths()...)}
	if err := results.Check(options, manifest); err != nil {
		return command.Result{}, err
	}
	notes := console.Warn(spec.Scenario.Warnings...)
	result, err := m.fit(ctx, console, spec)
	if err != nil {
		return command.Result{}, err
	}
	for _, warning := range result.warnings {
		console.Warn(fault.Warn("", 0, warning, ""))
	}
	manifest.Notes = slices.Concat(result.warnings, notes)
	folder, err := results.Create(options, manifest)
	if err != nil {
		return command.Result{}, err
	}
	err = result.write(folder)
	if err == nil {
		err = folder.Finish(result.summary)
	}
	return command.Result{Dir: folder.Dir, Summary: result.summary}, errors.Join(err, folder.Close())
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
