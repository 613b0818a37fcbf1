// Package slurm runs a job's shards as a Slurm job array, and joins them in a job that depends on it.
//
// All that belongs to a submission lies in the folder shards, within the result folder: a description of
// the job, the two scripts, their logs, and a result folder for each shard. Which shards are finished is
// read from those folders, and which are on their way is asked of Slurm, so submitting is safe to repeat.
package slurm
