package topologies

import (
	"context"
	"slices"
	"sync"

	"github.com/pendolo/pendolo/mobility"
)

// searcher scores the topologies that a search asks for at one strength, each only once.
type searcher struct {
	*work
	at *coupling

	mutex sync.Mutex
	// stored is what the checkpoint held at the start, and asked what this search has come to so far. Only the
	// second may steer it, or a resumed search would go another way.
	stored, asked map[string]score
	free          []int
}

// search runs the search, and then scores what the marginal effects need besides.
func (w *work) search(ctx context.Context, at *coupling, strength int, free []int) error {
	stored, err := readSearched(w.journal, &w.Plan, strength)
	if err != nil {
		return err
	}
	w.bar.Add(len(stored))
	s := &searcher{work: w, at: at, stored: stored, asked: map[string]score{}, free: free}
	search := w.limits()
	search.Evaluations = w.Evaluations
	search.Seed = w.Scenario.Seed
	search.Workers = len(w.pool.scorers)
	_, err = search.Run(ctx, func(ctx context.Context, number int, closed mobility.Topology) (float64, error) {
		worker, err := w.pool.worker(number)
		if err != nil {
			return 0, err
		}
		scored, err := s.ask(ctx, worker, closed)
		return w.loss(scored.outcome), err
	})
	var next []mobility.Topology
	for i := range w.Candidates {
		next = append(next, flipped(w.allOpen(), i))
	}
	// Reopening a candidate may give a new best topology, whose own candidates are then reopened in turn.
	for err == nil && len(next) > 0 {
		err = w.pool.each(ctx, len(next), func(ctx context.Context, worker *scorer, task int) error {
			_, err := s.ask(ctx, worker, next[task])
			return err
		})
		if err == nil {
			next = s.reopenings()
		}
	}
	return err
}

// ask returns a topology's score, from the checkpoint if it is there. A new score is appended to it.
func (s *searcher) ask(ctx context.Context, worker *scorer, closed mobility.Topology) (scored score, err error) {
	letters := closed.String()
	s.mutex.Lock()
	scored, found := s.asked[letters]
	s.mutex.Unlock()
	if !found {
		scored, found = s.stored[letters]
	}
	if !found {
		if scored, err = worker.score(ctx, s.at, closed); err != nil {
			return scored, err
		}
		s.bar.Add(1)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.asked[letters] = scored
	if found {
		return scored, nil
	}
	if len(s.free) == 0 {
		return scored, errForeignRecord
	}
	unit := s.free[0]
	s.free = s.free[1:]
	return scored, s.journal.Append(unit, append(scored.appendTo(nil), letters...))
}

// reopenings returns the best topology so far with each of its closed candidates reopened, as far as these are
// new and the plan has room for them.
func (s *searcher) reopenings() (next []mobility.Topology) {
	a := analyse(&s.Plan, s.at.strength, searchedScores(s.asked))
	best := a.topology(a.ranking[0])
	for i, closed := range best {
		if reopened := flipped(best, i); closed && a.find(reopened) < 0 {
			next = append(next, reopened)
		}
	}
	return next[:min(len(next), s.Topologies()-len(s.asked))]
}

// flipped returns a topology with one candidate changed.
func flipped(closed mobility.Topology, candidate int) mobility.Topology {
	closed = slices.Clone(closed)
	closed[candidate] = !closed[candidate]
	return closed
}
