package mobility

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/parallel"
)

// MaxEnumerated is the largest number of candidates whose topologies can all be listed.
const MaxEnumerated = 22

// Topology tells which candidates are closed. A candidate is a link, or a group of links that open and
// close together.
type Topology []bool

// NumberedTopology returns the topology that closes candidate i if bit i of number is set. Topology 0
// leaves everything open.
func NumberedTopology(candidates, number int) Topology {
	closed := make(Topology, candidates)
	for i := range closed {
		closed[i] = number>>i&1 == 1
	}
	return closed
}

// Cost sums the costs of the closed candidates.
func (t Topology) Cost(costs []float64) float64 {
	total := 0.0
	for i, closed := range t {
		if closed {
			total += costs[i]
		}
	}
	return total
}

// Count returns the number of closed candidates.
func (t Topology) Count() (count int) {
	for _, closed := range t {
		if closed {
			count++
		}
	}
	return count
}

// String returns one letter for each candidate: x if it is closed, and o if it is open. Spreadsheets would read
// digits as a number.
func (t Topology) String() string {
	letters := make([]byte, len(t))
	for i, closed := range t {
		letters[i] = 'o'
		if closed {
			letters[i] = 'x'
		}
	}
	return string(letters)
}

// Objective scores a topology, which it must not change: the lower the better. It is called from several
// goroutines at once, each with its own worker number, from 0, under which it may keep scratch space.
// The score must depend on the topology alone.
type Objective func(ctx context.Context, worker int, closed Topology) (float64, error)

// Enumeration lists every topology of some candidates, or a range of them.
type Enumeration struct {
	// Candidates is at most [MaxEnumerated].
	Candidates int
	// From and Until limit the enumeration to the topologies numbered from From up to, but without,
	// Until: see [NumberedTopology]. The zero Until means all that follow.
	From, Until int
	// Workers is the number of topologies scored at once. Zero means 1.
	Workers int
}

// Run returns the scores of the topologies, in the order of their numbers.
func (e Enumeration) Run(ctx context.Context, objective Objective) ([]float64, error) {
	if e.Candidates < 0 || e.Candidates > MaxEnumerated {
		cause := fmt.Sprintf("%d candidates cannot be enumerated, and the limit is %d", e.Candidates, MaxEnumerated)
		return nil, fault.New(cause, "search under a budget instead")
	}
	all := 1 << e.Candidates
	until := cmp.Or(e.Until, all)
	if e.From < 0 || e.From > until || until > all {
		return nil, fmt.Errorf("topologies %d to %d are not among the %d of %d candidates", e.From, until, all, e.Candidates)
	}
	return scoreAll(ctx, objective, e.Workers, until-e.From, func(i int) Topology {
		return NumberedTopology(e.Candidates, e.From+i)
	})
}

// scoreAll scores topology(0) to topology(count-1) in parallel.
func scoreAll(ctx context.Context, objective Objective, workers, count int, topology func(int) Topology) ([]float64, error) {
	scores := make([]float64, count)
	err := parallel.Each(ctx, workers, count, func(ctx context.Context, worker, i int) (err error) {
		closed := topology(i)
		scores[i], err = objective(ctx, worker, closed)
		if err == nil && math.IsNaN(scores[i]) {
			return fmt.Errorf("the score of topology %s is not a number", closed)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return scores, nil
}

// ParetoFront returns, in order of rising cost, the indices of the topologies that no other beats in
// cost or score without losing in the other. Of equal ones it takes the first. Costs and scores have
// the same length.
func ParetoFront(costs, scores []float64) []int {
	order := indices(len(costs))
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(scores[a], scores[b]), a-b)
	})
	var front []int
	for _, i := range order {
		if front == nil || scores[i] < scores[front[len(front)-1]] {
			front = append(front, i)
		}
	}
	return front
}

// indices returns 0 to count-1.
func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
