package trees

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/pendolo/pendolo/stochastic"
)

// A stored tree is the fields of each infection as signed varints, and then the number of those bytes in 8 more, by which
// it is found from the end of a record.
const lengthSize = 8

var errRecord = errors.New("a transmission tree in the checkpoint is damaged")

// infection is what is stored of a [stochastic.Infection], whose fields it shares.
type infection struct {
	infector, day, place, home, work, age, compartment int
	person                                             int64
	seeded, daytime                                    bool
	// start and end are Time and End in steps. The end is -1 for a case that is still infected on the last day.
	start, end int
}

// Bits of a stored infection's flags.
const (
	seededBit = 1 << iota
	daytimeBit
)

// Append adds a tree to a record, as its last part.
func Append(record []byte, tree []stochastic.Infection, stepsPerDay int) []byte {
	steps := func(days float64) int { return int(math.Round(days * float64(stepsPerDay))) }
	first := len(record)
	for i := range tree {
		c := &tree[i]
		flags := 0
		if c.Seeded {
			flags |= seededBit
		}
		if c.Daytime {
			flags |= daytimeBit
		}
		end := -1
		if !math.IsInf(c.End, 1) {
			end = steps(c.End)
		}
		// Most cases live and work where they were infected, so those differences take one byte.
		for _, field := range [...]int{c.Infector, flags, c.Day, steps(c.Time), end, c.Place, c.Home - c.Place, c.Work - c.Place, c.Age, c.Compartment} {
			record = binary.AppendVarint(record, int64(field))
		}
		record = binary.AppendVarint(record, c.Person)
	}
	return binary.LittleEndian.AppendUint64(record, uint64(len(record)-first))
}

// read returns the tree at the end of a record, in the space of an earlier one.
func (s *Setup) read(record *io.SectionReader, tree []infection) ([]infection, error) {
	var trailer [lengthSize]byte
	past := record.Size() - lengthSize
	if _, err := record.ReadAt(trailer[:], past); err != nil {
		return nil, errors.Join(errRecord, err)
	}
	length := int64(binary.LittleEndian.Uint64(trailer[:]))
	if length < 0 || length > past {
		return nil, errRecord
	}
	in := bufio.NewReaderSize(io.NewSectionReader(record, past-length, length), 1<<16)
	tree = tree[:0]
	for {
		var f [11]int64
		for i := range f {
			var err error
			f[i], err = binary.ReadVarint(in)
			if i == 0 && errors.Is(err, io.EOF) {
				return tree, nil
			}
			if err != nil {
				return nil, errors.Join(errRecord, err)
			}
		}
		c := infection{
			infector: int(f[0]), seeded: f[1]&seededBit != 0, daytime: f[1]&daytimeBit != 0, day: int(f[2]), start: int(f[3]), end: int(f[4]),
			place: int(f[5]), home: int(f[5] + f[6]), work: int(f[5] + f[7]), age: int(f[8]), compartment: int(f[9]), person: f[10],
		}
		if !s.isValid(c, tree) {
			return nil, errRecord
		}
		tree = append(tree, c)
	}
}

// isValid reports whether an infection can follow the earlier ones of its tree.
func (s *Setup) isValid(c infection, earlier []infection) bool {
	below := func(i, count int) bool { return 0 <= i && i < count }
	places := len(s.Places)
	return (c.infector == -1 || below(c.infector, len(earlier)) && earlier[c.infector].day <= c.day) &&
		below(c.day, s.Days+1) && below(c.place, places) && below(c.home, places) && below(c.work, places) &&
		below(c.age, max(len(s.Ages), 1)) && below(c.compartment, len(s.Compartments))
}
