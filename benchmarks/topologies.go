package main

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// benchmarkTopologies times the example region-links: 2^14 topologies at ten strengths.
//
// Pendolo's time is the CPU time of the whole command, with its tables and report, at default tolerances.
// The peer is a loop over solve_ivp with a derivative written in NumPy, which finds the same infections and
// daily peak. It scores a sample of the topologies, at the loosest tolerance that is as accurate as Pendolo's
// scores, and its time is the CPU time of that loop alone. Errors are against solve_ivp at a tolerance of 1e-13,
// so they also check Pendolo's scores. The target concerns solve_ivp's default method; the eighth-order one,
// which is faster at this accuracy, is shown beside it.
func benchmarkTopologies(b *bench) error {
	example := b.path("region-links")
	out := b.path("region-links-results")
	sample := b.size(1000, 50)
	methods := []string{"RK45", "DOP853"}
	commands := [][]string{{b.pendolo, "topologies", example + "/region-links.yaml", "--out", out, "--force", "--json", "--workers", "1"}}
	if b.quick {
		commands[0] = append(commands[0], "--strengths", "1")
	}
	for _, method := range methods {
		peer, err := b.python("scipy", "topologies.py", example, out, strconv.Itoa(sample), method)
		if err != nil {
			return err
		}
		commands = append(commands, peer)
	}
	if _, err := b.measure(b.pendolo, "init", "region-links", "--out", example); err != nil {
		return err
	}
	used, err := b.sideBySide(commands...)
	if err != nil {
		return err
	}
	var study struct{ Results []struct{ Scored int } }
	if err := json.Unmarshal(used[0].stdout, &study); err != nil {
		return err
	}
	scored := len(study.Results) * study.Results[0].Scored
	each := used[0].cpu / float64(scored)
	b.note("Pendolo: %d topologies in %.1f s, %.0f µs each", scored, used[0].cpu, each*1e6)
	for i, method := range methods {
		var seconds, rtol, peerError, ownError float64
		if _, err := fmt.Sscan(string(used[1+i].stdout), &seconds, &rtol, &peerError, &ownError); err != nil {
			return err
		}
		peer := seconds / float64(sample)
		b.note("solve_ivp by %s at rtol %.1e: %.0f µs each, %.1f times Pendolo's; error %.1e, and Pendolo's %.1e", method, rtol, peer*1e6, peer/each, peerError, ownError)
		if i == 0 {
			b.atLeast("times as fast as a loop over solve_ivp", peer/each, 50)
		}
	}
	return nil
}
