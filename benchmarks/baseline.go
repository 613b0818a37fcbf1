package main

import (
	"context"
	"strconv"
	"sync"
)

// These benchmarks take the CPU time of the whole command, from reading the tables to drawing the report,
// with its default workers, and divide it by the realizations. The baseline runs fewer realizations, since
// it is slow, but enough to keep its reading near 1% of its time. The two programs take turns, and each round gives a ratio.

// race is one command beside the baseline.
type race struct {
	command []string
	runs    int
	// days and theirRuns are the baseline's.
	days, theirRuns int
	// target is the least ratio, or 0 for none, and memory the most in MB.
	target, memory float64
}

// usual returns the race on the benchmark scenario, with some more flags for Pendolo.
func (b *bench) usual(days int, more ...string) (race, error) {
	s, err := b.study()
	if err != nil {
		return race{}, err
	}
	r := race{runs: b.runs(1000, 2), days: days, theirRuns: b.baselineRuns(10), memory: 500}
	r.command = b.simulate(s, "epidemic", days, r.runs, more...)
	return r, nil
}

func benchmarkEpidemic(b *bench) error {
	r, err := b.usual(200)
	if err != nil {
		return err
	}
	r.target = 25
	return b.besideBaseline(r)
}

// benchmarkMonth ignores --scale, since start-up is half its time already.
func benchmarkMonth(b *bench) error {
	whole := *b
	whole.scale = 1
	r, err := whole.usual(30)
	if err != nil {
		return err
	}
	r.theirRuns = b.baselineRuns(100)
	r.target = 40
	return b.besideBaseline(r)
}

func benchmarkFineSteps(b *bench) error {
	r, err := b.usual(200, "--steps-per-day", "24")
	if err != nil {
		return err
	}
	r.target = 6
	return b.besideBaseline(r)
}

func benchmarkAges(b *bench) error {
	file, err := b.data("scenarios/lombardy-ages.yaml")
	if err != nil {
		return err
	}
	r := race{runs: b.runs(1000, 2), days: 200, theirRuns: b.baselineRuns(10), target: 5, memory: 1000}
	r.command = []string{b.pendolo, "run", file, "--runs", strconv.Itoa(r.runs), "--out", b.path("ages"), "--force"}
	return b.besideBaseline(r)
}

// benchmarkBusyCache has one worker, and keeps another core busy with memory, as a neighbour on a shared server would.
func benchmarkBusyCache(b *bench) error {
	r, err := b.usual(200, "--workers", "1")
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(b.ctx)
	var neighbour sync.WaitGroup
	defer neighbour.Wait()
	defer stop()
	neighbour.Go(func() { sweepMemory(ctx) })
	r.memory = 0 // a child's peak can include that of this process
	return b.besideBaseline(r)
}

// sweepMemory writes to every cache line of 256 MB, over and over.
func sweepMemory(ctx context.Context) {
	const line = 64
	memory := make([]byte, 256<<20)
	for ctx.Err() == nil {
		for i := 0; i < len(memory); i += line {
			memory[i]++
		}
	}
}

// baselineRuns lowers a number of the baseline's realizations under --scale, but to no less than 40%.
func (b *bench) baselineRuns(full int) int { return max(b.runs(full, 1), b.size(full*2/5, 1)) }

func (b *bench) baselineCommand(days, runs int) ([]string, error) {
	s, err := b.study()
	if err != nil {
		return nil, err
	}
	plain, err := b.plainCopy(s)
	if err != nil {
		return nil, err
	}
	return []string{b.baseline, plain.nodes, plain.flows, plain.places[0], "10", strconv.Itoa(days), strconv.Itoa(runs), "1"}, nil
}

func (b *bench) besideBaseline(r race) error {
	commands := [][]string{r.command}
	if b.baseline != "" {
		baseline, err := b.baselineCommand(r.days, r.theirRuns)
		if err != nil {
			return err
		}
		commands = append(commands, baseline)
	}
	used, err := b.sideBySide(commands...)
	if err != nil {
		return err
	}
	b.note("Pendolo: %.3g ms a realization; %d take %.1f s on the clock", 1000*used[0].cpu/float64(r.runs), r.runs, used[0].wall)
	if r.memory > 0 {
		b.atMost("peak memory in MB", used[0].memory, r.memory)
	}
	if b.baseline == "" {
		return skipped("the ratio needs --baseline")
	}
	b.note("baseline: %.4g ms a realization", 1000*used[1].cpu/float64(r.theirRuns))
	speeds := ratios(used[1], used[0], float64(r.runs)/float64(r.theirRuns))
	what := spanned("times as fast as the baseline", speeds)
	if r.target == 0 {
		b.note("%s: %.4g", what, median(speeds))
	} else {
		b.atLeast(what, median(speeds), r.target)
	}
	return nil
}
