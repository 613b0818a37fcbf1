package mobility_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
)

// ruggedProblem has candidates that help or harm, alone and in pairs, and a cordon of three that pays
// only when it is complete.
func ruggedProblem(seed uint64, candidates int) (costs []float64, objective mobility.Objective) {
	random := rand.New(rand.NewPCG(seed, 1))
	pair := make([][]float64, candidates)
	for i := range pair {
		costs = append(costs, math.Ceil(100*random.ExpFloat64()))
		for range i {
			pair[i] = append(pair[i], 8*random.NormFloat64())
		}
		pair[i] = append(pair[i], -costs[i]*(random.Float64()-0.2))
	}
	return costs, func(_ context.Context, _ int, closed mobility.Topology) (float64, error) {
		score := 0.0
		for i := range closed {
			for j, effect := range pair[i] {
				if closed[i] && closed[j] {
					score += effect
				}
			}
		}
		if closed[0] && closed[1] && closed[2] {
			score -= 100
		}
		return score, nil
	}
}

func TestSearchFindsTheEnumeratedOptimumWithATenthOfTheEvaluations(t *testing.T) {
	const candidates = 14
	for seed := range uint64(25) {
		costs, objective := ruggedProblem(seed, candidates)
		budget := mobility.NumberedTopology(candidates, 1<<candidates-1).Cost(costs) * (0.2 + 0.1*float64(seed%5))
		scores, err := mobility.Enumeration{Candidates: candidates, Workers: 2}.Run(t.Context(), objective)
		testenv.NoError(t, err)
		optimum := math.Inf(1)
		for number, score := range scores {
			if mobility.NumberedTopology(candidates, number).Cost(costs) <= budget {
				optimum = min(optimum, score)
			}
		}
		trials, err := mobility.Search{Costs: costs, Budget: budget, Evaluations: len(scores) / 10, Seed: seed}.Run(t.Context(), objective)
		testenv.NoError(t, err)
		if trials[0].Score != optimum {
			t.Errorf("problem %d: the search found %g, and the optimum is %g", seed, trials[0].Score, optimum)
		}
	}
}

func TestSearchKeepsToItsBudgetAndEvaluationsWhateverTheWorkers(t *testing.T) {
	costs, objective := ruggedProblem(3, 40)
	for _, evaluations := range []int{2, 30, 100, 400} {
		var results [][]mobility.Trial
		for _, workers := range []int{1, 5} {
			var mutex sync.Mutex
			calls := map[string]int{}
			search := mobility.Search{Costs: costs, Budget: 900, Evaluations: evaluations, Seed: 1, Workers: workers}
			trials, err := search.Run(t.Context(), func(ctx context.Context, worker int, closed mobility.Topology) (float64, error) {
				mutex.Lock()
				defer mutex.Unlock()
				calls[closed.String()]++
				if calls[closed.String()] > 1 || worker >= workers {
					t.Errorf("worker %d of %d made call %d for %s", worker, workers, calls[closed.String()], closed)
				}
				return objective(ctx, worker, closed)
			})
			if err != nil || len(calls) != evaluations {
				t.Fatalf("%d calls of %d allowed, error %v", len(calls), evaluations, err)
			}
			results = append(results, trials)
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Error("the result depends on the number of workers")
		}
		ruleOfThumb, _ := objective(t.Context(), 0, mobility.BiggestFirst(costs, 900))
		for i, trial := range results[0] {
			if trial.Cost > 900 || trial.Score < results[0][max(i-1, 0)].Score || results[0][0].Score > ruleOfThumb {
				t.Fatalf("trial %d is %+v, and biggest first scores %g", i, trial, ruleOfThumb)
			}
		}
	}
}

func TestSearchEndsWhenNothingNewIsLeft(t *testing.T) {
	_, objective := ruggedProblem(1, 3)
	for budget, want := range map[float64]int{0: 1, 1: 2, 3: 5, 100: 8} {
		trials, err := mobility.Search{Costs: []float64{1, 2, 3}, Budget: budget, Evaluations: 1000}.Run(t.Context(), objective)
		if err != nil || len(trials) != want {
			t.Errorf("budget %g: %d trials, want %d; error %v", budget, len(trials), want, err)
		}
	}
}

