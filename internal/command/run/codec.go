package run

import (
	"encoding/binary"
	"errors"
	"io"
)

// Rows of whole numbers are stored as their differences from the row before, which are small in a
// time series, and zero where the epidemic has not arrived or is over. Each difference is a zigzag
// varint. A zero is followed by the number of further zeros.

var errRecord = errors.New("a record of the checkpoint does not fit its description")

// zigzag maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ..., so that small numbers of either sign take few bytes.
func zigzag(n int64) uint64 { return uint64(n<<1 ^ n>>63) }

func unzigzag(code uint64) int64 { return int64(code>>1) ^ -int64(code&1) }

// encoder appends rows to a record.
type encoder struct {
	bytes    []byte
	previous []int64
	zeros    uint64
}

// start begins a series of rows that can be decoded on its own.
func (e *encoder) start(width int) {
	e.previous = append(e.previous[:0], make([]int64, width)...)
}

func (e *encoder) row(values []int64) {
	bytes := e.bytes
	zeros := e.zeros
	previous := e.previous[:len(values)]
	for i, value := range values {
		change := value - previous[i]
		if change == 0 {
			zeros++
			continue
		}
		previous[i] = value
		if zeros > 0 {
			bytes = binary.AppendUvarint(append(bytes, 0), zeros-1)
			zeros = 0
		}
		bytes = binary.AppendUvarint(bytes, zigzag(change))
	}
	e.bytes = bytes
	e.zeros = zeros
}

// end closes the series.
func (e *encoder) end() {
	if e.zeros > 0 {
		e.bytes = binary.AppendUvarint(append(e.bytes, 0), e.zeros-1)
		e.zeros = 0
	}
}

// maxToken is the most bytes that one difference or one run of zeros takes.
const maxToken = 1 + binary.MaxVarintLen64

// cursor is a position in a record. It is small, since there is one for every realization.
type cursor struct {
	record io.SectionReader
	offset int64
	zeros  uint64
}

// decoder reads rows from a cursor through a window.
type decoder struct {
	cursor        // its offset is that of the end of the window
	window []byte // its capacity is fixed
	at     int
}

// newDecoder returns a decoder that fetches enough for about so many values at a time.
func newDecoder(values int) *decoder {
	return &decoder{window: make([]byte, 0, min(2*values+2*maxToken, 64<<10))}
}

func (d *decoder) seek(c cursor) {
	d.cursor = c
	d.window = d.window[:0]
	d.at = 0
}

// tell returns the position of the next value.
func (d *decoder) tell() cursor {
	return cursor{d.record, d.offset - int64(len(d.window)-d.at), d.zeros}
}

// rows fills values, whose first row is the one before, with the rows that follow it.
func (d *decoder) rows(values []int64, width int) error {
	for ; len(values) > width; values = values[width:] {
		row := values[width : 2*width]
		copy(row, values)
		if err := d.row(row); err != nil {
			return err
		}
	}
	return nil
}

// row turns the previous row into the next.
func (d *decoder) row(values []int64) error {
	window := d.window
	at := d.at
	for i := 0; i < len(values); {
		if d.zeros > 0 {
			skip := min(d.zeros, uint64(len(values)-i))
			d.zeros -= skip
			i += int(skip)
			continue
		}
		if len(window)-at < maxToken && d.offset < d.record.Size() {
			if err := d.refill(at); err != nil {
				return err
			}
			window = d.window
			at = 0
		}
		if at >= len(window) {
			return errRecord
		}
		token := uint64(window[at])
		size := 1
		switch {
		case token == 0:
			token, size = binary.Uvarint(window[at+1:])
			d.zeros = token + 1
			at++
		case token >= 0x80:
			token, size = binary.Uvarint(window[at:])
			fallthrough
		default:
			values[i] += unzigzag(token)
			i++
		}
		if size <= 0 {
			return errRecord
		}
		at += size
	}
	d.at = at
	return nil
}

// refill keeps the window's bytes from at on, and fetches more.
func (d *decoder) refill(at int) error {
	kept := copy(d.window, d.window[at:])
	d.window = d.window[:min(int64(cap(d.window)), int64(kept)+d.record.Size()-d.offset)]
	n, err := d.record.ReadAt(d.window[kept:], d.offset)
	d.offset += int64(n)
	if kept+n == len(d.window) {
		return nil
	}
	return err
}
