package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	magic        = "PNDLCKPT"
	fileFormat   = 1
	preambleSize = len(magic) + 4 + 8 + 4
	frameSize    = 12
	headerUnit   = math.MaxUint32
	maxPayload   = math.MaxInt32
)

// RecordOverhead is the number of bytes that a record takes besides its payload.
const RecordOverhead = frameSize

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// header is the first record.
type header struct {
	Identity map[string]string `json:"identity"`
	Shard    results.Shard     `json:"shard"`
	Plan     json.RawMessage   `json:"plan"`
}

func preamble(committed int64) []byte {
	b := order.AppendUint64(order.AppendUint32([]byte(magic), fileFormat), uint64(committed))
	return order.AppendUint32(b, crc32.Checksum(b, castagnoli))
}

// frame returns the bytes that go before a payload.
func frame(unit uint32, payload []byte) (b [frameSize]byte) {
	order.PutUint32(b[0:], uint32(len(payload)))
	order.PutUint32(b[4:], unit)
	order.PutUint32(b[8:], crc32.Update(crc32.Checksum(b[:8], castagnoli), castagnoli, payload))
	return b
}

// emptyFile returns a checkpoint without units.
func emptyFile(h header) ([]byte, error) {
	payload, err := json.Marshal(h)
	framed := frame(headerUnit, payload)
	return slices.Concat(preamble(int64(preambleSize+frameSize+len(payload))), framed[:], payload), err
}

// scanner reads a checkpoint from start to end, and checks every record.
type scanner struct {
	header
	path            string
	input           *bufio.Reader
	size, committed int64
	// end is that of the last sound record.
	end     int64
	unit    int
	payload []byte
	err     error
}

func damaged(path, cause string) error {
	return fault.At(path, 0, "the checkpoint is damaged: "+cause, "restore it from a copy, or start again with `force`", fault.Option("force"))
}

// newScanner reads the start of a checkpoint, and checks that it belongs to the work.
func newScanner(file *os.File, work *results.Work) (*scanner, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	s := &scanner{path: file.Name(), input: bufio.NewReaderSize(file, 256<<10), size: info.Size(), end: int64(preambleSize)}
	start := make([]byte, preambleSize)
	if _, err := io.ReadFull(s.input, start); err != nil || !bytes.HasPrefix(start, []byte(magic)) ||
		crc32.Checksum(start[:preambleSize-4], castagnoli) != order.Uint32(start[preambleSize-4:]) {
		return nil, damaged(s.path, "it does not start as one")
	}
	if format := order.Uint32(start[len(magic):]); format != fileFormat {
		return nil, fault.At(s.path, 0, fmt.Sprintf("the checkpoint has format %d, and this program reads format %d", format, fileFormat),
			"use the version of Pendolo that wrote it, or start again with `force`", fault.Option("force"))
	}
	s.committed = int64(order.Uint64(start[len(magic)+4:]))
	if s.committed > s.size {
		return nil, damaged(s.path, fmt.Sprintf("it has %d of its %d bytes", s.size, s.committed))
	}
	if !s.next() || json.Unmarshal(s.payload, &s.header) != nil {
		return nil, damaged(s.path, "its description cannot be read")
	}
	changed := work.Differences(&results.Work{Identity: s.Identity})
	if s.Shard != work.Shard {
		changed = append(changed, "shard")
	}
	if len(changed) > 0 {
		return nil, fault.At(s.path, 0, "the checkpoint belongs to other work, which differs in "+strings.Join(changed, ", "), "restore the right one, or start again with `force`",
			fault.Option("force"))
	}
	return s, nil
}

// next reads a record, and reports whether there was a sound one.
func (s *scanner) next() bool {
	sound := s.read()
	switch {
	case sound:
		s.end += int64(frameSize + len(s.payload))
	case s.err == nil && s.end < s.committed:
		s.err = damaged(s.path, fmt.Sprintf("the record at byte %d fails its checksum", s.end))
	}
	return sound
}

func (s *scanner) read() bool {
	var stored [frameSize]byte
	if !s.fill(stored[:]) {
		return false
	}
	size := int64(order.Uint32(stored[0:]))
	unit := order.Uint32(stored[4:])
	if size > min(maxPayload, s.size-s.end-frameSize) {
		return false
	}
	s.unit = int(unit)
	s.payload = slices.Grow(s.payload[:0], int(size))[:size]
	return s.fill(s.payload) && frame(unit, s.payload) == stored
}

func (s *scanner) fill(b []byte) bool {
	_, err := io.ReadFull(s.input, b)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		s.err = err
	}
	return err == nil
}
