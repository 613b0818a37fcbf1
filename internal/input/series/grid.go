package series

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// grid is a whole table in memory, before its columns have a meaning. Its rows are called records.
type grid struct {
	path       string
	headerLine int
	// lines has the line of each record.
	lines  []int
	fields []*field
}

// field is a column of a grid. It stores each distinct value once.
type field struct {
	name string
	// key is the name without letter case, accents and punctuation.
	key    string
	values []value
	// cells has, for each record, an index into values.
	cells []int32
}

// value is the content of a cell.
type value struct {
	text string
	// number is NaN for anything but a number.
	number float64
	// missing marks an empty cell, or one such as NA. Any other cell without a number has the reason in flaw.
	missing bool
	flaw    error
}

// coordinates are never read as numbers, since their decimals would raise doubts about the decimal mark.
var coordinates = []string{"lat", "latitude", "lon", "lng", "long", "longitude"}

func loadGrid(r *table.Reader) (*grid, error) {
	g := &grid{path: r.Path, headerLine: r.HeaderLine}
	seen := make([]map[string]int32, len(r.Header))
	for at, name := range r.Header {
		g.fields = append(g.fields, &field{name: text.Printable(name), key: text.Fold(name)})
		seen[at] = map[string]int32{}
	}
	for r.Next() {
		g.lines = append(g.lines, r.Line())
		if len(g.lines)*len(g.fields) > maxCells {
			return nil, r.Fault(-1, fmt.Sprintf("the file is past the limit of %d cells", maxCells), "keep only the places and columns that you need")
		}
		for at, f := range g.fields {
			index, known := seen[at][string(r.Bytes(at))]
			if !known {
				index = int32(len(f.values))
				seen[at][string(r.Bytes(at))] = index
				f.values = append(f.values, readValue(r, at, !f.is(coordinates...)))
			}
			f.cells = append(f.cells, index)
		}
	}
	return g, r.Err()
}

func readValue(r *table.Reader, at int, asNumber bool) value {
	v := value{text: text.Printable(r.Text(at)), number: math.NaN(), missing: r.Missing(at)}
	if !v.missing && asNumber {
		var number float64
		number, v.flaw = r.Number(at)
		if v.flaw == nil {
			v.number = number
		}
	}
	return v
}

// keep drops all other records, and the values that only they had.
func (g *grid) keep(records []int) {
	for i, record := range records {
		g.lines[i] = g.lines[record]
	}
	g.lines = g.lines[:len(records)]
	for _, f := range g.fields {
		var values []value
		moved := slices.Repeat([]int32{-1}, len(f.values))
		for i, record := range records {
			old := f.cells[record]
			if moved[old] < 0 {
				moved[old] = int32(len(values))
				values = append(values, f.values[old])
			}
			f.cells[i] = moved[old]
		}
		f.values = values
		f.cells = f.cells[:len(records)]
	}
}

// named returns the field with the first of the names that the grid has, or nil.
func (g *grid) named(names ...string) *field {
	for _, name := range names {
		key := text.Fold(name)
		if at := slices.IndexFunc(g.fields, func(f *field) bool { return f.key == key }); at >= 0 {
			return g.fields[at]
		}
	}
	return nil
}

func (f *field) at(record int) *value { return &f.values[f.cells[record]] }

// is reports whether the field has one of some folded names.
func (f *field) is(keys ...string) bool { return slices.Contains(keys, f.key) }

// mentions reports whether the field's name holds one of some folded words.
func (f *field) mentions(words ...string) bool { return containsAny(f.key, words...) }

// mostly reports whether at least half of the cells that are not missing pass a test. It is false if all are missing.
func (f *field) mostly(test func(value) bool) bool {
	votes := make([]int, len(f.values))
	for i, v := range f.values {
		switch {
		case v.missing:
		case test(v):
			votes[i] = 1
		default:
			votes[i] = -1
		}
	}
	balance := 0
	for _, cell := range f.cells {
		balance += votes[cell]
	}
	return balance >= 0 && slices.Contains(votes, 1)
}

// isNumeric also counts cells that are meant as numbers but cannot be read, such as 1.234 and <5.
func (f *field) isNumeric() bool {
	return f.mostly(func(v value) bool { return !math.IsNaN(v.number) || strings.Trim(v.text, "0123456789.,<* ") == "" })
}

func (f *field) isText() bool {
	return !f.isNumeric() && slices.ContainsFunc(f.values, func(v value) bool { return !v.missing })
}

// partition sorts the records of a grid into groups.
type partition struct {
	// group has the group of each record, counted from 0.
	group []int32
	count int
}

// whole returns the partition with one group.
func (g *grid) whole() partition { return partition{make([]int32, len(g.lines)), 1} }

// by splits each group by the values of some fields.
func (p partition) by(fields ...*field) partition {
	for _, f := range fields {
		groups := map[[2]int32]int32{}
		finer := make([]int32, len(p.group))
		for record, group := range p.group {
			key := [2]int32{group, f.cells[record]}
			index, known := groups[key]
			if !known {
				index = int32(len(groups))
				groups[key] = index
			}
			finer[record] = index
		}
		p = partition{finer, len(groups)}
	}
	return p
}

// determines reports whether a field has one value in each group.
func (p partition) determines(f *field) bool {
	valueOf := slices.Repeat([]int32{-1}, p.count)
	for record, group := range p.group {
		if valueOf[group] >= 0 && valueOf[group] != f.cells[record] {
			return false
		}
		valueOf[group] = f.cells[record]
	}
	return true
}

// repeats counts the records that are not the first of their group.
func (p partition) repeats() int { return len(p.group) - p.count }

func containsAny(name string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
}

// listed writes the first few of some names for a message.
func listed(names []string) string { return text.FirstFew(names, 8) }

func namesOf(fields []*field) (names []string) {
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}

// pick returns the field that the user gives by name or number, or nil if the user gives none.
func (g *grid) pick(r *table.Reader, name string, option fault.Subject) (*field, error) {
	if name == "" {
		return nil, nil
	}
	at, err := r.Pick(name)
	if err != nil {
		return nil, fault.About(err, option)
	}
	return g.fields[at], nil
}
