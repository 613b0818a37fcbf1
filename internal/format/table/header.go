package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// The header and the decimal mark are found from so many rows, or so many bytes if they come first.
const (
	sampleRows  = 1000
	sampleBytes = 1 << 20
	// headerRows is how many of them tell what each column holds.
	headerRows = 100
)

// shape is what the sample shows of a table's body.
type shape struct {
	// typed marks the columns that mostly hold numbers or dates. Its length is the usual width.
	typed []bool
	rows  []row
}

// readHeader reads the sample, takes the titles and the header off it, and queues the rest.
func (r *Reader) readHeader() error {
	for size := 0; len(r.sample) < sampleRows && size < sampleBytes; size += len(r.row.text) {
		if err := r.readFilled(); errors.Is(err, io.EOF) {
			r.sampleIsWhole = true
			break
		} else if err != nil {
			return err
		}
		r.sample = append(r.sample, r.row.clone())
	}
	if r.declared != nil {
		r.Header = r.declared
		r.HeaderLine = 1
		r.startBody(0)
		return nil
	}
	if len(r.sample) == 0 {
		return fault.New("the file is empty", "check the export or download that made it")
	}
	body := shapeOf(r.sample[:min(len(r.sample), headerRows)])
	header, first := body.findHeader()
	header = r.betterHeader(body, header)
	titles := first
	r.Headless = header < 0
	if r.Headless {
		for i := range max(len(body.typed), r.sample[first].width()) {
			r.Header = append(r.Header, strconv.Itoa(i+1))
		}
	} else {
		titles = header
		r.setHeader(r.sample[header], len(body.typed))
		first = r.skipSubheaders(body, header)
	}
	if titles > 0 {
		r.warn(r.sample[0].line, fmt.Sprintf("skipped %s above the table, from %s", countRows(titles), summary(&r.sample[0])), "")
	}
	r.HeaderLine = r.sample[titles].line
	r.hasValues = slices.Contains(body.typed, true)
	r.startBody(first)
	return nil
}

// skipSubheaders passes over units and a second row of names, and returns the first row of data.
func (r *Reader) skipSubheaders(body shape, header int) int {
	for i := header + 1; i < len(r.sample); i++ {
		below := &r.sample[i]
		switch {
		case body.isUnits(below):
			r.warn(below.line, "skipped a row of units below the header: "+summary(below), "")
		case body.isNames(below) && i == header+1:
			r.warn(below.line, "skipped a second header: "+summary(below), "")
		default:
			return i
		}
	}
	return len(r.sample)
}

// startBody queues the sample from its first row of data.
func (r *Reader) startBody(first int) {
	r.sample = r.sample[first:]
	r.queue = r.sample
	r.marks = make([]byte, len(r.Header))
}

// betterHeader corrects the choice of a header where a row above it is as full as it is. That is so of a row that
// names groups of columns, and of any title in a table of two columns.
func (r *Reader) betterHeader(body shape, header int) int {
	const fewestKnown = 2
	best := header
	most := 0
	if header >= 0 {
		most = r.countKnown(body.rows[header].filled())
	}
	for i := header + 1; i+1 < len(body.rows); i++ {
		row := &body.rows[i]
		if values, _ := body.fit(row); values > 0 || !body.isData(&body.rows[i+1]) {
			continue
		}
		known := r.countKnown(row.filled())
		if known > most && known >= fewestKnown || known >= most && i == header+1 && body.isNames(row) {
			best = i
			most = known
		}
	}
	return best
}

// countKnown counts the names that the caller will look for.
func (r *Reader) countKnown(names []string) int {
	found := map[string]bool{}
	for _, name := range names {
		if folded := text.Fold(name); r.known[folded] {
			found[folded] = true
		}
	}
	return len(found)
}

// isNames reports whether a row has a different word in each of several columns of values. A row of data with a
// word such as "unknown" would repeat it, or have some value.
func (s shape) isNames(r *row) bool {
	var words []string
	for column, typed := range s.typed {
		if cell := r.cell(column); typed && (isMissing(cell) || isValue(cell)) {
			return false
		} else if typed {
			words = append(words, string(cell))
		}
	}
	slices.Sort(words)
	return len(words) >= 2 && len(slices.Compact(slices.Clone(words))) == len(words) && !s.isUnits(r)
}

func (r *Reader) setHeader(header row, usualWidth int) {
	r.row = header
	if r.blankSeparated && len(header.ends) == usualWidth-1 && r.sample[len(r.sample)-1].rowNumber(len(r.sample)-1) {
		r.Header = []string{""}
	}
	// A header that ends in a separator leaves its last column without a name.
	for i := range max(header.width(), min(len(header.ends), usualWidth)) {
		r.Header = append(r.Header, r.Text(i))
	}
}

// rowNumber reports whether the row starts with n. R's write.table numbers rows, and gives that column no
// name.
func (r *row) rowNumber(n int) bool { return string(r.cell(0)) == strconv.Itoa(n) }

