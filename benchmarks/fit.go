package main

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
)

// bestKnownSSE is the lowest sum of squares that any search has found for the fit below.
const bestKnownSSE = 1.5787e9

// fitProblem is what peers/fit_scipy.py reads.
type fitProblem struct {
	Initial map[string]float64   `json:"initial"`
	Data    map[string][]float64 `json:"data"`
	// First is the first start, by the rates' names.
	First  map[string]float64 `json:"first"`
	Target float64            `json:"target"`
	// Limit is the CPU seconds after which scipy gives up.
	Limit float64 `json:"limit"`
	Seed  uint64  `json:"seed"`
}

// fitSearch is what a search cost in CPU time, and the sum of squares that it reached.
type fitSearch struct {
	Seconds float64 `json:"seconds"`
	SSE     float64 `json:"sse"`
}

// benchmarkFit fits sidarthe's 16 rates to 90 days of Emilia-Romagna's data, and measures the CPU time to a sum
// of squares within 1% of the best known. That time is a matter of luck, so it is summed over several seeds.
//
// Both sides get the data in memory and the same random first start, and add starts until they reach the target.
// Scipy stops at the first evaluation that does. Pendolo is called with 1, 2, 4 and more further starts, and pays
// for each call in full, with its intervals. The whole command is shown too: it reads the case file, knows no
// target, and by default goes on through 48 starts in search of a better minimum.
func benchmarkFit(b *bench) error {
	file, err := b.data("scenarios/fit-sidarthe.yaml")
	if err != nil {
		return err
	}
	tree, err := yamlfile.Read(file)
	if err != nil {
		return err
	}
	fit, err := fitspec.Load(tree)
	if err != nil {
		return err
	}
	var ours, whole, theirs, worst float64
	var ratios []float64
	for seed := range uint64(b.size(3*b.repeats, 1)) {
		problem := newFitProblem(fit, seed+1)
		problem.Limit = float64(b.size(120, 2))
		own, err := b.fitToTarget(fit.LeastSquares.Problem, problem)
		if err != nil {
			return err
		}
		peer, err := b.fitByScipy(problem)
		if err != nil {
			return err
		}
		command, err := b.fitBy(b.pendolo, "fit", file, "--seed", strconv.FormatUint(problem.Seed, 10), "--out", b.path("fit"), "--force", "--no-report", "--json")
		if err != nil {
			return err
		}
		b.note("seed %d: Pendolo %.3f s to an SSE of %.5g, scipy %.1f s to %.5g; the whole command %.2f s to %.5g",
			problem.Seed, own.Seconds, own.SSE, peer.Seconds, peer.SSE, command.Seconds, command.SSE)
		ours += own.Seconds
		whole += command.Seconds
		theirs += peer.Seconds
		worst = max(worst, own.SSE, command.SSE)
		ratios = append(ratios, peer.Seconds/own.Seconds)
	}
	b.note("to the target, Pendolo is from %.3g to %.3g times as fast, and %.3g times on the median seed", slices.Min(ratios), slices.Max(ratios), median(ratios))
	b.atLeast("the whole default command, which knows no target, times as fast as scipy's search for it", theirs/whole, 8)
	b.atMost("Pendolo's worst SSE over the best known", worst/bestKnownSSE, 1.01)
	b.atLeast("times as fast to the target as scipy's multistart least_squares", theirs/ours, 20)
	return nil
}

func newFitProblem(fit *fitspec.Fit, seed uint64) fitProblem {
	problem := fitProblem{
		Initial: map[string]float64{"S": fit.LeastSquares.Problem.Network.Places()[0].Population},
		Data:    map[string][]float64{}, First: map[string]float64{}, Target: 1.01 * bestKnownSSE, Seed: seed,
	}
	for _, in := range fit.Scenario.Initial {
		problem.Initial[in.Compartment] = in.Count
		problem.Initial["S"] -= in.Count
	}
	for _, o := range fit.LeastSquares.Problem.Observations {
		problem.Data[o.Expression] = o.Values
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for _, u := range fit.LeastSquares.Problem.Unknowns {
		problem.First[u.Name] = math.Pow(10, -3*random.Float64())
	}
	return problem
}

func (b *bench) fitToTarget(p calibrate.FitProblem, problem fitProblem) (fitSearch, error) {
	for i, u := range p.Unknowns {
		p.Unknowns[i].Start = new(problem.First[u.Name])
	}
	began := clock()
	sse := math.Inf(1)
	for starts := 1; sse > problem.Target && starts <= 1024; starts *= 2 {
		result, err := calibrate.Fit(b.ctx, p, calibrate.FitOptions{Starts: starts, Seed: problem.Seed, Workers: 1})
		if err != nil {
			return fitSearch{}, err
		}
		sse = result.SSE
	}
	return fitSearch{clock() - began, sse}, nil
}

// fitBy runs a command that prints its SSE. Its time is the whole process's, unless it prints one too.
func (b *bench) fitBy(command ...string) (fitSearch, error) {
	used, err := b.measure(command...)
	result := fitSearch{Seconds: used.cpu}
	if err == nil {
		err = json.Unmarshal(used.stdout, &result)
	}
	return result, err
}

func (b *bench) fitByScipy(problem fitProblem) (fitSearch, error) {
	text, err := json.Marshal(problem)
	if err != nil {
		return fitSearch{}, err
	}
	path, err := b.write("fit.json", string(text))
	if err != nil {
		return fitSearch{}, err
	}
	command, err := b.python("scipy", "fit_scipy.py", path)
	if err != nil {
		return fitSearch{}, err
	}
	return b.fitBy(command...)
}
