package run

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// bands is a table of daily statistics being written.
type bands struct {
	plan     *plan
	out      *speller
	measures []string
	// pending follow the written rows.
	pending []stochastic.Summary
	written int
}

// add makes room for the statistics of more daily rows.
func (b *bands) add(rows int) []stochastic.Summary {
	old := len(b.pending)
	n := rows * len(b.measures)
	b.pending = slices.Grow(b.pending, n)[:old+n]
	return b.pending[old:]
}

// flush writes the pending rows once they are many, and in whole batches until the last, so that
// compressed files too do not depend on the workers.
func (b *bands) flush(ctx context.Context, last bool) error {
	n := len(b.pending)
	if !last {
		n -= n % b.out.capacity()
	}
	err := b.out.write(ctx, n, func(rows *results.Rows, i int) {
		s := &b.pending[i]
		cell := b.written + i
		b.plan.key(rows, cell/len(b.measures))
		rows.Text(b.measures[cell%len(b.measures)])
		rows.Rounded(9, s.Mean)
		rows.Rounded(4, s.SD)
		rows.Rounded(3, s.Quantiles[:]...)
	})
	b.pending = slices.Delete(b.pending, 0, n)
	b.written = b.written + n
	return err
}

// writeBands writes the tables summary and curves, in one pass.
func (t *tabulator) writeBands(ctx context.Context) error {
	header := append(t.keyHeader(), "measure", "mean", "sd", "q025", "q250", "q500", "q750", "q975")
	return t.folder.WriteBigTable("summary", header, func(summary *results.Table) error {
		return t.folder.WriteTable("curves", header, func(curves *results.Table) error {
			return t.describeDays(ctx,
				&bands{plan: t.plan, out: t.speller(summary), measures: t.measures()},
				&bands{plan: t.plan, out: t.speller(curves), measures: []string{"prevalence", "incidence"}})
		})
	})
}

func (t *tabulator) describeDays(ctx context.Context, summary, curves *bands) error {
	width := t.width()
	curveRows := t.seriesRows()
	terms := [...][]int{t.Prevalence, t.Incidence}
	if t.Level == nodeLevel {
		curveRows = t.Days + 1
	}
	// The quantiles take minutes for every commune of a country.
	bar := t.console.Progress("Quantiles", t.seriesRows())
	defer bar.Close()
	return t.scan.series(ctx, t.seriesRows(), width, func(b *block) error {
		measures := summary.add(b.rows)
		sums := curves.add(min(max(curveRows-b.first, 0), b.rows))
		err := b.eachRow(ctx, func(i int, c columns) {
			// The sums come first, as describing a column reorders it.
			for k := 0; k < len(terms) && b.first+i < curveRows; k++ {
				sum := c.column(width)
				clear(sum)
				for _, term := range terms[k] {
					for run, value := range c.column(term) {
						sum[run] += value
					}
				}
				sums[i*len(terms)+k] = stochastic.Describe(sum)
			}
			for measure := range width {
				measures[i*width+measure] = stochastic.Describe(c.column(measure))
			}
		})
		for _, table := range [...]*bands{summary, curves} {
			if err == nil {
				err = table.flush(ctx, b.first+b.rows == t.seriesRows())
			}
		}
		bar.Add(b.rows)
		return err
	})
}
