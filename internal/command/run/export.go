package run

import (
	"context"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Export is a file that can be made from a result folder. Preparing one checks all that could refuse it.
type Export struct {
	results.Size
	Write func(context.Context, *results.Folder) error
	// Warnings tell what preparing it assumed or left out.
	Warnings []fault.Warning
}

// exportTable returns the export of a table that is computed from a folder's checkpoint. It has so many rows, each of
// about rowBytes in CSV.
func exportTable(dir, name string, format results.Format, rows int64, rowBytes float64, header []string, fill func(context.Context, *ensemble, *results.Table) error) Export {
	name = format.File(name)
	return Export{Size: results.Size{Name: name, Bytes: int64(tableBytes(format, float64(rows), rowBytes))}, Write: func(ctx context.Context, out *results.Folder) error {
		return withEnsemble(dir, func(s *ensemble) error {
			return out.WriteFile(name, results.Encode(format, header, func(table *results.Table) error { return fill(ctx, s, table) }))
		})
	}}
}

// meanNameBytes is the mean length of the groups' names.
func (p *plan) meanNameBytes() float64 {
	total := 0
	for _, group := range p.Groups {
		total += len(group.Name)
	}
	return float64(total) / float64(len(p.Groups))
}
