package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// usage is what one process cost.
type usage struct {
	cpu, wall float64 // seconds; cpu is user plus system time, over all threads
	memory    float64 // the peak resident set in MB, or NaN where the system does not tell
	stdout    []byte
	// rounds holds the CPU time of each repeat, where cpu is their median.
	rounds []float64
}

// measure runs a command once.
func (b *bench) measure(command ...string) (usage, error) {
	forgetPeakMemory()
	var stdout, stderr bytes.Buffer
	process := exec.CommandContext(b.ctx, command[0], command[1:]...)
	process.Stdout = &stdout
	process.Stderr = &stderr
	start := time.Now()
	if err := process.Run(); err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	state := process.ProcessState
	return usage{(state.UserTime() + state.SystemTime()).Seconds(), time.Since(start).Seconds(), peakMemory(state), stdout.Bytes(), nil}, nil
}

// sideBySide runs the commands in turn, several times over, so that a drift in the machine's speed
// meets all alike. It returns each one's medians, with its last output.
func (b *bench) sideBySide(commands ...[]string) ([]usage, error) {
	samples := make([][]usage, len(commands))
	for range b.repeats {
		for i, command := range commands {
			used, err := b.measure(command...)
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], used)
		}
	}
	medians := make([]usage, len(commands))
	for i, sample := range samples {
		var cpu, wall, memory []float64
		for _, used := range sample {
			cpu = append(cpu, used.cpu)
			wall = append(wall, used.wall)
			memory = append(memory, used.memory)
		}
		medians[i] = usage{median(cpu), median(wall), median(memory), sample[len(sample)-1].stdout, cpu}
	}
	return medians, nil
}

func median(values []float64) float64 {
	return stats.Quantile(slices.Sorted(slices.Values(values)), 0.5)
}

// ratios returns, for each round, factor times the CPU time of one command over that of another.
func ratios(over, under usage, factor float64) (each []float64) {
	for round, cpu := range over.rounds {
		each = append(each, factor*cpu/under.rounds[round])
	}
	return each
}

// spanned adds the range of some ratios to the words for them.
func spanned(what string, ratios []float64) string {
	return fmt.Sprintf("%s, from %.3g to %.3g by round", what, slices.Min(ratios), slices.Max(ratios))
}
