// Package submit sends a [command.Task] to a cluster. It settles the paths that the queued jobs need, and leaves
// the scripts and the queue to package slurm.
package submit

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// Request says how to run a task on the cluster.
type Request struct {
	// Job needs no Program, WorkDir or Manifest. Its Dir may be relative, or empty for a new folder.
	slurm.Job
	// DryRun returns the scripts, and submits nothing.
	DryRun bool
}

// Run queues the task's shards and their merge. The task was made from the job's arguments, so that bad input has
// been refused now and not in the queue.
func Run(ctx context.Context, task command.Task, request Request) (*slurm.Submission, error) {
	job := request.Job
	job.Manifest = task.Manifest
	var err error
	if job.Program, err = os.Executable(); err != nil {
		return nil, err
	}
	if job.WorkDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	if job.Dir, err = filepath.Abs(cmp.Or(job.Dir, results.NewDir(job.Manifest.Command))); err != nil {
		return nil, err
	}
	if request.DryRun {
		return slurm.Plan(job)
	}
	if strings.Contains(filepath.ToSlash(job.Program), "/go-build") {
		return nil, fault.New("the program was started by go run, so the jobs would not find it", "install it where the cluster's nodes can read it, and submit from there")
	}
	return slurm.Submit(ctx, job)
}
