package run

import (
	"context"
	"strconv"

	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
)

// writeMap writes the table map: the mean number of infected residents, by place and frame. Only the first
// realizations have that series, so the scan drops the others.
func (t *tabulator) writeMap(ctx context.Context) error {
	runs := t.summary.MapRuns
	frames := len(t.Frames)
	if runs == 0 {
		return nil
	}
	t.scan.cursors = t.scan.cursors[:runs]
	sums := make([]int64, frames*t.Places)
	err := t.scan.series(ctx, frames, t.Places, func(b *block) error {
		return parallel.Each(ctx, b.workers, b.rows, func(_ context.Context, _, i int) error {
			sum := sums[(b.first+i)*t.Places:][:t.Places]
			for run := range runs {
				for place, infected := range b.row(run, i) {
					sum[place] += infected
				}
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	header := []string{"id"}
	for _, day := range t.Frames {
		header = append(header, "day_"+strconv.Itoa(day))
	}
	return t.folder.WriteTable("map", header, func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, t.Places, func(rows *results.Rows, place int) {
			rows.Text(t.Nodes[place].ID)
			for frame := range frames {
				rows.Rounded(2, float64(sums[frame*t.Places+place])/float64(runs))
			}
		})
	})
}
