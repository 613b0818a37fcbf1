package odmatrix

import (
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// isSquare reports whether most of the header, after its first cell, names places. With no places to go
// by, any table that is wider than a long one is taken for a matrix.
func (im *importer) isSquare(r *table.Reader) bool {
	if r.Headless {
		return false
	}
	if im.Nodes == "" {
		return r.Header[0] == "" || len(r.Header) > 3 && r.Column(synonyms["count"]...) < 0
	}
	matched := 0
	for _, label := range r.Header[1:] {
		if z := im.join.match(label); z.places != nil || z.candidates != nil {
			matched++
		}
	}
	return matched > 0 && (2*matched >= len(r.Header)-1 || matched >= len(im.join.places)/2)
}

// readSquare reads a matrix whose rows are homes and whose columns are workplaces.
func (im *importer) readSquare(r *table.Reader) error {
	if err := im.filters.checkApplicable(r.Path); err != nil {
		return err
	}
	works := make([]int32, len(r.Header))
	for column := 1; column < len(r.Header); column++ {
		label := r.Header[column]
		z, known := im.join.index[label]
		var err error
		if label == "" {
			err = fault.At(r.Path, r.HeaderLine, "a column of the matrix has no label", "name its place")
		} else if !known {
			z, err = im.join.addZone(label, label, fault.Position{File: r.Path, Line: r.HeaderLine})
		}
		if err != nil {
			return err
		}
		works[column] = z
	}
	im.note(r.Path, r.HeaderLine, "read as a matrix whose rows are homes and whose columns are workplaces")
	for im.next(r) {
		if err := im.readSquareRow(r, works); err != nil {
			return err
		}
	}
	return nil
}

func (im *importer) readSquareRow(r *table.Reader, works []int32) error {
	home, err := im.join.zoneAt(r, 0)
	if err != nil {
		return err
	}
	for column := 1; column < len(works); column++ {
		work := works[column]
		cell := r.Bytes(column)
		if im.join.isTotal(home) || im.join.isTotal(work) {
			im.noteTotals(r)
			continue
		}
		// Publishers leave zeros and the diagonal blank.
		if len(cell) == 0 || string(cell) == "-" || work == home && r.Missing(column) {
			continue
		}
		count, err := readPeople(r, column)
		if err != nil {
			return err
		}
		im.tally.add(home, work, amountOf(count))
		if err := im.tally.checkLimits(r); err != nil {
			return err
		}
	}
	return nil
}