func TestImpossibleSearchesAndEnumerationsAreRefused(t *testing.T) {
	for _, search := range []mobility.Search{
		{Costs: []float64{-1}, Evaluations: 9}, {Budget: math.NaN(), Evaluations: 9}, {Evaluations: 1},
	} {
		if _, err := search.Run(t.Context(), nil); !fault.Is(err) {
			t.Errorf("%+v gave %v", search, err)
		}
	}
	for _, e := range []mobility.Enumeration{{Candidates: 64}, {Candidates: 2, Until: 5}, {Candidates: 2, From: 3, Until: 2}} {
		if _, err := e.Run(t.Context(), nil); err == nil {
			t.Errorf("%+v was accepted", e)
		}
	}
}

func TestARangeOfAnEnumerationScoresAsTheWhole(t *testing.T) {
	_, objective := ruggedProblem(1, 6)
	whole, _ := mobility.Enumeration{Candidates: 6}.Run(t.Context(), objective)
	part, err := mobility.Enumeration{Candidates: 6, From: 10, Until: 37, Workers: 3}.Run(t.Context(), objective)
	if err != nil || !slices.Equal(part, whole[10:37]) {
		t.Errorf("got %v, want %v; error %v", part, whole[10:37], err)
	}
}

func TestAFailingObjectiveStopsTheEnumeration(t *testing.T) {
	failure := errors.New("no score")
	calls := 0
	_, err := mobility.Enumeration{Candidates: 10}.Run(t.Context(), func(context.Context, int, mobility.Topology) (float64, error) {
		calls++
		return 0, failure
	})
	if !errors.Is(err, failure) || calls != 1 {
		t.Errorf("%d calls, error %v", calls, err)
	}
}

func TestParetoFrontHoldsExactlyTheUndominatedPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		costs := make([]float64, 30)
		scores := make([]float64, 30)
		for i := range costs {
			costs[i] = float64(random.IntN(10))
			scores[i] = float64(random.IntN(10))
		}
		front := mobility.ParetoFront(costs, scores)
		for i := range costs {
			beaten := false
			for j := range costs {
				equal := costs[j] == costs[i] && scores[j] == scores[i]
				beaten = beaten || costs[j] <= costs[i] && scores[j] <= scores[i] && (!equal || j < i)
			}
			if beaten == slices.Contains(front, i) {
				t.Fatalf("point %d of %v, %v: beaten is %v, and the front is %v", i, costs, scores, beaten, front)
			}
		}
	}
}

// infectionsLeft is a toy objective: each closed candidate averts a fixed number of 100 infections.
func infectionsLeft(_ context.Context, _ int, closed mobility.Topology) (float64, error) {
	return 100 - closed.Cost([]float64{20, 30, 15}), nil
}

func ExampleEnumeration() {
	scores, err := mobility.Enumeration{Candidates: 3, Workers: 2}.Run(context.Background(), infectionsLeft)
	if err != nil {
		panic(err)
	}
	lostTrips := make([]float64, len(scores))
	for number := range lostTrips {
		lostTrips[number] = mobility.NumberedTopology(3, number).Cost([]float64{900, 500, 400})
	}
	for _, number := range mobility.ParetoFront(lostTrips, scores) {
		fmt.Println(mobility.NumberedTopology(3, number), lostTrips[number], scores[number])
	}
	// Output:
	// ooo 0 100
	// oox 400 85
	// oxo 500 70
	// oxx 900 55
	// xxo 1400 50
	// xxx 1800 35
}

func ExampleSearch() {
	search := mobility.Search{Costs: []float64{900, 500, 400}, Budget: 1000, Evaluations: 20, Seed: 1}
	trials, err := search.Run(context.Background(), infectionsLeft)
	if err != nil {
		panic(err)
	}
	fmt.Println("best:", trials[0].Closed, "biggest first:", mobility.BiggestFirst(search.Costs, search.Budget))
	// Output: best: oxx biggest first: xoo
}

// Only three candidates together gain anything, so closing each alone shows nothing.
func TestScreeningFindsACordonByLeavingEachCandidateOpen(t *testing.T) {
	const candidates = 30
	costs := slices.Repeat([]float64{2}, candidates)
	costs[candidates-1] = 6
	cordon := func(_ context.Context, _ int, closed mobility.Topology) (float64, error) {
		if closed[7] && closed[13] && closed[21] {
			return 0, nil
		}
		return 1, nil
	}
	trials := testenv.Must(mobility.Search{Costs: costs, Budget: 6, Evaluations: 3*candidates + 6}.Run(t.Context(), cordon))
	testenv.Near(t, "the best score", trials[0].Score, 0, 0)
}
