package slurm

import (
	"os"
	"runtime"
	"strconv"
)

// GrantedCPUs returns the number of CPUs that this process may use. The Go runtime heeds affinity masks
// and cgroup quotas, but many clusters enforce neither, and only state a job's share in its environment.
func GrantedCPUs() int {
	available := runtime.GOMAXPROCS(0)
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if granted, err := strconv.Atoi(os.Getenv(name)); err == nil && granted > 0 {
			return min(granted, available)
		}
	}
	return available
}
