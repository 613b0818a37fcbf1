package main

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// The equations benchmark times one solution, with daily output, at equal accuracy.
//
// The error of a solution is its largest over days and compartments, relative to the exact count or to one
// person if that is more. The exact counts are Pendolo's at a tolerance of 1e-13, so a peer that reaches
// the accuracy also confirms them. Each side lowers its tolerance by half a decade at a time until the
// error is within equationsAccuracy, and is timed there, without start-up. A peer's time is CPU time, by the
// fastest of its methods. Pendolo's is elapsed time, which is no less. Both are medians.
const equationsAccuracy = 1e-6

type equationsCase struct {
	name, model string
	population  float64
	scenario    metapop.Scenario
	peer        func(b *bench, args ...string) ([]string, error)
}

func equationsCases() []equationsCase {
	scipy := func(b *bench, args ...string) ([]string, error) { return b.python("scipy", "sidarthe.py", args...) }
	delayed := func(name string, sigma float64) equationsCase {
		return equationsCase{name, "si2r2", 1_001_100, metapop.Scenario{
			Days: 120, Parameters: []metapop.Setting{{Name: "sigma", Value: sigma}},
			Initial: []metapop.Initial{{Compartment: "I1", Count: 1000}, {Compartment: "I2", Count: 100}},
		}, func(b *bench, args ...string) ([]string, error) {
			return b.r("deSolve", "si2r2.R", append(args, fmt.Sprint(sigma))...)
		}}
	}
	return []equationsCase{
		{"sidarthe against scipy's solve_ivp", "sidarthe", 4_459_477, metapop.Scenario{Days: 200, Initial: []metapop.Initial{{Compartment: "I", Count: 15}}}, scipy},
		delayed("si2r2 against deSolve's dede", 0.01), delayed("the same with its switch tripping", 0.05),
	}
}

func benchmarkEquations(b *bench) error {
	for _, c := range equationsCases() {
		var err error
		if c.scenario.Model, err = metapop.Builtin(c.model); err != nil {
			return err
		}
		exact, _, err := c.solve(b, 1e-13, 1)
		if err != nil {
			return err
		}
		var table strings.Builder
		for _, row := range exact {
			fmt.Fprintln(&table, strings.Trim(fmt.Sprint(row), "[]"))
		}
		path, err := b.write("exact.txt", table.String())
		if err != nil {
			return err
		}
		peer, err := c.timePeer(b, path)
		if err != nil {
			return err
		}
		own, err := c.timePendolo(b, exact)
		if err != nil {
			return err
		}
		b.atLeast(c.name+", times as fast", peer/own, 20)
	}
	return solveLombardy(b)
}

// solveLombardy measures the whole command on every commune of the census network.
func solveLombardy(b *bench) error {
	scenario, err := b.data("scenarios/lombardy.yaml")
	if err != nil {
		return err
	}
	used, err := b.measure(b.pendolo, "solve", scenario, "--days", strconv.Itoa(b.size(200, 10)), "--out", b.path("solved"), "--force")
	if err != nil {
		return err
	}
	b.note("solve on all of Lombardy: %.2f s of CPU", used.cpu)
	b.atMost("its peak memory in MB", used.memory, 500)
	return nil
}

// solve returns the compartments by day, and the median seconds of some solutions.
func (c *equationsCase) solve(b *bench, tolerance float64, repeats int) (rows [][]float64, seconds float64, err error) {
	network, err := mobility.Single(c.population)
	if err != nil {
		return nil, 0, err
	}
	solver, err := deterministic.NewSolver(network, deterministic.Options{RelTol: tolerance, AbsTol: tolerance})
	if err != nil {
		return nil, 0, err
	}
	var solution *deterministic.Solution
	times := make([]float64, repeats)
	for i := range times {
		start := time.Now()
		if solution, err = solver.Solve(b.ctx, &c.scenario); err != nil {
			return nil, 0, err
		}
		times[i] = time.Since(start).Seconds()
	}
	for day := range c.scenario.Days + 1 {
		rows = append(rows, solution.Row(0, day)[:len(c.scenario.Model.Compartments)])
	}
	return rows, median(times), nil
}

func (c *equationsCase) timePendolo(b *bench, exact [][]float64) (float64, error) {
	for halves := 8.0; ; halves++ {
		tolerance := math.Pow(10, -halves/2)
		worst := 0.0
		rows, seconds, err := c.solve(b, tolerance, 100*b.repeats)
		if err != nil {
			return 0, err
		}
		for day, row := range rows {
			for i, want := range exact[day] {
				worst = max(worst, math.Abs(row[i]-want)/max(want, 1))
			}
		}
		if worst <= equationsAccuracy {
			b.noteSolution("Pendolo", tolerance, worst, seconds)
			return seconds, nil
		}
	}
}

// timePeer reads a line for each method that reaches the accuracy: its name, tolerance, error and seconds.
func (c *equationsCase) timePeer(b *bench, exact string) (float64, error) {
	command, err := c.peer(b, exact, fmt.Sprint(equationsAccuracy), strconv.Itoa(b.size(5*b.repeats, 1)))
	if err != nil {
		return 0, err
	}
	used, err := b.measure(command...)
	if err != nil {
		return 0, err
	}
	fastest := math.Inf(1)
	for line := range bytes.Lines(used.stdout) {
		var method string
		var tolerance, worst, seconds float64
		if _, err := fmt.Sscan(string(line), &method, &tolerance, &worst, &seconds); err != nil {
			return 0, fmt.Errorf("the peer printed %q: %w", line, err)
		}
		b.noteSolution(method, tolerance, worst, seconds)
		fastest = min(fastest, seconds)
	}
	if math.IsInf(fastest, 1) {
		return 0, fmt.Errorf("%s: the peer does not reach Pendolo's solution at any tolerance", c.name)
	}
	return fastest, nil
}

func (b *bench) noteSolution(method string, tolerance, worst, seconds float64) {
	b.note("%-8s tolerance %.1e, error %.1e: %.3f ms", method, tolerance, worst, 1000*seconds)
}
