package run

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// curveNames are the measures of the table curves. Each is a sum of values in a daily row.
var curveNames = []string{measure.Measure{Kind: measure.Prevalence}.String(), measure.Measure{Kind: measure.Incidence}.String()}

// dailyTable is a table of daily statistics being written.
type dailyTable struct {
	plan     *plan
	out      *rowWriter
	measures []string
	byAge    bool
	// written counts the table's rows so far, and pending holds the statistics of the next ones.
	pending []stochastic.Summary
	written int
}

// add makes room for the statistics of more daily rows.
func (d *dailyTable) add(rows int) []stochastic.Summary {
	old := len(d.pending)
	n := rows * len(d.measures)
	d.pending = slices.Grow(d.pending, n)[:old+n]
	return d.pending[old:]
}

// flush writes the pending rows once they are many, and in whole batches until the last, so that
// compressed files too do not depend on the workers.
func (d *dailyTable) flush(ctx context.Context, last bool) error {
	n := len(d.pending)
	if !last {
		n -= n % d.out.capacity()
	}
	err := d.out.write(ctx, n, func(rows *results.Rows, i int) {
		cell := d.written + i
		d.plan.key(rows, cell/len(d.measures), d.byAge)
		statisticsCells(rows, d.measures[cell%len(d.measures)], &d.pending[i])
	})
	d.pending = slices.Delete(d.pending, 0, n)
	d.written += n
	return err
}

func (p *plan) dailyHeader(byAge bool) []string {
	return append(p.keyHeader(byAge), statisticsHeader...)
}

// statisticsHeader names the cells that [statisticsCells] adds.
var statisticsHeader = []string{"measure", "mean", "sd", "q025", "q250", "q500", "q750", "q975"}

func statisticsCells(rows *results.Rows, measure string, s *stochastic.Summary) {
	rows.Text(measure)
	rows.Rounded(9, s.Mean)
	rows.Rounded(4, s.SD)
	rows.Rounded(3, s.Quantiles[:]...)
}

// writeDaily writes the tables summary and curves, in one pass.
func (t *tabulator) writeDaily(ctx context.Context) error {
	return t.folder.WriteBigTable("summary", t.dailyHeader(t.hasAges()), func(summary *results.Table) error {
		return t.folder.WriteTable("curves", t.dailyHeader(false), func(curves *results.Table) error {
			return t.describeDays(ctx,
				&dailyTable{plan: t.plan, out: t.rowWriter(summary), measures: t.measures(), byAge: t.hasAges()},
				&dailyTable{plan: t.plan, out: t.rowWriter(curves), measures: curveNames})
		})
	})
}

func (t *tabulator) describeDays(ctx context.Context, summary, curves *dailyTable) error {
	width := t.width()
	curveRows := t.curveRows()
	terms := [...][]int{t.Prevalence, t.Incidence}
	// The quantiles take minutes for every commune of a country.
	bar := t.console.Progress("Quantiles", t.dailyRows())
	defer bar.Close()
	return t.scan.series(ctx, t.dailyRows(), width, func(b *block) error {
		measures := summary.add(b.rows)
		sums := curves.add(min(max(curveRows-b.first, 0), b.rows))
		err := b.eachRow(ctx, func(i int, c columns) {
			// The sums come first, as describing a column reorders it.
			for k := 0; k < len(terms) && b.first+i < curveRows; k++ {
				sums[i*len(terms)+k] = stochastic.Describe(c.sumInto(width, terms[k]))
			}
			for column := range width {
				measures[i*width+column] = stochastic.Describe(c.column(column))
			}
		})
		for _, table := range [...]*dailyTable{summary, curves} {
			if err == nil {
				err = table.flush(ctx, b.first+b.rows == t.dailyRows())
			}
		}
		bar.Add(b.rows)
		return err
	})
}
