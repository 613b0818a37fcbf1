package table

import (
	"io"
	"math"
	"strconv"
	"strings"
)

// Writer writes CSV in UTF-8, cell by cell, with text that a spreadsheet will not run as a formula. After a
// failed write it does nothing, and [Writer.Flush] returns the error.
type Writer struct {
	output io.Writer
	buffer []byte
	inRow  bool
	err    error
}

// NewWriter returns a buffered writer, which the caller flushes.
func NewWriter(output io.Writer) *Writer { return &Writer{output: output} }

// Text adds cells of text to the row.
func (w *Writer) Text(cells ...string) {
	for _, cell := range cells {
		w.buffer = AppendText(w.nextCell(), cell)
	}
}

// Float adds a number to the row, as [AppendFloat] spells it.
func (w *Writer) Float(x float64) { w.buffer = AppendFloat(w.nextCell(), x) }

// EndRow ends the row.
func (w *Writer) EndRow() {
	w.buffer = append(w.buffer, '\n')
	w.inRow = false
	if len(w.buffer) >= 64<<10 {
		w.err = w.Flush()
	}
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error {
	if w.err == nil {
		_, w.err = w.output.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.err
}

func (w *Writer) nextCell() []byte {
	if w.inRow {
		return append(w.buffer, ',')
	}
	w.inRow = true
	return w.buffer
}

// AppendText appends text as one CSV cell. Text that a spreadsheet would take for a formula gets an
// apostrophe before it, which [Reader.Text] takes off again.
func AppendText(dst []byte, text string) []byte {
	if needsGuard(text) {
		text = "'" + text
	}
	// Spreadsheets in some countries split at semicolons.
	if !strings.ContainsAny(text, ",;\t\"\r\n") {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(text, `"`, `""`)...)
	return append(dst, '"')
}

// Unescape takes off the apostrophe that [AppendText] puts before a formula.
func Unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && needsGuard(cell[1:]) {
		return cell[1:]
	}
	return cell
}

// needsGuard is true of guarded text too, so that taking one guard off always restores the original.
func needsGuard(text string) bool {
	text = strings.TrimLeft(text, "' ")
	if text == "" || !strings.ContainsAny(text[:1], "=+-@\t\r") {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err != nil || text[len(text)-1] > '9'
}

// AppendFloat appends the fewest digits that give x back, with an exponent only if x is tiny or huge. NaN
// stands for a missing value, and gives an empty cell.
func AppendFloat(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return dst
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-6 || size >= 1e15:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
