package run

import (
	"context"

	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
)

// batchRows is the number of rows that one worker formats and compresses at a time.
const batchRows = 2048

// rowWriter writes a table's rows in order, and has the workers format their numbers in parallel.
type rowWriter struct {
	table   *results.Table
	workers int
	batches []*results.Rows
}

// capacity is the number of rows that keeps the workers busy.
func (w *rowWriter) capacity() int { return 4 * w.workers * batchRows }

// write adds n rows. It calls cells concurrently.
func (w *rowWriter) write(ctx context.Context, n int, cells func(rows *results.Rows, i int)) error {
	for first := 0; first < n; first += w.capacity() {
		batches := (min(n-first, w.capacity()) + batchRows - 1) / batchRows
		for len(w.batches) < batches {
			w.batches = append(w.batches, w.table.NewRows())
		}
		err := parallel.Each(ctx, w.workers, batches, func(_ context.Context, _, batch int) error {
			rows := w.batches[batch]
			start := first + batch*batchRows
			for i := start; i < min(start+batchRows, n); i++ {
				cells(rows, i)
				rows.EndRow()
			}
			rows.Pack()
			return nil
		})
		for _, rows := range w.batches[:batches] {
			if err == nil {
				err = w.table.Append(rows)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
