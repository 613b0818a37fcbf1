package run

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/parallel"
)

const (
	// A block holds about blockValues for each worker. It has at least leastValues of each realization,
	// since fetching them costs a system call, and at most mostRows.
	blockValues = 1 << 19
	leastValues = 48
	mostRows    = 1 << 14
	// runsPerTask makes a task worth handing out.
	runsPerTask = 16
)

// scan reads all the records side by side, from start to end, a block of rows at a time.
type scan struct {
	workers int
	cursors []cursor
	values  []int64
	// columns is each worker's scratch space.
	columns [][]int64
}

// block holds some consecutive rows of every realization.
type block struct {
	*scan
	first, rows int
	// Each realization has stride values: the row before first, and then its rows.
	width, stride int
}

func newScan(s *ensemble, workers int) (c *scan, err error) {
	c = &scan{workers: workers, cursors: make([]cursor, s.runs), columns: make([][]int64, workers)}
	for run := range c.cursors {
		if c.cursors[run], err = s.cursor(run); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// series reads the next series of the records, which has so many rows of so many values, and visits each block.
func (c *scan) series(ctx context.Context, rows, width int, visit func(*block) error) error {
	runs := len(c.cursors)
	size := blockValues * c.workers / (runs * width) // rows in a block
	size = max(size, (leastValues+width-1)/width)
	size = min(size, mostRows, rows)
	b := &block{scan: c, width: width, stride: (1 + size) * width}
	c.values = slices.Grow(c.values[:0], runs*b.stride)[:runs*b.stride]
	decoders := make([]*decoder, c.workers)
	for ; b.first < rows; b.first += size {
		b.rows = min(size, rows-b.first)
		err := parallel.Each(ctx, c.workers, (runs+runsPerTask-1)/runsPerTask, func(_ context.Context, worker, task int) error {
			if decoders[worker] == nil {
				decoders[worker] = newDecoder(size * width)
			}
			for run := task * runsPerTask; run < min((task+1)*runsPerTask, runs); run++ {
				if err := b.fill(decoders[worker], run); err != nil {
					return err
				}
			}
			return nil
		})
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fill decodes one realization's rows. They are stored as differences, so it starts from the last row of the block before.
func (b *block) fill(d *decoder, run int) error {
	values := b.values[run*b.stride:][:b.stride]
	if b.first == 0 {
		clear(values[:b.width])
	} else {
		copy(values, values[b.stride-b.width:])
	}
	d.seek(b.cursors[run])
	err := d.rows(values[:(1+b.rows)*b.width], b.width)
	b.cursors[run] = d.tell()
	return err
}

// row returns one realization's row, counted from the block's first.
func (b *block) row(run, i int) []int64 { return b.values[run*b.stride+(1+i)*b.width:][:b.width] }

// columns holds one row of all realizations, column by column, and a spare column after those.
type columns struct {
	values []int64
	runs   int
}

func (c columns) column(i int) []int64 { return c.values[i*c.runs:][:c.runs] }

// sumInto sets the spare column to the sum of some others, and returns it.
func (c columns) sumInto(spare int, terms []int) []int64 {
	sum := c.column(spare)
	clear(sum)
	for _, term := range terms {
		for run, value := range c.column(term) {
			sum[run] += value
		}
	}
	return sum
}

// countNonzero returns the number of realizations in which a column is not zero.
func (c columns) countNonzero(i int) int {
	n := 0
	for _, value := range c.column(i) {
		if value != 0 {
			n++
		}
	}
	return n
}

// eachRow calls visit concurrently for the block's rows, with columns that it may change.
func (b *block) eachRow(ctx context.Context, visit func(i int, c columns)) error {
	runs := len(b.cursors)
	perTask := max(1, 512/runs)
	return parallel.Each(ctx, b.workers, (b.rows+perTask-1)/perTask, func(_ context.Context, worker, task int) error {
		if len(b.columns[worker]) < (b.width+1)*runs {
			b.columns[worker] = make([]int64, (b.width+1)*runs)
		}
		values := b.columns[worker]
		for i := task * perTask; i < min((task+1)*perTask, b.rows); i++ {
			for run := range runs {
				for column, value := range b.row(run, i) {
					values[column*runs+run] = value
				}
			}
			visit(i, columns{values, runs})
		}
		return nil
	})
}
