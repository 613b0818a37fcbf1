package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// Resources are asked for each shard, and for the merge. Empty ones are left to the cluster's defaults.
type Resources struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	// AtOnce, unless zero, is the most shards that run at the same time.
	AtOnce int
	// Other holds further options of sbatch, such as "--qos=long".
	Other []string
}

var (
	// sbatch has quoting rules of its own, so values are limited to what needs none.
	namePattern   = regexp.MustCompile(`^[\w.,@+:/-]+$`)
	timePattern   = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|UNLIMITED|INFINITE)$`)
	memoryPattern = regexp.MustCompile(`(?i)^\d+([KMGT]B?)?$`)
	optionPattern = regexp.MustCompile(`^--[a-z][a-z-]*(=[^\s"'#\\]+)?$`)
	// throttlePattern is the one use of --array that leaves the indices to Pendolo.
	throttlePattern = regexp.MustCompile(`^--array=%([1-9]\d{0,8})$`)
	bare            = regexp.MustCompile(`^[\w./=:,@+-]+$`)
)

// reserved are the options on which finding and joining the shards depends.
var reserved = []string{"--array", "--job-name", "--dependency", "--wrap", "--wait", "--clusters", "--test-only"}

// isReserved takes account of abbreviations, which sbatch accepts: --cluster is --clusters.
func isReserved(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	return slices.ContainsFunc(reserved, func(full string) bool { return strings.HasPrefix(full, name) })
}

// throttle returns what follows an array's indices to limit the shards that run at once, such as "%5", or "".
func (r Resources) throttle() string {
	for _, option := range r.Other {
		if match := throttlePattern.FindStringSubmatch(option); match != nil {
			return "%" + match[1]
		}
	}
	if r.AtOnce > 0 {
		return "%" + strconv.Itoa(r.AtOnce)
	}
	return ""
}

// options returns the resources as options of sbatch.
func (r Resources) options() ([]string, error) {
	var options []string
	for _, o := range []struct {
		name, value string
		pattern     *regexp.Regexp
		example     string
	}{
		{"partition", r.Partition, namePattern, "a name that sinfo lists"},
		{"account", r.Account, namePattern, "a name without spaces or quotes"},
		{"time", r.Time, timePattern, "minutes, or a time such as 2:00:00 or 1-12"},
		{"mem", r.Memory, memoryPattern, "a size such as 500M or 4G"},
	} {
		if o.value == "" {
			continue
		}
		if !o.pattern.MatchString(o.value) {
			return nil, fault.New(fmt.Sprintf("`%s` is %q", o.name, o.value), "give "+o.example, fault.Option(o.name))
		}
		options = append(options, "--"+o.name+"="+o.value)
	}
	if r.CPUs < 0 {
		return nil, fault.New(fmt.Sprintf("`cpus` is %d", r.CPUs), "give 1 or more", fault.Option("cpus"))
	}
	if r.CPUs > 0 {
		options = append(options, "--cpus-per-task="+strconv.Itoa(r.CPUs))
	}
	for _, option := range r.Other {
		if throttlePattern.MatchString(option) {
			continue
		}
		if !optionPattern.MatchString(option) {
			return nil, fault.New(fmt.Sprintf("`sbatch` is %q", option), "give one long option without spaces or quotes, as in `sbatch`=--qos=long",
				fault.Option("sbatch"))
		}
		if strings.HasPrefix(option, "--array=") {
			return nil, fault.New(fmt.Sprintf("`sbatch` is %q, but Pendolo chooses the array's indices", option),
				"to run 50 shards, at most 5 at once, give `shards` 50%5", fault.Option("sbatch"), fault.Option("shards"))
		}
		if isReserved(option) {
			return nil, fault.New(fmt.Sprintf("`sbatch` is %q, which would keep Pendolo from following the shards", option), "leave it out",
				fault.Option("sbatch"))
		}
		options = append(options, option)
	}
	return options, nil
}

// Quote makes text one word for a POSIX shell, whatever it holds.
func Quote(text string) string {
	if bare.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Words quotes each word, and joins them into a command line.
func Words(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Quote(word)
	}
	return strings.Join(quoted, " ")
}

// script is a batch script, and its options of sbatch.
type script struct {
	file    string
	options []string
	// workDir is where command runs.
	workDir, command string
}

// text returns the script itself. Its process becomes Pendolo's, which so receives Slurm's signals.
func (s script) text() string {
	var text strings.Builder
	text.WriteString("#!/bin/sh\n")
	for _, option := range s.options {
		fmt.Fprintln(&text, "#SBATCH", option)
	}
	fmt.Fprintf(&text, "cd %s || exit 1\nexec %s\n", Quote(s.workDir), s.command)
	return text.String()
}

// Ranges writes rising numbers as an array's indices: "1-3,7".
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(numbers[first])
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
