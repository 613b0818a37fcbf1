package table

import (
	"errors"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// parquetFile is the source for a Parquet file. Its rows count as lines from 2, as if it were CSV.
type parquetFile struct {
	groups []parquet.RowGroup
	// rows reads the current group, and batch has what was read of it and is still due.
	rows          parquet.Rows
	buffer, batch []parquet.Row
	// leaves are the file's columns of single values, by their index.
	leaves map[int]parquetLeaf
	cells  []string
	line   int
}

type parquetLeaf struct {
	column int
	spell  func(parquet.Value) string
}

func (r *Reader) newParquet(contents *io.SectionReader) (_ source, err error) {
	defer recoverAsError(&err)
	file, err := parquet.OpenFile(contents, contents.Size())
	if err != nil {
		return nil, err
	}
	p := &parquetFile{groups: file.RowGroups(), buffer: make([]parquet.Row, 256), leaves: map[int]parquetLeaf{}, line: 1}
	for _, path := range file.Schema().Columns() {
		// A list is no cell.
		if leaf, _ := file.Schema().Lookup(path...); leaf.MaxRepetitionLevel == 0 {
			p.leaves[leaf.ColumnIndex] = parquetLeaf{len(r.declared), spellingOf(leaf.Node.Type())}
			r.declared = append(r.declared, strings.Join(path, "."))
		}
	}
	if len(r.declared) == 0 {
		return nil, fault.New("the Parquet file has no column of single values", "save the table as CSV")
	}
	p.cells = make([]string, len(r.declared))
	r.usualDecimal = '.'
	r.closers = append(r.closers, p)
	return p, nil
}

func (p *parquetFile) read(r *row) (err error) {
	defer recoverAsError(&err)
	for len(p.batch) == 0 {
		if err := p.readBatch(); err != nil {
			return err
		}
	}
	clear(p.cells)
	for _, value := range p.batch[0] {
		if leaf, ok := p.leaves[value.Column()]; ok && !value.IsNull() {
			p.cells[leaf.column] = leaf.spell(value)
		}
	}
	p.batch = p.batch[1:]
	p.line++
	r.fill(p.cells, p.line)
	return nil
}

// readBatch reads some rows or, at the end of a group, moves to the next.
func (p *parquetFile) readBatch() error {
	if p.rows == nil {
		if len(p.groups) == 0 {
			return io.EOF
		}
		p.rows = p.groups[0].Rows()
		p.groups = p.groups[1:]
	}
	n, err := p.rows.ReadRows(p.buffer)
	p.batch = p.buffer[:n]
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case n == 0:
		return p.Close()
	}
	return nil
}

// Close releases the current group.
func (p *parquetFile) Close() error {
	rows := p.rows
	p.rows = nil
	if rows == nil {
		return nil
	}
	return rows.Close()
}

// spellingOf returns how a CSV file would write the values of a column.
func spellingOf(column parquet.Type) func(parquet.Value) string {
	var logical format.LogicalTypeValue
	if t := column.LogicalType(); t != nil {
		logical = t.Value
	}
	switch t := logical.(type) {
	case *format.DateType:
		return func(v parquet.Value) string { return spellDay(int(v.Int32())) }
	case *format.TimestampType:
		perSecond := int64(time.Second / t.Unit.Value.Duration())
		return func(v parquet.Value) string { return spellInstant(time.Unix(v.Int64()/perSecond, 0)) }
	case *format.DecimalType:
		return func(v parquet.Value) string { return spellDecimal(v, int(t.Scale)) }
	}
	return spellPlain
}

// spellDay writes a day that is counted from 1970.
func spellDay(days int) string {
	return text.ISODate(time.Date(1970, time.January, 1+days, 0, 0, 0, 0, time.UTC))
}

func spellInstant(instant time.Time) string {
	return strings.TrimSuffix(instant.UTC().Format(time.DateTime), " 00:00:00")
}

// spellDecimal writes an integer over 10^scale. Long ones are stored as big-endian two's complement.
func spellDecimal(v parquet.Value, scale int) string {
	var digits big.Int
	switch v.Kind() {
	case parquet.Int32:
		digits.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		digits.SetInt64(v.Int64())
	default:
		stored := v.ByteArray()
		digits.SetBytes(stored)
		if len(stored) > 0 && stored[0] >= 0x80 {
			digits.Sub(&digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
		}
	}
	value, _ := digits.Float64()
	return string(AppendFloat(nil, value/math.Pow10(scale)))
}

func spellPlain(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Double:
		return string(AppendFloat(nil, v.Double()))
	case parquet.Float:
		return strconv.FormatFloat(float64(v.Float()), 'f', -1, 32)
	case parquet.Int96:
		// Spark's timestamps are nanoseconds and then a Julian day.
		const julian1970 = 2_440_588
		return spellDay(int(v.Int96()[2]) - julian1970)
	case parquet.ByteArray, parquet.FixedLenByteArray:
		if !utf8.Valid(v.ByteArray()) {
			return "" // such as a geometry
		}
		return string(v.ByteArray())
	}
	return v.String()
}
