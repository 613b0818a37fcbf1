package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Submission says what was found, and what was or would be submitted.
type Submission struct {
	Dir string `json:"out"`
	// Logs is the folder of the scripts, the logs and the shards.
	Logs   string `json:"logs"`
	Shards int    `json:"shards"`
	// Complete means that the merged results are there already.
	Complete bool `json:"complete"`
	// Finished, Queued and Submitted divide the shards among them.
	Finished  []int `json:"finished"`
	Queued    []int `json:"queued"`
	Submitted []int `json:"submitted"`
	// ArrayJob and MergeJob are Slurm's ids.
	ArrayJob    string `json:"array_job,omitempty"`
	MergeJob    string `json:"merge_job,omitempty"`
	ArrayScript string `json:"array_script,omitempty"`
	MergeScript string `json:"merge_script,omitempty"`
}

// Plan returns what [Submit] would do if none of the job were in the queue. It needs no Slurm, and writes
// nothing.
func Plan(job Job) (*Submission, error) {
	last, err := job.lastRecord()
	if err != nil {
		return nil, err
	}
	if err := job.check(last); err != nil {
		return nil, err
	}
	return job.plan(queue{})
}

func (j *Job) plan(q queue) (s *Submission, err error) {
	s = &Submission{Dir: j.Dir, Logs: j.path(""), Shards: j.Shards, Finished: []int{}, Queued: []int{}, Submitted: []int{}}
	s.Complete = j.finished(j.Dir, results.Shard{})
	for k := 1; k <= j.Shards; k++ {
		switch {
		case s.Complete || j.finished(j.shardDir(k), results.Shard{K: k, N: j.Shards}):
			s.Finished = append(s.Finished, k)
		case q.tasks[k] != "":
			s.Queued = append(s.Queued, k)
		case results.InUse(j.shardDir(k)):
			return nil, fault.At(j.shardDir(k), 0, fmt.Sprintf("a process is still working on shard %d", k), "submit again when it has stopped")
		default:
			s.Submitted = append(s.Submitted, k)
		}
	}
	if len(s.Submitted) > 0 && j.sealed != nil {
		return nil, j.sealed
	}
	s.ArrayScript, s.MergeScript, err = j.scripts(s.Submitted)
	if len(s.Submitted) == 0 {
		s.ArrayScript = ""
	}
	if s.Complete {
		s.MergeScript = ""
	}
	return s, err
}

// Submit queues the shards that are neither finished nor in the queue, and a merge that waits for all.
func Submit(ctx context.Context, job Job) (*Submission, error) {
	last, err := job.lastRecord()
	if err != nil {
		return nil, err
	}
	_, badResources := job.options()
	if err := errors.Join(badResources, job.check(last)); err != nil {
		return nil, err
	}
	// The queue is read before the folders, so that a shard that ends in between is seen as finished.
	q, err := readQueue(ctx, job.name())
	if err != nil {
		return nil, err
	}
	if !q.empty() && (job.Force || last == nil || last.Work.Units != job.Manifest.Work.Units) {
		return nil, fault.At(job.Dir, 0, "an earlier submission is still in the queue",
			fmt.Sprintf("wait for it, or end it with scancel --name %s and scancel --name %[1]s%s", job.name(), mergeSuffix))
	}
	s, err := job.plan(q)
	if err != nil || s.Complete {
		return s, err
	}
	if q.merging || q.merge != "" && len(s.Submitted) == 0 {
		s.MergeJob = q.merge
		return s, nil
	}
	if err := job.prepare(last, s); err != nil {
		return nil, err
	}
	return s, job.enqueue(ctx, q, s)
}

// prepare writes the record and the scripts, after discarding earlier work under Force.
func (j *Job) prepare(last *record, s *Submission) error {
	if j.Force {
		for k := 1; last != nil && k <= last.Shards; k++ {
			if err := results.Remove(j.shardDir(k)); err != nil {
				return err
			}
			_ = os.Remove(j.shardDir(k)) // fails, as it should, if the user keeps files there
		}
		if err := results.Remove(j.Dir); err != nil {
			return err
		}
	}
	text, err := json.MarshalIndent(record{recordFormat, j.Manifest.Command, *j.Manifest.Work, j.Shards}, "", "  ")
	if err != nil {
		return err
	}
	for _, file := range [][2]string{{recordFile, string(text) + "\n"}, {arrayScript, s.ArrayScript}, {mergeScript, s.MergeScript}} {
		if file[1] != "" {
			if err := results.WriteFile(j.path(""), file[0], results.Bytes([]byte(file[1]))); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *Job) enqueue(ctx context.Context, q queue, s *Submission) (err error) {
	if q.merge != "" { // it does not wait for the shards submitted now
		if _, err := call(ctx, "", "scancel", q.merge); err != nil {
			return err
		}
	}
	var awaited, options []string
	for _, k := range s.Queued {
		awaited = append(awaited, q.tasks[k])
	}
	if len(s.Submitted) > 0 {
		if s.ArrayJob, err = sbatch(ctx, j.path(""), arrayScript); err != nil {
			return err
		}
		awaited = append(awaited, s.ArrayJob)
	}
	if len(awaited) > 0 {
		options = []string{"--dependency=afterok:" + strings.Join(awaited, ":")}
	}
	if s.MergeJob, err = sbatch(ctx, j.path(""), mergeScript, options...); err != nil {
		return fmt.Errorf("the shards are in the queue, but not their merge; submit again: %w", err)
	}
	return nil
}
