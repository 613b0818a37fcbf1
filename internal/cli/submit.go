package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/submit"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

type submitFlags struct {
	job    slurm.Job
	out    *outFlags
	dryRun bool
	// passed are the flags that go on to the command.
	passed []*pflag.Flag
}

// shardsValue is the value of --shards: N, or N%M as in Slurm's --array.
type shardsValue struct{ job *slurm.Job }

func (v shardsValue) Set(text string) (err error) {
	shards, atOnce, throttled := strings.Cut(text, "%")
	if shards != "" || !throttled {
		v.job.Shards, err = strconv.Atoi(shards)
	}
	if err == nil && throttled {
		v.job.AtOnce, err = strconv.Atoi(atOnce)
	}
	if err != nil || throttled && v.job.AtOnce < 1 {
		return fault.New("not a number of shards", "write 50, or 50%5 to run at most 5 at once")
	}
	return nil
}

func (v shardsValue) String() string { return strconv.Itoa(v.job.Shards) }

func (shardsValue) Type() string { return "int" }

func newSubmitCommand() *cobra.Command {
	var s submitFlags
	cmd := &cobra.Command{
		Use:   "submit [run|experiment|topologies|sensitivity] [FILE]",
		Short: "Run an ensemble, an experiment or all topologies on Slurm",
		Long: `Submit cuts the work into shards, and queues them as a Slurm job array, with a job that merges them
into --out. Submitting again queues only the shards that are neither finished nor in the queue, and
each goes on from its checkpoint.

The file's keys tell which command it is for, unless the command is named. That command's flags are
passed on.`,
		Example: `  pendolo submit italy.yaml --runs 10000 --shards 50 --out italy --cpus 8 --time 1:00:00 --mem 4G
  pendolo submit experiment cordon.yaml --partition short --account epi --out cordon --dry-run`,
		Args: cobra.MaximumNArgs(2),
		RunE: s.run,
	}
	flags := cmd.Flags()
	job := &s.job
	s.out = addOutFlags(cmd)
	addFormatFlag(cmd, &job.Format)
	flags.Var(shardsValue{job}, "shards", "cut the work into `N` shards; 50%5 runs at most 5 at once (default: as last time, or 10)")
	flags.StringVar(&job.Partition, "partition", "", "the `NAME` of Slurm's partition")
	flags.StringVar(&job.Account, "account", "", "the `NAME` of Slurm's account")
	flags.StringVar(&job.Time, "time", "", "the `TIME` limit of each shard and of the merge, such as 2:00:00")
	flags.StringVar(&job.Memory, "mem", "", "the memory of each, a `SIZE` such as 4G")
	flags.IntVar(&job.CPUs, "cpus", 0, "give each `N` CPUs")
	flags.StringArrayVar(&job.Other, "sbatch", nil, "pass on another `OPTION`, as in --sbatch=--qos=long (repeats)")
	flags.BoolVar(&s.dryRun, "dry-run", false, "print the scripts, and submit nothing")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(cmp.Or(map[string]string{"memory": "mem", "cpus-per-task": "cpus"}[name], name))
	})
	for _, batch := range batchCommands() {
		batch.newCommand().Flags().VisitAll(func(flag *pflag.Flag) {
			if flags.Lookup(flag.Name) == nil && flag.Name != "resume" && flag.Name != "shard" {
				flags.AddFlag(flag)
				s.passed = append(s.passed, flag)
			}
		})
	}
	return cmd
}

func (s *submitFlags) run(cmd *cobra.Command, args []string) error {
	batch, args, err := chooseBatchCommand(args)
	if err != nil {
		return err
	}
	request := submit.Request{Job: s.job, DryRun: s.dryRun}
	request.Dir = s.out.Dir
	request.Force = s.out.Force
	request.Arguments = slices.Concat(args, s.arguments())
	request.NoReport, _ = cmd.Flags().GetBool(noReportFlag)
	task, err := batch.parseTask(cmd, request.Arguments)
	if err != nil {
		return err
	}
	submission, err := submit.Run(cmd.Context(), task, request)
	if err != nil {
		return err
	}
	if s.dryRun {
		return printResult(cmd, submission, func(w io.Writer) { printScripts(w, submission) })
	}
	return printResult(cmd, submission, func(w io.Writer) { printSubmission(w, submission) })
}

// chooseBatchCommand returns the command that the arguments name or that their file is meant for, and
// that command's arguments.
func chooseBatchCommand(args []string) (batchCommand, []string, error) {
	if len(args) > 0 {
		batch, err := findBatchCommand(args[0])
		if err == nil || len(args) > 1 {
			return batch, args[1:], err
		}
		tree, err := scenario.Read(args[0])
		if err != nil {
			return batch, nil, err
		}
		for _, batch := range batchCommands() {
			if slices.ContainsFunc(batch.keys, func(key string) bool { return tree.Get(key) != nil }) {
				return batch, args, nil
			}
		}
	}
	batch, err := findBatchCommand("run")
	return batch, args, err
}

// arguments writes out the flags that go on to the command.
func (s *submitFlags) arguments() []string {
	var args []string
	for _, flag := range s.passed {
		if !flag.Changed {
			continue
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			args = append(args, "--"+flag.Name+"="+value)
		}
	}
	return args
}

// parseTask returns the task that the queued shards will make of these arguments.
func (b batchCommand) parseTask(parent *cobra.Command, args []string) (command.Task, error) {
	cmd := b.newCommand()
	cmd.SetContext(parent.Context())
	cmd.SetErr(parent.ErrOrStderr())
	if err := cmd.ParseFlags(args); err != nil {
		return command.Task{}, fault.New(err.Error(), "see pendolo "+b.name+" --help")
	}
	if err := cmd.ValidateArgs(cmd.Flags().Args()); err != nil {
		return command.Task{}, fault.New(b.name+" "+err.Error(), "see pendolo "+b.name+" --help")
	}
	// Any shard will do to find out whether the work can be cut, and the smallest needs no pilot for its size.
	return b.newTask(cmd, cmd.Flags().Args(), command.Batch{Shard: results.Shard{K: 1, N: results.MaxShards}})
}

func printScripts(w io.Writer, s *slurm.Submission) {
	if s.Complete {
		printSubmission(w, s)
		return
	}
	if s.ArrayScript != "" {
		fmt.Fprintf(w, "# array.sh\n%s\n", s.ArrayScript)
	}
	fmt.Fprintf(w, "# merge.sh, submitted with --dependency=afterok on the array\n%s", s.MergeScript)
}

func printSubmission(w io.Writer, s *slurm.Submission) {
	if s.Complete {
		fmt.Fprintf(w, "Nothing to submit: the results are in %s\n", s.Dir)
		return
	}
	for _, part := range []struct {
		shards []int
		state  string
	}{{s.Finished, "finished"}, {s.Queued, "in the queue already"}, {s.Submitted, "submitted as job " + s.ArrayJob}} {
		if len(part.shards) > 0 {
			fmt.Fprintf(w, "Shards %s of %d: %s\n", slurm.Ranges(part.shards), s.Shards, part.state)
		}
	}
	fmt.Fprintf(w, "Job %s merges them into %s\nLogs are in %s\n", s.MergeJob, s.Dir, s.Logs)
	if s.Replacing {
		fmt.Fprintln(w, "The earlier results stay there until the merge replaces them")
	}
	fmt.Fprintf(w, "If a shard fails or runs out of time, submit again with --out %s\n", slurm.Quote(s.Dir))
}
