package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/charset"
	"github.com/pendolo/pendolo/internal/text"
)

// maxFooterRows bounds the rows that are held back as a possible footer.
const maxFooterRows = 200

// Reader streams the rows of a table. Columns are numbered from 0, and a column that a row lacks, such as
// -1, reads as empty.
//
//	for r.Next() {
//		n, err := r.Number(column)
//	}
//	return r.Err()
type Reader struct {
	// Path names the table in messages.
	Path string
	// Header has the names of the columns: "1", "2" and so on if the table is Headless.
	Header     []string
	Headless   bool
	HeaderLine int

	// byName and byFoldedName index the header. They are made when first needed.
	byName, byFoldedName map[string][]int
	// known has the caller's names of columns, folded.
	known map[string]bool
	// declared is the header of a format that has one of its own. Such a table has no titles, footer or comments.
	declared []string

	source  source
	closers []io.Closer
	row     row
	// sample is the first rows of the body, and queue the rows that were read ahead and are still due.
	sample, queue []row
	// cleared counts the rows at the head of the queue that are known to be no footer.
	cleared, rows  int
	sampleIsWhole  bool
	hasValues      bool
	blankSeparated bool
	decimals
	warnings []fault.Warning
	// warned has the causes that are given only once.
	warned map[string]bool
	err    error
}

// Next moves to the next row, and reports whether there is one. It passes over empty rows, comments and
// the footer.
func (r *Reader) Next() bool {
	var held []row
	for r.err == nil {
		r.err = r.advance()
		switch {
		case errors.Is(r.err, io.EOF) && len(held) > 0:
			r.warn(held[0].line, fmt.Sprintf("skipped %s below the table, from %s", countRows(len(held)), summary(&held[0])), "")
		case r.err != nil:
		case r.cleared > 0:
			r.cleared--
			return r.checkWidth()
		case len(held) < maxFooterRows && r.looksLikeFooter(len(held) > 0):
			if bytes.HasPrefix(r.row.cell(0), []byte("#")) {
				r.warnOnce(r.row.line, "skipped comments that start with #", "")
			} else {
				held = append(held, r.row.clone())
			}
		case len(held) > 0:
			// More data follows, so these rows are data too, and their reader will judge them.
			r.queue = slices.Concat(held, []row{r.row.clone()}, r.queue)
			r.cleared = len(held) + 1
			held = nil
		default:
			return r.checkWidth()
		}
	}
	return false
}

func (r *Reader) advance() error {
	if len(r.queue) == 0 {
		return r.readFilled()
	}
	// The source writes over r.row.ends, which the sample must not share.
	next := &r.queue[0]
	r.row = row{next.text, append(r.row.ends[:0], next.ends...), next.line, next.afterGap}
	r.queue = r.queue[1:]
	return nil
}

// readFilled reads the source's next row that is not empty.
func (r *Reader) readFilled() error {
	for r.row.afterGap = false; ; r.row.afterGap = true {
		if err := r.source.read(&r.row); err != nil {
			return err
		}
		r.rows++
		if r.rows > maxRows {
			return fault.At("", r.row.line, fmt.Sprintf("the table has more than the limit of %d rows", maxRows), "split it")
		}
		if r.row.width() > 0 {
			return nil
		}
	}
}

// looksLikeFooter reports whether the row could be a note below the table.
func (r *Reader) looksLikeFooter(belowFooter bool) bool {
	row := &r.row
	width := len(r.Header)
	apart := belowFooter || row.afterGap
	if width == 1 || r.declared != nil || !apart && len(row.ends) == width && len(row.cell(width-1)) > 0 && row.text[0] != '#' {
		return false
	}
	filled := 0
	first := 0
	for i := len(row.ends) - 1; i >= 0; i-- {
		if len(row.cell(i)) > 0 {
			filled++
			first = i
		}
	}
	if start := row.cell(first); bytes.ContainsAny(start, ":#") && isRemark(string(start)) {
		return true
	}
	if filled == 1 {
		return belowFooter || !isValue(row.cell(first))
	}
	if !apart || !r.hasValues {
		return false
	}
	// Below other notes, a row that does not fit the table may start with a footnote's number, or a mark that it explains.
	start := 0
	if belowFooter && (len(row.ends) < width || row.width() > width) {
		start = 1
	}
	for i := start; i < len(row.ends); i++ {
		if cell := row.cell(i); isValue(cell) || len(cell) > 0 && isMissing(cell) {
			return false
		}
	}
	return true
}

