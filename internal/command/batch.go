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

// Run creates or resumes the task's result folder, does the work, and finishes the folder. Bad input, even if
// it shows only during the work, leaves any results that were to be replaced. After another error, work that can be
// resumed is kept, and the error is a [StoppedError].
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
	if _, unchanged := folder.Unchanged(); !unchanged && folder.Sealed() == nil {
		if err := folder.RecordPlatform(); err != nil {
			return Result{}, err
		}
	}
	WarnOfPlatforms(console, folder)
	summary, err := t.fill(ctx, console, folder)
	if err != nil && !fault.Is(err) {
		kept, failure := folder.KeepUnfinished()
		err = errors.Join(err, failure)
		if kept {
			err = &StoppedError{Dir: folder.Dir, Err: err}
		}
	}
	if err := errors.Join(err, folder.Close()); err != nil {
		return Result{}, err
	}
	return Result{Dir: folder.Dir, Work: *folder.Manifest.Work, Summary: summary}, nil
}

// RunWithin is [Task.Run] for a result folder within another, whose options and shard it takes.
func (t Task) RunWithin(ctx context.Context, console Console, parent *results.Folder, name string) (Summary, error) {
	folder, err := parent.Sub(name, t.Manifest)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	folder.Manifest.Platforms = parent.Manifest.Platforms
	summary, err := t.fill(ctx, console, folder)
	if err := errors.Join(err, folder.Close()); err != nil {
		return nil, err
	}
	return summary, nil
}

// fill does the work, and finishes the folder.
func (t Task) fill(ctx context.Context, console Console, folder *results.Folder) (Summary, error) {
	whole := folder.Manifest.Work.Shard.Whole()
	old, unchanged := folder.Unchanged()
	if unchanged && whole && folder.Sealed() != nil && t.Recall != nil {
		return t.Recall(old)
	}
	if folder.LostCheckpoint() && folder.Sealed() == nil {
		console.Note(fmt.Sprintf("%s has no %s, so all its work is done again.", folder.Dir, results.CheckpointFile))
	}
	if err := t.Compute(ctx, console, folder); err != nil {
		return nil, err
	}
	if !whole {
		return nil, folder.Finish(nil)
	}
	summary, err := t.Tabulate(ctx, console, folder)
	if err != nil {
		return nil, err
	}
	return summary, folder.Finish(summary)
}

// WarnOfPlatforms warns, and notes in the manifest, if a folder's work was done on several processor families.
func WarnOfPlatforms(console Console, folder *results.Folder) {
	if warning := folder.Manifest.PlatformWarning(); warning != nil {
		folder.Manifest.AddNotes(console.Warn(warning)...)
	}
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
