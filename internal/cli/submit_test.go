//go:build linux

package cli

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// slurmConf describes one node. Its partition starts down, so that jobs wait until the test lets them run.
const slurmConf = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=%[4]s
SlurmdUser=%[4]s
AuthInfo=socket=%[1]s/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3 RealMemory=4000
PartitionName=short Nodes=localhost State=DOWN
`

// startSlurm starts a cluster of the test's own, and points the study's commands at it.
func (s *study) startSlurm() {
	for _, program := range []string{"munged", "mungekey", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(program); err != nil {
			s.Skipf("needs Slurm and munge: %s is not on the PATH", program)
		}
	}
	// Slurm's daemons listen on the address of the host's name.
	host, _ := os.Hostname()
	if addresses, err := net.LookupIP(host); err != nil || slices.ContainsFunc(addresses, func(ip net.IP) bool { return !ip.IsLoopback() }) {
		s.Skipf("would not keep Slurm on loopback: the host name %s resolves to %v", host, addresses)
	}
	// The path of a socket must be short, and munge wants everyone to be able to reach it.
	dir, err := os.MkdirTemp("", "slurm")
	s.must(err)
	s.Cleanup(func() { os.RemoveAll(dir) })
	s.must(os.Chmod(dir, 0o755))
	me, err := user.Current()
	s.must(err)
	conf := filepath.Join(dir, "slurm.conf")
	s.must(os.WriteFile(conf, fmt.Appendf(nil, slurmConf, dir, s.freePort(), s.freePort(), me.Username), 0o644))
	s.env = []string{"SLURM_CONF=" + conf}

	s.expect("mungekey --create --keyfile="+dir+"/munge.key", 0, "")
	s.startDaemon(strings.ReplaceAll("munged --foreground --key-file=@/munge.key --socket=@/munge.socket --pid-file=@/munge.pid --seed-file=@/munge.seed", "@", dir))
	s.await("munge", 10*time.Millisecond, func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	s.startDaemon("slurmctld -D")
	s.startDaemon("slurmd -D -N localhost")
	s.await("the node", 200*time.Millisecond, func() bool {
		cmd, output := s.command("sinfo --noheader --format=%t")
		return cmd.Run() == nil && output.String() == "idle\n"
	})
}

func (s *study) freePort() int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func (s *study) startDaemon(line string) {
	cmd, output := s.command(line)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	cmd.WaitDelay = time.Second
	s.must(cmd.Start())
	s.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if s.Failed() {
			s.Logf("%s\n%s", line, output)
		}
	})
}

func (s *study) awaitEmptyQueue() {
	s.Helper()
	s.await("an empty queue", 250*time.Millisecond, func() bool { return s.expect("squeue --noheader", 0, "") == "" })
}

func TestSlurmRunsExperimentsAndTopologies(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.startSlurm()
	s.expect("scontrol update PartitionName=short State=UP", 0, "")
	const flags = ".yaml --runs 10 --days 40 --no-report --out "
	for command, c := range comparingCommands {
		s.extendScenario(command+".yaml", c.keys)
		s.expect("pendolo submit "+command+flags+command+"-cluster --shards 2 --partition short", 0, "Shards 1-2 of 2: submitted")
		s.expect("pendolo "+command+" "+command+flags+command, 0, "")
	}
	s.awaitEmptyQueue()
	for command, c := range comparingCommands {
		s.sameFiles(command, command+"-cluster", c.tables)
		s.expect("pendolo submit "+command+flags+command+"-cluster", 0, "Nothing to submit")
	}
}

func TestSlurmRunsOnlyTheCancelledShardAgain(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.startSlurm()
	s.expect("pendolo run"+longRun+"--out whole", 0, "")
	submit := "pendolo submit" + longRun + "--shards 3 --partition short --time 5 --mem 500M --cpus 1 --out cluster"
	array := regexp.MustCompile(`job (\d+)`).FindStringSubmatch(s.expect(submit, 0, "Shards 1-3 of 3: submitted"))[1]
	s.expect(submit, 0, "Shards 1-3 of 3: in the queue already")
	s.expect(submit+" --force", 2, "still in the queue")
	s.expect("squeue --noheader --format=%P,%l,%m,%c", 0, "short,5:00,500M,1\n")

	s.expect("scancel "+array+"_2", 0, "")
	s.expect("scontrol update PartitionName=short State=UP", 0, "")
	s.awaitEmptyQueue()
	s.expect("pendolo export cluster", 2, "not a result folder")

	s.expect(submit, 0, "Shards 1,3 of 3: finished\nShards 2 of 3: submitted")
	s.awaitEmptyQueue()
	s.sameTables("cluster", true)
	s.expect(submit, 0, "Nothing to submit")

	s.expect("pendolo run"+longRun+"--out whole --force --runs 450", 0, "")
	s.expect(submit+" --runs 450", 0, "Shards 1-3 of 3: submitted")
	s.awaitEmptyQueue()
	s.sameTables("cluster", true)
}

// The partition stays down until the end, so that the queue can be looked at.
func TestSlurmsRefusalsAndVariablesLoseNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.startSlurm()
	const submit = "pendolo submit scenario.yaml --runs 6 --no-report --out cluster --partition "
	s.expect(submit+"none --shards 2", 1, "invalid partition")
	if _, err := os.Stat(filepath.Join(s.dir, "cluster")); err == nil {
		t.Error("a refused submission left a folder")
	}
	s.expect("pendolo run scenario.yaml --seed 2 --no-report --out cluster", 0, "")
	old := s.read("cluster/runs.csv")
	s.expect(submit+"none --force", 1, "invalid partition")

	plain := s.env
	s.env = append(slices.Clip(plain), "SBATCH_JOB_NAME=mine", "SBATCH_PARTITION=none", "SBATCH_TIMELIMIT=9", "SBATCH_ARRAY_INX=7-8", "SBATCH_WAIT=1", "SQUEUE_PARTITION=none")
	s.expect(submit+"short --force --time 5 --shards 3%2", 0, "The earlier results stay")
	s.expect(submit+"short --time 5", 0, "Shards 1-3 of 3: in the queue already")
	s.env = plain
	queue := s.expect("squeue --noheader --format=%K,%l", 0, "1-3%2,5:00\n")
	if strings.Count(queue, "\n") != 2 || !strings.Contains(queue, "N/A,5:00") || !bytes.Equal(s.read("cluster/runs.csv"), old) {
		t.Fatalf("the old results are gone, or the queue is not an array and a merge:\n%s", queue)
	}
	s.expect("scontrol update PartitionName=short State=UP", 0, "")
	s.awaitEmptyQueue()
	s.expect("pendolo run scenario.yaml --runs 6 --no-report --out whole", 0, "")
	s.sameFiles("whole", "cluster", []string{"runs"})

	s.expect(submit+"none --force --shards 2", 1, "invalid partition")
	s.expect(submit+"short", 0, "Nothing to submit")
	s.expect("pendolo merge cluster/shards/1 cluster/shards/2 cluster/shards/3 --no-report --out again", 0, "6 realizations")
}