func shapeOf(rows []row) shape {
	// Each row votes with its width, so that many short titles lose to a few full rows.
	votes := map[int]int{}
	usual := 0
	for i := range rows {
		width := rows[i].width()
		votes[width] += width
		if votes[width] >= votes[usual] {
			usual = width
		}
	}
	s := shape{typed: make([]bool, usual), rows: rows}
	for column := range s.typed {
		values, words := 0, 0
		for i := range rows {
			switch cell := rows[i].cell(column); {
			case rows[i].width() < min(usual, 2) || isMissing(cell):
			case isValue(cell):
				values++
			default:
				words++
			}
		}
		s.typed[column] = values > 0 && values >= words
	}
	return s
}

// fit counts the cells of a row in typed columns that hold values, and those that hold words.
func (s shape) fit(r *row) (values, words int) {
	for column, typed := range s.typed {
		switch cell := r.cell(column); {
		case !typed || isMissing(cell):
		case isValue(cell):
			values++
		default:
			words++
		}
	}
	return values, words
}

// spans reports whether a row has enough distinct cells to be the header, and how many.
func (s shape) spans(r *row) (int, bool) {
	cells := r.filled()
	if isRemark(cells[0]) {
		return 0, false
	}
	slices.Sort(cells)
	distinct := len(slices.Compact(cells))
	return distinct, distinct >= min(2, len(s.typed)) && 2*distinct >= len(s.typed)
}

func (s shape) isData(r *row) bool {
	values, words := s.fit(r)
	cells := r.filled()
	return values > words && len(cells) >= min(2, len(s.typed)) && 2*r.width() > len(s.typed) && !isRemark(cells[0])
}

// findHeader returns the index of the header, or -1, and that of the first row that looks like data.
// The header is the fullest row above the data. Of two as full, the first wins unless a gap parts them.
func (s shape) findHeader() (header, first int) {
	first = slices.IndexFunc(s.rows, func(r row) bool { return s.isData(&r) })
	above := s.rows
	if first >= 0 {
		above = s.rows[:first]
	}
	header = -1
	most := 0
	gap := false
	for i := range above {
		gap = gap || above[i].afterGap && first >= 0
		if distinct, ok := s.spans(&above[i]); ok && (distinct > most || distinct == most && gap) {
			header = i
			most = distinct
			gap = false
		}
	}
	switch {
	case first < 0:
		return max(header, 0), 0
	case header < 0 && s.hasNumbersForNames(first):
		return first, first
	case header >= 0 && s.rows[header].width() < len(s.typed) && s.namesTimes(first):
		// The row above is too short to name every column, and so names groups of them.
		return first, first
	}
	return header, first
}

// hasNumbersForNames reports whether a row of values is a header all the same: the codes above a square
// matrix, or years or dates above columns of counts.
func (s shape) hasNumbersForNames(i int) bool {
	r := &s.rows[i]
	if _, words := s.fit(r); words > 0 || len(r.cell(0)) == 0 && len(r.filled()) == len(s.typed)-1 {
		return true
	}
	return s.namesTimes(i)
}

// namesTimes reports whether a row has years or dates where those below it have counts.
func (s shape) namesTimes(i int) bool {
	holdsTimes := func(r *row) bool {
		for column, typed := range s.typed {
			if cell := r.cell(column); typed && !isYear(cell) && (isNumber(cell) || !isValue(cell)) {
				return false
			}
		}
		return true
	}
	return !s.typed[0] && holdsTimes(&s.rows[i]) && slices.ContainsFunc(s.rows[i+1:], func(r row) bool { return !holdsTimes(&r) })
}

func isYear(cell []byte) bool {
	year, err := strconv.Atoi(string(cell))
	return err == nil && len(cell) == 4 && year >= 1900 && year <= 2100
}

// isUnits reports whether a row below the header gives units: dashes alone, or words where values belong
// with either no first cell or brackets around every word. Tags such as #date count too.
func (s shape) isUnits(r *row) bool {
	if values, words := s.fit(r); values > 0 {
		return false
	} else if words == 0 {
		return slices.Equal(slices.Compact(r.filled()), []string{"-"})
	}
	bare := func(cell string) bool { return !strings.ContainsAny(cell[:1], "([-#") }
	return len(r.cell(0)) == 0 || !slices.ContainsFunc(r.filled(), bare)
}

// isRemark reports whether the first cell of a row starts a comment or a detail of the export.
func isRemark(cell string) bool {
	label, _, labelled := strings.Cut(strings.ToLower(cell), ":")
	return strings.HasSuffix(cell, ":") || strings.HasPrefix(cell, "# ") ||
		labelled && slices.Contains([]string{"source", "sources", "note", "notes", "fonte", "nota"}, strings.TrimSpace(label))
}

// isValue reports whether a cell is a number or a date.
func isValue(cell []byte) bool {
	if isNumber(cell) {
		return true
	}
	_, ok := splitDate(string(cell))
	return ok
}

func summary(r *row) string { return quote(strings.Join(r.filled(), " ")) }

func countRows(n int) string {
	if n == 1 {
		return "1 row"
	}
	return strconv.Itoa(n) + " rows"
}
