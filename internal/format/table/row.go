package table

import (
	"bytes"
	"slices"
)

// row is the cells of one record, in one buffer so that reading allocates nothing. Cell i ends at
// ends[i], and one byte parts it from the next.
type row struct {
	text []byte
	ends []int32
	line int
	// afterGap tells that an empty row comes before this one.
	afterGap bool
}

// source yields the records of a file, empty ones too.
type source interface {
	// read fills r, whose contents are valid until the next call, and returns io.EOF at the end.
	read(r *row) error
}

// cell returns a cell without the blanks around it. Cells past the end are empty.
func (r *row) cell(i int) []byte {
	if uint(i) >= uint(len(r.ends)) {
		return nil
	}
	start := int32(0)
	if i > 0 {
		start = r.ends[i-1] + 1
	}
	cell := r.text[start:r.ends[i]]
	if len(cell) > 0 && (cell[0] <= ' ' || cell[len(cell)-1] <= ' ') {
		return bytes.Trim(cell, " \t\n\x00\x1a")
	}
	return cell
}

// window returns the 16 bytes from the start of a cell, unless the buffer ends before, and the cell's length.
// Those past the cell mean nothing.
func (r *row) window(i int) (*[16]byte, int) {
	if uint(i) >= uint(len(r.ends)) {
		return nil, 0
	}
	start := 0
	if i > 0 {
		start = int(r.ends[i-1]) + 1
	}
	if start+16 > cap(r.text) {
		return nil, 0
	}
	return (*[16]byte)(r.text[start : start+16]), int(r.ends[i]) - start
}

// width counts the cells up to the last that is not empty.
func (r *row) width() int {
	width := len(r.ends)
	for width > 0 && len(r.cell(width-1)) == 0 {
		width--
	}
	return width
}

// filled returns the cells that are not empty.
func (r *row) filled() []string {
	var cells []string
	for i := range r.ends {
		if cell := r.cell(i); len(cell) > 0 {
			cells = append(cells, string(cell))
		}
	}
	return cells
}

// fill makes the row of some cells, for a source that has them apart.
func (r *row) fill(cells []string, line int) {
	// The old text may belong to the sample.
	r.text = make([]byte, 0, len(r.text)+16)
	r.ends = r.ends[:0]
	for _, cell := range cells {
		r.text = append(r.text, cell...)
		r.ends = append(r.ends, int32(len(r.text)))
		r.text = append(r.text, 0)
	}
	r.line = line
}

func (r *row) clone() row {
	return row{slices.Clone(r.text), slices.Clone(r.ends), r.line, r.afterGap}
}
