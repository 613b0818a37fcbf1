// Package cases is the commands cases, r0 and rt, which analyse one case series without a model.
//
// [Run] reads the series with package series, and hands it to an [Analysis]: [CurveOptions] for its curves,
// [R0Options] for the reproduction number of its first days, or [RtOptions] for that number over time. The
// estimators themselves are in package calibrate. Each analysis has a file here with its options, its [Summary]
// and its tables. Package casespage draws the report from the result folder.
package cases

import (
	"errors"
	"io"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Request says what to read, what to make of it, and where to write that.
type Request struct {
	Path     string
	File     series.Options
	Query    series.Query
	Analysis Analysis
	Out      results.Options
}

// Analysis is the options of one command.
type Analysis interface {
	// command is the name in the manifest.
	command() string
	analyse(*series.Series) (Summary, error)
}

// Summary is the result of an [Analysis]. As JSON it is the details of the manifest.
type Summary interface {
	// Common returns the part that all analyses share.
	Common() *Source
	// Figures returns the headline figures, each as a name and a value.
	Figures() [][]string
	Print(io.Writer)
	write(*results.Folder) error
}

// Run analyses a series and writes the tables.
func Run(request Request, console command.Console) (command.Result, error) {
	file, err := series.Open(request.Path, request.File)
	if err != nil {
		return command.Result{}, err
	}
	request.Query.Weekly = true
	selected, err := file.Select(request.Query)
	if err != nil {
		return command.Result{}, err
	}
	summary, err := request.Analysis.analyse(selected)
	if err != nil {
		return command.Result{}, err
	}
	source := summary.Common()
	source.Warnings = append(source.Warnings, console.Warn(source.pending...)...)
	manifest := results.Manifest{Command: request.Analysis.command(), Inputs: results.Inputs(file.Paths...), Notes: source.Warnings}
	folder, err := results.Create(request.Out, manifest)
	if err != nil {
		return command.Result{}, err
	}
	err = summary.write(folder)
	if err == nil {
		err = folder.Finish(summary)
	}
	return command.Result{Dir: folder.Dir, Summary: summary}, errors.Join(err, folder.Close())
}
