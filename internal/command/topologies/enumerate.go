package topologies

import (
	"context"

	"github.com/pendolo/pendolo/mobility"
)

// enumerate scores the missing records of one strength, each a block of consecutive topologies.
func (w *work) enumerate(ctx context.Context, at *coupling, missing []int) error {
	return w.pool.each(ctx, len(missing), func(ctx context.Context, worker *scorer, task int) error {
		record := make([]byte, 0, w.block()*scoreSize)
		first := missing[task] % w.records() * w.block()
		block := mobility.Enumeration{Candidates: len(w.Candidates), From: first, Until: first + w.block()}
		_, err := block.Run(ctx, func(ctx context.Context, _ int, closed mobility.Topology) (float64, error) {
			scored, err := worker.score(ctx, at, closed)
			record = scored.appendTo(record)
			return scored.outcome, err
		})
		if err != nil {
			return err
		}
		w.bar.Add(w.block())
		return w.journal.Append(missing[task], record)
	})
}
