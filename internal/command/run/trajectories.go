package run

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
)

// writeTrajectories goes by the manifest and not the plan, so that a resumed folder can gain them.
func (t *tabulator) writeTrajectories(ctx context.Context) error {
	var asked struct {
		Trajectories bool `json:"trajectories"`
	}
	if err := json.Unmarshal(t.folder.Manifest.Scenario, &asked); err != nil || !asked.Trajectories {
		return err
	}
	return t.folder.WriteBigTable("trajectories", t.trajectoryHeader(), func(table *results.Table) error {
		return t.writeDays(ctx, t.rowWriter(table), func(int) bool { return true }, t.trajectoryCells)
	})
}

func (p *plan) trajectoryHeader() []string {
	return slices.Concat([]string{"run"}, p.keyHeader(p.hasAges()), p.measures())
}

func (p *plan) trajectoryCells(rows *results.Rows, run, row int, values []int64) {
	rows.Int(int64(run + 1))
	p.key(rows, row, p.hasAges())
	for _, value := range values {
		rows.Int(value)
	}
}

// writeDays writes a row of a table for each wanted daily row of each realization.
func (s *ensemble) writeDays(ctx context.Context, out *rowWriter, wanted func(row int) bool, cells func(rows *results.Rows, run, row int, values []int64)) error {
	var pending []int64 // the run, the row and its values, again and again
	size := 2 + s.width()
	flush := func() error {
		err := out.write(ctx, len(pending)/size, func(rows *results.Rows, i int) {
			entry := pending[i*size:][:size]
			cells(rows, int(entry[0]), int(entry[1]), entry[2:])
		})
		pending = pending[:0]
		return err
	}
	err := s.each(true, func(r *Realization) error {
		for row := range s.dailyRows() {
			if !wanted(row) {
				continue
			}
			pending = append(append(pending, int64(r.Run), int64(row)), r.row(row)...)
			if len(pending) == out.capacity()*size {
				if err := flush(); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
