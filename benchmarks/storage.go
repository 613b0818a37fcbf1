package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
)

// benchmarkMemory compares the peak resident memory of the whole command at two sizes of ensemble. The
// epidemics are short, so that the engine's own memory hides as little growth as possible.
func benchmarkMemory(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	runs := b.size(1000, 20)
	used, err := b.sideBySide(b.simulate(s, "storage", 30, runs, "--workers=2"), b.simulate(s, "storage", 30, 10*runs, "--workers=2"))
	if err != nil {
		return err
	}
	b.note("30 days: %.0f MB for %d realizations, and %.0f MB for %d", used[0].memory, runs, used[1].memory, 10*runs)
	b.atMost("memory for ten times the realizations", used[1].memory/used[0].memory, 1.5)
	return nil
}

// benchmarkByNode measures, once, the peak resident memory of daily quantiles for every commune of Italy.
func benchmarkByNode(b *bench) error {
	s, err := b.census("italy")
	if err != nil {
		return err
	}
	days := b.size(200, 10)
	runs := b.size(20, 2)
	defer os.RemoveAll(b.path("storage"))
	used, err := b.measure(b.simulate(s, "storage", days, runs, "--workers=2", "--by=node")...)
	if err != nil {
		return err
	}
	b.note("%d realizations of %d days: %.1f s of CPU", runs, days, used.cpu)
	b.atMost("peak memory in MB", used.memory, 2000)
	return nil
}

// benchmarkCheckpoint finds in a CPU profile the share of the whole command that goes into encoding, writing
// and flushing records, system calls included. Two timings would differ by less than their noise. It
// also gives the share of the tables, which are computed from the checkpoint.
func benchmarkCheckpoint(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	profile := b.path("checkpoint.prof")
	days := b.size(200, 40)
	runs := b.size(300, 50)
	if _, err := b.measure(b.simulate(s, "storage", days, runs, "--cpuprofile", profile)...); err != nil {
		return err
	}
	storing, err := b.profileShare(profile, `/run\.\(\*recorder\)|/checkpoint\.`)
	if err != nil {
		return err
	}
	tables, err := b.profileShare(profile, `/run\.\(\*(tabulator|scan|block|rowWriter)\)`)
	if err != nil {
		return err
	}
	b.note("%d realizations of %d days: reading back, quantiles and tables take %.2f%% of the CPU time", runs, days, tables)
	b.atMost("percent of the CPU time in checkpoints", storing, 3)
	return nil
}

// profileShare returns the percentage of a profile's samples that are within matching functions.
func (b *bench) profileShare(profile, functions string) (float64, error) {
	top, err := b.measure("go", "tool", "pprof", "-top", "-nodefraction=0", "-focus="+functions, profile)
	if err != nil {
		return 0, err
	}
	match := regexp.MustCompile(`accounting for \S+, ([\d.]+)% of`).FindSubmatch(top.stdout)
	if match == nil {
		return 0, fmt.Errorf("cannot read pprof's output: %.200s", top.stdout)
	}
	share, err := strconv.ParseFloat(string(match[1]), 64)
	// A pattern that a renaming has left behind must not pass for a cost of nothing.
	if err == nil && share == 0 && !b.quick {
		err = fmt.Errorf("no sample of the profile lies in %s", functions)
	}
	return share, err
}
