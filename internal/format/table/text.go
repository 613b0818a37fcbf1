package table

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/charset"
)

// blank is the separator that stands for any run of spaces and tabs.
const blank = ' '

// textFile is the source for delimited text. It does the work of encoding/csv, which allocates for every
// record and knows neither blank-separated files nor lone carriage returns.
type textFile struct {
	separator byte
	// ahead holds lines that were scanned to find the separator. The scanner, if any, has the rest.
	ahead   [][]byte
	scanner *bufio.Scanner
	line    int
	scratch []byte
	// repaired is told of each line that is not UTF-8.
	repaired func(line int)
}

func (r *Reader) newText(input io.Reader, options Options) (source, error) {
	decoded, err := charset.NewReader(input, options.Encoding)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReader(decoded)
	start, err := buffered.Peek(buffered.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if jsonStart.Match(start) {
		return r.newJSON(buffered, options)
	}
	t := &textFile{scanner: bufio.NewScanner(buffered)}
	t.scanner.Buffer(make([]byte, 64<<10), maxRowBytes)
	t.scanner.Split(scanLine)
	t.repaired = func(line int) {
		r.warnOnce(line, "read as Windows-1252, since it is not UTF-8", "`encoding` names another encoding", encodingOption)
	}
	for size := 0; len(t.ahead) < sniffLines && size < sniffBytes && t.scanner.Scan(); size += len(t.scanner.Bytes()) {
		t.ahead = append(t.ahead, slices.Clone(t.scanner.Bytes()))
	}
	if err := t.chooseSeparator(options.Separator); err != nil {
		return nil, err
	}
	if t.separator == ',' {
		r.usualDecimal = '.'
	}
	r.blankSeparated = t.separator == blank
	return t, nil
}

// scanLine splits at "\n", "\r\n" and "\r".
func scanLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		end = len(data)
	}
	switch cr := bytes.IndexByte(data[:end], '\r'); {
	case cr >= 0 && cr+1 < end:
		return cr + 1, data[:cr], nil
	case end == len(data) && (!atEOF || end == 0):
		return 0, nil, nil
	case cr >= 0:
		return min(end+1, len(data)), data[:cr], nil
	}
	return min(end+1, len(data)), data[:end], nil
}

func (t *textFile) nextLine() ([]byte, error) {
	var line []byte
	t.line++
	switch {
	case len(t.ahead) > 0:
		line = t.ahead[0]
		t.ahead = t.ahead[1:]
	case t.scanner == nil:
		return nil, io.EOF
	case t.scanner.Err() == nil && t.scanner.Scan():
		line = t.scanner.Bytes()
	case errors.Is(t.scanner.Err(), bufio.ErrTooLong):
		return nil, rowTooLong(t.line)
	case t.scanner.Err() == nil:
		return nil, io.EOF
	}
	// The last line before a failed read is cut short, and would give a misleading message.
	if t.scanner != nil && t.scanner.Err() != nil && !errors.Is(t.scanner.Err(), bufio.ErrTooLong) {
		return nil, t.scanner.Err()
	}
	repaired, ok := charset.Repair(line)
	if !ok {
		return nil, fault.At("", t.line, "the text is not UTF-8, UTF-16 or Windows-1252", "save the table as UTF-8, or name its encoding with `encoding`", encodingOption)
	}
	if len(repaired) != len(line) && t.repaired != nil {
		t.repaired(t.line)
	}
	return repaired, nil
}

func rowTooLong(line int) error {
	return fault.At("", line, fmt.Sprintf("the row is longer than the limit of %d MB", maxRowBytes>>20), "check that this is a table, and that its quotes are closed")
}

func (t *textFile) read(r *row) error {
	line, err := t.nextLine()
	if err != nil {
		return err
	}
	r.line = t.line
	if t.separator == blank || bytes.IndexByte(line, '"') >= 0 {
		err = t.splitQuoted(line, r)
	} else {
		r.text = line
		r.ends = split(line, t.separator, r.ends[:0])
	}
	if len(r.ends) > maxColumns {
		return fault.At("", r.line, fmt.Sprintf("the row has more than the limit of %d cells", maxColumns), "give one row to each pair of places")
	}
	return err
}

// splitPortable appends the end of each cell of a line without quotes. Cells are short, so rather than search for
// each it marks the separators among 64 bytes at a time. See BenchmarkReadWideRows.
func splitPortable(line []byte, separator byte, ends []int32) []int32 {
	const lows = 0x7f * ones
	pattern := ones * uint64(separator)
	at := 0
	for at+8 <= len(line) {
		block := at
		found := uint64(0)
		for ; at+8 <= min(len(line), block+64); at += 8 {
			word := binary.LittleEndian.Uint64(line[at:]) ^ pattern
			// The top bit of exactly those bytes that are zero. The product gathers these bits in one byte.
			zeros := ^((word&lows + lows) | word | lows)
			found |= zeros * 0x0002040810204081 >> 56 << ((at - block) & 63)
		}
		for ; found != 0; found &= found - 1 {
			ends = append(ends, int32(block+bits.TrailingZeros64(found)))
		}
	}
	for ; at < len(line); at++ {
		if line[at] == separator {
			ends = append(ends, int32(at))
		}
	}
	return append(ends, int32(len(line)))
}

// splitQuoted copies the cells of a record to the scratch buffer without their quotes. A quote counts
// only at the start of a cell.
func (t *textFile) splitQuoted(line []byte, r *row) error {
	t.scratch = t.scratch[:0]
	r.ends = r.ends[:0]
	for {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && t.separator != '\t') {
			line = line[1:]
		}
		if t.separator == blank && len(line) == 0 {
			break
		}
		if len(line) > 0 && line[0] == '"' {
			var err error
			if line, err = t.unquote(line[1:]); err != nil {
				return err
			}
		}
		end := 0
		for end < len(line) && !t.separates(line[end]) {
			end++
		}
		t.scratch = append(t.scratch, line[:end]...)
		r.ends = append(r.ends, int32(len(t.scratch)))
		t.scratch = append(t.scratch, 0)
		if end == len(line) {
			break
		}
		line = line[end+1:]
	}
	r.text = t.scratch
	return nil
}

func (t *textFile) separates(b byte) bool {
	return b == t.separator || b == '\t' && t.separator == blank
}

// unquote copies a quoted cell, which may span lines, and returns what follows its closing quote.
func (t *textFile) unquote(line []byte) ([]byte, error) {
	opened := t.line
	unclosed := func() error {
		return fault.At("", opened, "a quote opens here and is not closed", "close it or remove it")
	}
	for {
		inside, rest, closed := bytes.Cut(line, []byte{'"'})
		t.scratch = append(t.scratch, inside...)
		switch {
		case closed && len(rest) > 0 && rest[0] == '"':
			t.scratch = append(t.scratch, '"')
			line = rest[1:]
		case closed && t.line > opened && len(rest) > 0 && !t.separates(rest[0]):
			// This quote opens a cell of a later row, and the rows between would be lost.
			return nil, unclosed()
		case closed:
			return rest, nil
		case len(t.scratch) > maxRowBytes:
			return nil, rowTooLong(opened)
		default:
			t.scratch = append(t.scratch, '\n')
			var err error
			if line, err = t.nextLine(); errors.Is(err, io.EOF) {
				return nil, unclosed()
			} else if err != nil {
				return nil, err
			}
		}
	}
}
