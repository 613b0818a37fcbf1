package run

import (
	"context"

	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
)

// batchRows is the number of rows that one worker spells and compresses at a time.
const batchRows = 2048

// speller writes a table's rows in order, and shares the spelling of numbers among workers.
type speller struct {
	table   *results.Table
	workers int
	batches []*results.Rows
}

// capacity is the number of rows that keeps the workers busy.
func (s *speller) capacity() int { return 4 * s.workers * batchRows }

// write adds n rows. It calls cells concurrently.
func (s *speller) write(ctx context.Context, n int, cells func(rows *results.Rows, i int)) error {
	for first := 0; first < n; first += s.capacity() {
		batches := (min(n-first, s.capacity()) + batchRows - 1) / batchRows
		for len(s.batches) < batches {
			s.batches = append(s.batches, s.table.NewRows())
		}
		err := parallel.Each(ctx, s.workers, batches, func(_ context.Context, _, batch int) error {
			rows := s.batches[batch]
			start := first + batch*batchRows
			for i := start; i < min(start+batchRows, n); i++ {
				cells(rows, i)
				rows.EndRow()
			}
			rows.Pack()
			return nil
		})
		for _, rows := range s.batches[:batches] {
			if err == nil {
				err = s.table.Append(rows)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
