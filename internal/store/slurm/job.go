package slurm

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	shardsDir   = "shards"
	recordFile  = "job.json"
	arrayScript = "array.sh"
	mergeScript = "merge.sh"
	mergeSuffix = "-merge"

	recordFormat  = 1
	defaultShards = 10
)

// Job is a command to run in shards.
type Job struct {
	// Program is the path of Pendolo, and WorkDir the folder that Arguments are relative to.
	Program, WorkDir string
	// Manifest is the one that the command would write.
	Manifest results.Manifest
	// Arguments follow the command's name.
	Arguments []string
	// Dir is the absolute path of the result folder.
	Dir string
	// Format and NoReport are for the merge.
	Format   results.Format
	NoReport bool
	// Shards, if zero, is as in the last submission to Dir, or a default.
	Shards int
	// Force starts afresh. Earlier shards are deleted once Slurm has taken the job, and earlier results by the merge.
	Force bool
	Resources

	// sealed, unless nil, refuses to run any shard.
	sealed error
	// replaces is as in [record].
	replaces string
}

// record tells later submissions what the folder is for, even before any shard has started.
type record struct {
	Format  int          `json:"format"`
	Command string       `json:"command"`
	Work    results.Work `json:"work"`
	Shards  int          `json:"shards"`
	// Replaces identifies the results that a forced submission found in the folder, and leaves to its merge to replace.
	Replaces string `json:"replaces,omitempty"`
}

// resultsID identifies the results in the job's folder, or is empty if there are none.
func (j *Job) resultsID() string {
	m, err := results.ReadManifest(j.Dir)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%s, %g s", m.Timing.Started.Format(time.RFC3339), m.Timing.Seconds)
}

// holdsOldResults reports whether the folder still holds the results that the job is to replace.
func (j *Job) holdsOldResults() bool { return j.replaces != "" && j.replaces == j.resultsID() }

func (j *Job) path(name string) string { return filepath.Join(j.Dir, shardsDir, name) }

func (j *Job) shardDir(k int) string { return j.path(strconv.Itoa(k)) }

// name is that of the array in Slurm's queue, by which it is found again.
func (j *Job) name() string {
	hash := sha256.Sum256([]byte(j.Dir))
	return fmt.Sprintf("pendolo-%x", hash[:5])
}

// lastRecord returns the record of the last submission, or nil.
func (j *Job) lastRecord() (*record, error) {
	text, err := os.ReadFile(j.path(recordFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var last record
	if err != nil || json.Unmarshal(text, &last) != nil || last.Format != recordFormat {
		return nil, fault.At(j.path(recordFile), 0, "not a record of a submission that this program can read", "choose another folder with `out`",
			fault.Option("out"))
	}
	return &last, nil
}

// check settles the number of shards, and refuses a folder that holds other work.
func (j *Job) check(last *record) error {
	work := j.Manifest.Work
	if j.Shards == 0 && last != nil && !j.Force {
		j.Shards = last.Shards
	}
	j.Shards = cmp.Or(j.Shards, min(defaultShards, work.Units))
	most := min(work.Units, results.MaxShards)
	if j.Shards < 1 || j.Shards > most {
		return fault.New(fmt.Sprintf("`shards` is %d", j.Shards), fmt.Sprintf("give from 1 to %d for this job", most), fault.Option("shards"))
	}
	if last == nil || j.Force {
		if _, err := os.Lstat(j.path("")); last == nil && err == nil {
			return fault.At(j.path(""), 0, "Pendolo did not write this, and will not replace it", "move it, or choose another folder with `out`",
				fault.Option("out"))
		}
		j.replaces = j.resultsID()
		return results.Check(results.Options{Dir: j.Dir, Force: j.Force}, results.Manifest{Inputs: j.Manifest.Inputs})
	}
	changed := work.InputDifferences(&last.Work)
	if last.Command != j.Manifest.Command {
		changed = []string{"command"}
	}
	if last.Shards != j.Shards {
		changed = append(changed, fmt.Sprintf("number of shards (it was %d)", last.Shards))
	}
	if work.Units < last.Work.Units {
		changed = append(changed, fmt.Sprintf("size (it was %d, and can only grow)", last.Work.Units))
	}
	if len(changed) > 0 {
		return fault.At(j.Dir, 0, "changed since the last submission: "+strings.Join(changed, ", "), "repeat that command, or start again with `force`",
			fault.Option("force"))
	}
	j.replaces = last.Replaces
	// The finished shards of another version can still be merged.
	j.sealed = last.Work.CheckVersion(j.Dir, work)
	j.Manifest.Work = &results.Work{Identity: last.Work.Identity, Units: work.Units}
	if _, err := results.ReadManifest(j.Dir); err == nil && !results.InUse(j.Dir) && !j.holdsOldResults() {
		return results.Check(results.Options{Dir: j.Dir, Resume: true}, j.Manifest)
	}
	return nil
}

// finished reports whether dir holds the finished results of a shard of the job.
func (j *Job) finished(dir string, shard results.Shard) bool {
	m, err := results.ReadManifest(dir)
	return err == nil && !j.Force && m.Complete && m.Work != nil && m.Work.Shard == shard &&
		m.Work.Units == j.Manifest.Work.Units && len(m.Work.Differences(j.Manifest.Work)) == 0
}

// scripts returns the array's script for some shards, and the merge's.
func (j *Job) scripts(shards []int) (array, merge script, err error) {
	resources, err := j.options()
	if err != nil {
		return array, merge, err
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	work := Words(slices.Concat([]string{j.Program, j.Manifest.Command}, j.Arguments)...)
	array = script{
		file:    arrayScript,
		options: append([]string{"--job-name=" + j.name(), "--array=" + Ranges(shards) + j.throttle(), "--output=%a.log", "--open-mode=append"}, resources...),
		workDir: j.WorkDir,
		command: fmt.Sprintf("%s \\\n  --resume --shard %s/%d --out %s/%s", work, task, j.Shards, Quote(j.path("")), task),
	}
	merge = script{
		file:    mergeScript,
		options: append([]string{"--job-name=" + j.name() + mergeSuffix, "--output=merge.log", "--open-mode=append", "--kill-on-invalid-dep=yes"}, resources...),
		workDir: j.path(""),
		command: Words(j.Program, "merge", "--force", "--format", j.Format.String(), "--out", j.Dir),
	}
	if j.NoReport {
		merge.command += " --no-report"
	}
	for k := 1; k <= j.Shards; k++ {
		merge.command += " " + strconv.Itoa(k)
	}
	return array, merge, nil
}
