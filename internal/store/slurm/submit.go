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
	// Replacing means that the folder holds earlier results, which stay until the merge replaces them.
	Replacing bool `json:"replacing,omitempty"`
	// Finished, Queued and Submitted divide the shards among them.
	Finished  []int `json:"finished"`
	Queued    []int `json:"queued"`
	Submitted []int `json:"submitted"`
	// ArrayJob and MergeJob are Slurm's ids.
	ArrayJob    string `json:"array_job,omitempty"`
	MergeJob    string `json:"merge_job,omitempty"`
	ArrayScript string `json:"array_script,omitempty"`
	MergeScript string `json:"merge_script,omitempty"`

	array, merge script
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
	s.Replacing = j.holdsOldResults()
	s.Complete = !s.Replacing && j.finished(j.Dir, results.Shard{})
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
	s.array, s.merge, err = j.scripts(s.Submitted)
	if len(s.Submitted) > 0 {
		s.ArrayScript = s.array.text()
	}
	if !s.Complete {
		s.MergeScript = s.merge.text()
	}
	return s, err
}

// Submit queues the shards that are neither finished nor in the queue, and a merge that waits for all.
// If Slurm refuses the shards, the folder is left as it was.
func Submit(ctx context.Context, job Job) (*Submission, error) {
	last, err := job.lastRecord()
	if err != nil {
		return nil, err
	}
	_, badResources := job.options()
	if err := errors.Join(badResources, checkEnvironment(), job.check(last)); err != nil {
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
	if err := job.submitArray(ctx, last, s); err != nil {
		return nil, err
	}
	return s, job.submitMerge(ctx, q, s)
}

// submitArray writes the record and the scripts, and queues the shards, if there are any. What it replaces is only
// set aside until Slurm has taken them.
func (j *Job) submitArray(ctx context.Context, last *record, s *Submission) error {
	_, err := os.Lstat(j.Dir)
	newDir := err != nil
	replaced, err := j.setAside(last)
	if err == nil {
		err = j.writeFiles(s)
	}
	if err == nil && len(s.Submitted) > 0 {
		s.ArrayJob, err = sbatch(ctx, j.path(""), s.array)
	}
	if err == nil {
		for _, r := range replaced {
			err = errors.Join(err, r.Discard())
		}
		j.removeSurplusShards(last)
		return err
	}
	for _, r := range replaced {
		err = errors.Join(err, r.Restore())
	}
	if last == nil {
		err = errors.Join(err, results.Remove(j.path("")))
		_ = os.Remove(j.path(""))
	}
	if newDir {
		_ = os.Remove(j.Dir)
	}
	return err
}

// setAside takes away the last record and scripts and, under Force, the last shards. It returns what it has taken,
// after an error too.
func (j *Job) setAside(last *record) ([]results.Replaced, error) {
	if last == nil {
		return nil, nil
	}
	dirs := []string{j.path("")}
	for k := 1; j.Force && k <= last.Shards; k++ {
		dirs = append(dirs, j.shardDir(k))
	}
	var taken []results.Replaced
	for _, dir := range dirs {
		replaced, err := results.SetAside(dir)
		if err != nil {
			return taken, err
		}
		taken = append(taken, replaced)
	}
	return taken, nil
}

// removeSurplusShards removes the emptied folders of shards that the job no longer has.
func (j *Job) removeSurplusShards(last *record) {
	for k := j.Shards + 1; last != nil && k <= last.Shards; k++ {
		if results.Remove(j.shardDir(k)) == nil {
			_ = os.Remove(j.shardDir(k)) // fails, as it should, if the user keeps files there
		}
	}
}

func (j *Job) writeFiles(s *Submission) error {
	described := record{Format: recordFormat, Command: j.Manifest.Command, Work: *j.Manifest.Work, Shards: j.Shards, Replaces: j.replaces}
	text, err := json.MarshalIndent(described, "", "  ")
	if err != nil {
		return err
	}
	for name, content := range map[string]string{recordFile: string(text) + "\n", arrayScript: s.ArrayScript, mergeScript: s.MergeScript} {
		if content == "" {
			continue
		}
		if err := results.WriteFile(j.path(""), name, results.Bytes([]byte(content))); err != nil {
			return err
		}
	}
	return nil
}

// submitMerge queues a merge that waits for all the shards in the queue.
func (j *Job) submitMerge(ctx context.Context, q queue, s *Submission) (err error) {
	var awaited []string
	for _, k := range s.Queued {
		awaited = append(awaited, q.tasks[k])
	}
	if s.ArrayJob != "" {
		awaited = append(awaited, s.ArrayJob)
	}
	merge := s.merge
	if len(awaited) > 0 {
		merge.options = append(merge.options, "--dependency=afterok:"+strings.Join(awaited, ":"))
	}
	if q.merge != "" { // it does not wait for the shards submitted now
		_, err = call(ctx, "", "scancel", q.merge)
	}
	if err == nil {
		s.MergeJob, err = sbatch(ctx, j.path(""), merge)
	}
	if err != nil {
		return fmt.Errorf("the shards are queued or finished, but their merge is not; submit again: %w", err)
	}
	return nil
}
