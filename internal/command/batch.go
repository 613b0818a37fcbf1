package command

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Batch says where the results of a [Task] go, and which part of the work to do.
type Batch struct {
	// Dir, Force, Resume and Format are as in [results.Options].
	Dir           string
	Force, Resume bool
	Format        results.Format
	// Shard is the part to do. The zero value is the whole.
	Shard results.Shard
}

// Task is checked work that can be resumed, cut into shards and merged. Making one writes nothing.
type Task struct {
	// Manifest has Work, for the whole job.
	Manifest results.Manifest
	// Files are as in [results.Options], and Sizes estimates the big ones.
	Files []string
	Sizes []results.Size
	// Compute does the units of work that the folder lacks, and stores them in checkpoints.
	Compute func(context.Context, Console, *results.Folder) error
	// Tabulate follows, unless the folder is a shard.
	Tabulate Tabulator
	// Recall is for a task whose Tabulate simulates too, and so cannot repeat another version's tables. It reads the
	// summary of such a folder, which resuming then leaves as it is. Other tasks leave it nil.
	Recall func(results.Manifest) (Summary, error)
}

// Tabulator writes the tables of a folder whose checkpoints hold every unit.
type Tabulator func(context.Context, Console, *results.Folder) (Summary, error)

// Summary holds a command's headline results. The manifest stores it as JSON.
type Summary interface {
	// Print writes it for a terminal.
	Print(io.Writer)
}

// Result describes a finished folder.
type Result struct {
	Dir  string
	Work results.Work
	// Summary is nil for a shard.
	Summary Summary
}

// StoppedError is an interruption or a failure after which the work in Dir can be resumed.
type StoppedError struct {
	Dir string
	Err error
}

func (e *StoppedError) Error() string {
	return fmt.Sprintf("%v\nFinished work is kept in %s", e.Err, e.Dir)
}

func (e *StoppedError) Unwrap() error { return e.Err }

// Run creates or resumes the task's result folder, does the work, and finishes the folder. Any error after the
// work has begun is bad input or a [StoppedError].
func (t Task) Run(ctx context.Context, console Console, batch Batch) (Result, error) {
	m := t.Manifest
	if batch.Shard.N > m.Work.Units {
		cause := fmt.Sprintf("`shard` asks for %d shards, and the work has only %d parts", batch.Shard.N, m.Work.Units)
		return Result{}, fault.New(cause, "use fewer shards", fault.Option("shard"))
	}
	work := *m.Work
	work.Shard = batch.Shard
	m.Work = &work
	options := results.Options{Dir: batch.Dir, Force: batch.Force, Resume: batch.Resume, Format: batch.Format, Files: t.Files}
	folder, err := results.Create(options, m)
	if err != nil {
		return Result{}, err
	}
	defer folder.Close()
	AnnounceSizes(console, folder.Dir, t.Sizes)
	summary, err := t.fill(ctx, console, folder)
	if err != nil && !fault.Is(err) {
		err = &StoppedError{Dir: folder.Dir, Err: err}
	}
	return Result{Dir: folder.Dir, Work: *folder.Manifest.Work, Summary: summary}, err
}

// RunWithin is [Task.Run] for a result folder within another, whose options and shard it takes.
func (t Task) RunWithin(ctx context.Context, console Console, parent *results.Folder, name string) (Summary, error) {
	folder, err := parent.Sub(name, t.Manifest)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	return t.fill(ctx, console, folder)
}

// fill does the work, and finishes and closes the folder.
func (t Task) fill(ctx context.Context, console Console, folder *results.Folder) (Summary, error) {
	old, unchanged := folder.Unchanged()
	if unchanged && folder.Sealed() != nil && t.Recall != nil && old.Work.Shard.Whole() {
		return t.Recall(old)
	}
	var summary Summary
	err := t.Compute(ctx, console, folder)
	if err == nil && folder.Manifest.Work.Shard.Whole() {
		summary, err = t.Tabulate(ctx, console, folder)
	}
	if err == nil {
		err = folder.Finish(summary)
	}
	if err := errors.Join(err, folder.Close()); err != nil {
		return nil, err
	}
	return summary, nil
}

// AnnounceSizes states the size of large output before it is written, and warns if it may not fit.
func AnnounceSizes(console Console, dir string, sizes []results.Size) {
	note, warning := results.Announce(dir, sizes)
	if note != "" {
		console.Note(note)
	}
	if warning != nil {
		console.Warn(warning)
	}
}
