package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// misleads reports whether a variable of the environment must be kept from Slurm's commands. These would make the
// merge an array, make sbatch wait, or hide jobs from squeue and scancel, and no option takes them back.
func misleads(variable string) bool {
	return slices.ContainsFunc([]string{"SBATCH_ARRAY_INX=", "SBATCH_WAIT=", "SQUEUE_", "SCANCEL_"}, func(prefix string) bool {
		return strings.HasPrefix(variable, prefix)
	})
}

// checkEnvironment refuses to send jobs to a cluster on which squeue would not look for them.
func checkEnvironment() error {
	if cluster := os.Getenv("SBATCH_CLUSTERS"); cluster != "" && cluster != os.Getenv("SLURM_CLUSTERS") {
		return fault.New(fmt.Sprintf("SBATCH_CLUSTERS is %q, which would keep Pendolo from following the shards", cluster),
			"unset it, or name that one cluster in SLURM_CLUSTERS too, which all of Slurm's commands heed")
	}
	return nil
}

// call runs one of Slurm's commands in a folder, and returns what it prints.
func call(ctx context.Context, dir, name string, args ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), misleads)
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH; submit from a cluster's login node, or see the scripts in a dry run", name)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return string(output), nil
}

// sbatch submits a script that lies in dir, and returns the job's id. The script's options are repeated on the
// command line, because SBATCH_ variables override #SBATCH lines, and only the command line overrides them.
func sbatch(ctx context.Context, dir string, s script) (string, error) {
	output, err := call(ctx, dir, "sbatch", slices.Concat([]string{"--parsable"}, s.options, []string{s.file})...)
	if err != nil {
		return "", err
	}
	// Sites print notices before the id, and the cluster's name may follow it.
	output = strings.TrimSpace(output)
	id, _, _ := strings.Cut(output[strings.LastIndex(output, "\n")+1:], ";")
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", fmt.Errorf("sbatch printed %q, which is no job id", output)
	}
	return id, nil
}

// queue is what Slurm still has to do for one job.
type queue struct {
	// tasks holds the id, as in "123_4", of each shard that waits or runs.
	tasks   map[int]string
	merge   string
	merging bool
}

func (q queue) empty() bool { return len(q.tasks) == 0 && q.merge == "" }

func readQueue(ctx context.Context, name string) (queue, error) {
	output, err := call(ctx, "", "squeue", "--noheader", "--all", "--array", "--name="+name+","+name+mergeSuffix,
		"--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%i %T %j")
	q := queue{tasks: map[int]string{}}
	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		_, index, _ := strings.Cut(fields[0], "_")
		if shard, err := strconv.Atoi(index); err == nil && fields[2] == name {
			q.tasks[shard] = fields[0]
		} else if fields[2] == name+mergeSuffix {
			q.merge = fields[0]
			q.merging = fields[1] != "PENDING"
		}
	}
	return q, err
}