func (r *Reader) checkWidth() bool {
	if len(r.row.ends) > len(r.Header) && r.row.width() > len(r.Header) {
		cause := fmt.Sprintf("the row has %d cells, and the table has %d columns", r.row.width(), len(r.Header))
		r.err = fault.At("", r.row.line, cause, "put quotes around cells that hold the separator, or name the right one with `separator`", separatorOption)
	}
	return r.err == nil
}

// Err returns what stopped [Reader.Next], unless that was the end of the table.
func (r *Reader) Err() error {
	if r.err == nil || errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.locate(r.err)
}

// Close releases the file.
func (r *Reader) Close() error {
	var err error
	for _, closer := range r.closers {
		err = errors.Join(err, closer.Close())
	}
	r.closers = nil
	return err
}

// Line returns the line of the file, or the row of the sheet, on which the current row starts.
func (r *Reader) Line() int { return r.row.line }

// Bytes returns a cell as the file has it, less blanks and quotes. It is valid until the next row.
func (r *Reader) Bytes(column int) []byte { return r.row.cell(column) }

// Text returns a cell with its accents composed (NFC), mended if it was encoded twice, and without the
// guard that [AppendText] puts before a formula.
func (r *Reader) Text(column int) string {
	text := string(r.row.cell(column))
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		var mended bool
		text, mended = charset.Undouble(text)
		if mended {
			r.warnOnce(r.row.line, "mended accents that were encoded twice", "")
		}
		text = strings.Trim(norm.NFC.String(text), " \u00a0\ufeff\u200b")
	}
	return Unescape(text)
}

// Missing reports whether a cell that should hold a number is empty, or holds a mark such as NA.
func (r *Reader) Missing(column int) bool { return isMissing(r.row.cell(column)) }

// Fault returns bad input in a column of the current row, or in the whole row if the column is -1.
func (r *Reader) Fault(column int, cause, remedy string, subjects ...fault.Subject) error {
	if column >= 0 && column < len(r.Header) {
		name := quote(r.Header[column])
		if r.Headless || r.Header[column] == "" {
			name = strconv.Itoa(column + 1)
		}
		cause = "column " + name + ": " + cause
	}
	return fault.At(r.Path, r.row.line, cause, remedy, subjects...)
}

// Warnings tells what the reader has skipped or assumed so far.
func (r *Reader) Warnings() []fault.Warning { return r.warnings }

func (r *Reader) warn(line int, cause, remedy string, subjects ...fault.Subject) {
	r.warnings = append(r.warnings, fault.Warn(r.Path, line, cause, remedy, subjects...))
}

// warnOnce warns only at the first line of which something is true.
func (r *Reader) warnOnce(line int, cause, remedy string, subjects ...fault.Subject) {
	if r.warned == nil {
		r.warned = map[string]bool{}
	}
	if !r.warned[cause] {
		r.warned[cause] = true
		r.warn(line, cause, remedy, subjects...)
	}
}

// IsTotal reports whether a label marks a row or column of totals.
func IsTotal(label string) bool {
	switch text.Fold(label) {
	case "total", "totals", "grandtotal", "columntotal", "rowtotal", "totale", "totali", "totalegenerale", "totalecomplessivo", "totalt",
		"totaal", "totalgeneral", "insgesamt", "gesamt", "summe", "summa", "ensemble", "ialt", "yhteensa", "ogolem", "celkem":
		return true
	}
	return false
}
