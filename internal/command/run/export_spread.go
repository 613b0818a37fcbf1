package run

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// Spread prepares a table of every realization in the columns of commuter(), of the R package spread.
func Spread(dir string, format results.Format) (export Export, err error) {
	compartments := []string{"S", "E", "I", "Ia", "R"}
	header := slices.Concat([]string{"sim_id", "location_code", "week", "day", "is_6pm"}, compartments, []string{"incidence", "pop"})
	err = withEnsemble(dir, func(s *ensemble) error {
		if !slices.Equal(s.Compartments, compartments) {
			return fault.At(dir, 0, fmt.Sprintf("spread's columns are those of the model seiiar, and these results are of %s", s.Model), "use `trajectories` with run for any other model",
				fault.Option("trajectories"))
		}
		rows := int64(s.runs) * int64(max(len(s.Groups)-1, 1)) * int64(s.Days)
		// S, R and pop have about the digits of a population, and the other numbers and the commas take about 25 bytes.
		digits := math.Log10(float64(s.Population)/float64(len(s.Groups)) + 1)
		rowBytes := 25 + 3*digits + s.meanNameBytes()
		export = exportTable(dir, "spread", format, rows, rowBytes, header, spreadRows)
		return nil
	})
	return export, err
}

func spreadRows(ctx context.Context, s *ensemble, table *results.Table) error {
	days := s.Days + 1
	onsets := slices.Index(s.measures(), measure.EntriesInto("I").String())
	// spread has no ages, no day 0, and no total beside its locations.
	wanted := func(row int) bool { return row < s.groupRows() && row%days > 0 && (row >= days || len(s.Groups) == 1) }
	return s.writeDays(ctx, &rowWriter{table: table, workers: slurm.GrantedCPUs()}, wanted, func(rows *results.Rows, run, row int, values []int64) {
		location := "all"
		day := int64(row % days)
		people := int64(0)
		if row >= days {
			location = s.Groups[row/days].Name
		}
		rows.Int(int64(run + 1))
		rows.Text(location)
		rows.Int((day + 6) / 7)
		rows.Int(day)
		rows.Int(1)
		for _, value := range values[:len(s.Compartments)] {
			rows.Int(value)
			people += value
		}
		rows.Int(values[onsets])
		rows.Int(people)
	})
}
