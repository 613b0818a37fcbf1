package results

import (
	"bytes"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/pendolo/pendolo/internal/format/table"
)

// flushRows is the number of rows that a table gathers before it writes them.
const flushRows = 8192

// Rows gathers rows of a table, cell by cell. All cells of a column must have the same type.
type Rows struct {
	format Format
	count  int
	inRow  bool
	text   []byte
	// A date repeats on many rows, and takes long to format.
	date     time.Time
	dateText []byte
	packed   bytes.Buffer
	packer   *gzip.Writer
	cells    parquetCells
	// flush, unless nil, is called when flushRows are gathered.
	flush func()
}

func (r *Rows) nextCell() []byte {
	if r.inRow {
		return append(r.text, ',')
	}
	r.inRow = true
	return r.text
}

// Text adds cells of text.
func (r *Rows) Text(cells ...string) {
	for _, cell := range cells {
		if r.format == Parquet {
			r.cells.addText(cell)
		} else {
			r.text = table.AppendText(r.nextCell(), cell)
		}
	}
}

// Int adds a whole number.
func (r *Rows) Int(n int64) {
	if r.format == Parquet {
		r.cells.addInt(n)
	} else {
		r.text = strconv.AppendInt(r.nextCell(), n, 10)
	}
}

// Float adds numbers. NaN stands for a missing value.
func (r *Rows) Float(cells ...float64) {
	for _, x := range cells {
		if r.format == Parquet {
			r.cells.addFloat(x)
		} else {
			r.text = table.AppendFloat(r.nextCell(), x)
		}
	}
}

// Rounded adds numbers as [Round] gives them. It formats them several times as fast as [Rows.Float].
func (r *Rows) Rounded(decimals int, cells ...float64) {
	scale := math.Pow10(decimals)
	for _, x := range cells {
		// Up to 15 digits are the fewest that give their float64 back.
		scaled := math.Round(x * scale)
		if r.format == Parquet || !(x == 0 || x >= 1e-5 && scaled < 1e15) {
			r.Float(Round(x, decimals))
			continue
		}
		whole := int64(scaled / scale)
		r.text = strconv.AppendInt(r.nextCell(), whole, 10)
		if fraction := int64(scaled) - whole*int64(scale); fraction > 0 {
			// A leading 1 keeps the fraction's zeros, and then gives way to the point.
			point := len(r.text)
			r.text = strconv.AppendInt(r.text, int64(scale)+fraction, 10)
			r.text[point] = '.'
			r.text = bytes.TrimRight(r.text, "0")
		}
	}
}

// Round keeps up to 15 decimals, as far as x has any.
func Round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if math.Abs(x*scale) >= 1<<52 {
		return x
	}
	return math.Round(x*scale) / scale
}

// Bool adds true or false.
func (r *Rows) Bool(b bool) {
	if r.format == Parquet {
		r.cells.addBool(b)
	} else {
		r.text = strconv.AppendBool(r.nextCell(), b)
	}
}

// Date adds a calendar day.
func (r *Rows) Date(date time.Time) {
	if r.format == Parquet {
		r.cells.addDate(date)
		return
	}
	if r.dateText == nil || !date.Equal(r.date) {
		r.date = date
		r.dateText = date.AppendFormat(r.dateText[:0], time.DateOnly)
	}
	r.text = append(r.nextCell(), r.dateText...)
}

// EndRow ends the row.
func (r *Rows) EndRow() {
	if r.format == Parquet {
		r.cells.column = 0
	} else {
		r.text = append(r.text, '\n')
		r.inRow = false
	}
	r.count++
	if r.count >= flushRows && r.flush != nil {
		r.flush()
	}
}

// Pack does the costly part of [Table.Append] beforehand, so that goroutines can share that work.
// Each batch becomes a gzip member of its own, and readers join members without being asked.
func (r *Rows) Pack() {
	if r.format != Gzip || len(r.text) == 0 {
		return
	}
	if r.packer == nil {
		r.packer = gzip.NewWriter(nil)
	}
	// Writing to memory cannot fail.
	r.packer.Reset(&r.packed)
	_, _ = r.packer.Write(r.text)
	_ = r.packer.Close()
	r.text = r.text[:0]
}

// Table is a table being written. Add rows to it directly, or in batches from [Table.NewRows].
type Table struct {
	Rows
	output  io.Writer
	parquet *parquetFile
	err     error
}

// WriteTable writes NAME.csv.
func (f *Folder) WriteTable(name string, header []string, fill func(*Table) error) error {
	return f.WriteFile(CSV.File(name), Encode(CSV, header, fill))
}

// WriteBigTable writes a table in the format that the user chose.
func (f *Folder) WriteBigTable(name string, header []string, fill func(*Table) error) error {
	return f.WriteFile(f.Format().File(name), Encode(f.Format(), header, fill))
}

// Encode returns a function that writes a table in the given format.
func Encode(format Format, header []string, fill func(*Table) error) func(io.Writer) error {
	return func(output io.Writer) error {
		t := &Table{format: format, output: output}
		t.flush = func() { t.write(&t.Rows) }
		if format == Parquet {
			t.parquet = &parquetFile{output: output, header: header}
		} else {
			t.Text(header...)
			t.EndRow()
		}
		if err := fill(t); err != nil {
			return err
		}
		t.flush()
		if t.err == nil && t.parquet != nil {
			return t.parquet.close()
		}
		return t.err
	}
}

// NewRows returns an empty batch, which another goroutine may fill.
func (t *Table) NewRows() *Rows { return &Rows{format: t.format} }

// Append writes a batch, and empties it for further use.
func (t *Table) Append(batch *Rows) error {
	t.flush()
	t.write(batch)
	return t.err
}

// Err returns the first failure to write, so that a long table can stop early.
func (t *Table) Err() error { return t.err }

func (t *Table) write(r *Rows) {
	r.Pack()
	switch {
	case t.err != nil || r.count == 0:
	case t.format == Parquet:
		t.err = t.parquet.write(&r.cells)
	case t.format == Gzip:
		_, t.err = t.output.Write(r.packed.Bytes())
	default:
		_, t.err = t.output.Write(r.text)
	}
	r.count = 0
	r.text = r.text[:0]
	r.packed.Reset()
	r.cells.reset()
}
