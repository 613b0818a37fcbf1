package results

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/pendolo/pendolo/internal/format/table"
)

const (
	secondsPerDay = 24 * 60 * 60
	// rowGroupRows bounds what the writer keeps in memory.
	rowGroupRows = 1 << 19
)

// parquetCells holds a batch column by column. Every column is optional, and takes its type from its
// first cell.
type parquetCells struct {
	columns []parquetColumn
	column  int
}

type parquetColumn struct {
	kind   parquet.Kind
	values []parquet.Value
}

func (c *parquetCells) add(kind parquet.Kind, value parquet.Value) {
	if c.column == len(c.columns) {
		c.columns = append(c.columns, parquetColumn{kind: kind})
	}
	defined := 1
	if value.IsNull() {
		defined = 0
	}
	column := &c.columns[c.column]
	column.values = append(column.values, value.Level(0, defined, c.column))
	c.column++
}

func (c *parquetCells) addText(text string) {
	// Text mostly repeats the row above, whose bytes it can share.
	if c.column < len(c.columns) {
		if above := c.columns[c.column].values; len(above) > 0 && string(above[len(above)-1].ByteArray()) == text {
			c.add(parquet.ByteArray, above[len(above)-1])
			return
		}
	}
	c.add(parquet.ByteArray, parquet.ByteArrayValue([]byte(text)))
}

func (c *parquetCells) addInt(n int64) { c.add(parquet.Int64, parquet.Int64Value(n)) }

func (c *parquetCells) addBool(b bool) { c.add(parquet.Boolean, parquet.BooleanValue(b)) }

func (c *parquetCells) addDate(date time.Time) {
	year, month, day := date.Date()
	c.add(parquet.Int32, parquet.Int32Value(int32(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)))
}

func (c *parquetCells) addFloat(x float64) {
	if math.IsNaN(x) {
		c.add(parquet.Double, parquet.NullValue())
	} else {
		c.add(parquet.Double, parquet.DoubleValue(x))
	}
}

func (c *parquetCells) reset() {
	for i := range c.columns {
		c.columns[i].values = c.columns[i].values[:0]
	}
}

// orderedGroup is a schema whose columns keep their order; parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	header []string
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int {
		return slices.Index(g.header, a.Name()) - slices.Index(g.header, b.Name())
	})
	return fields
}

// parquetFile starts at the first batch, which gives the types.
type parquetFile struct {
	output io.Writer
	header []string
	writer *parquet.GenericWriter[any]
	rows   int // in the open row group
}

func (f *parquetFile) start(columns []parquetColumn) error {
	group := parquet.Group{}
	for i, name := range f.header {
		node := parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
		if i < len(columns) {
			switch kind := columns[i].kind; kind {
			case parquet.Int32:
				node = parquet.Date()
			case parquet.Int64:
				node = parquet.Int(64)
			case parquet.Double:
				node = parquet.Leaf(parquet.DoubleType)
			case parquet.Boolean:
				node = parquet.Leaf(parquet.BooleanType)
			}
		}
		group[name] = parquet.Optional(node)
	}
	if len(group) != len(f.header) {
		return fmt.Errorf("two columns of a Parquet table have the same name: %v", f.header)
	}
	schema := parquet.NewSchema("table", orderedGroup{group, f.header})
	f.writer = parquet.NewGenericWriter[any](f.output, schema, parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1))
	return nil
}

func (f *parquetFile) write(cells *parquetCells) error {
	if f.writer == nil {
		if err := f.start(cells.columns); err != nil {
			return err
		}
	}
	for i, column := range f.writer.ColumnWriters() {
		if _, err := column.WriteRowValues(cells.columns[i].values); err != nil {
			return err
		}
	}
	f.rows += len(cells.columns[0].values)
	if f.rows < rowGroupRows {
		return nil
	}
	f.rows = 0
	return f.writer.Flush()
}

func (f *parquetFile) close() error {
	if f.writer == nil {
		if err := f.start(nil); err != nil {
			return err
		}
	}
	return f.writer.Close()
}

// readParquet returns the header of a Parquet file, and a function that gives each row as the cells of a CSV file.
func readParquet(file *os.File) ([]string, func() ([]string, error), error) {
	info, err := file.Stat()
	if err != nil {
		return nil, nil, err
	}
	opened, err := parquet.OpenFile(file, info.Size())
	if err != nil {
		return nil, nil, err
	}
	var header []string
	for _, field := range opened.Schema().Fields() {
		header = append(header, field.Name())
	}
	reader := parquet.NewGenericReader[any](opened)
	buffer := make([]parquet.Row, 256)
	cells := make([]string, len(header))
	var rows []parquet.Row
	return header, func() ([]string, error) {
		for len(rows) == 0 {
			n, err := reader.ReadRows(buffer)
			if err != nil && (n == 0 || !errors.Is(err, io.EOF)) {
				return nil, err
			}
			rows = buffer[:n]
		}
		if len(rows[0]) != len(cells) {
			return nil, errors.New("the table has nested columns")
		}
		for i, value := range rows[0] {
			cells[i] = cellText(value)
		}
		rows = rows[1:]
		return cells, nil
	}, nil
}

func cellText(value parquet.Value) string {
	switch {
	case value.IsNull():
		return ""
	case value.Kind() == parquet.Int32:
		return time.Unix(int64(value.Int32())*secondsPerDay, 0).UTC().Format(time.DateOnly)
	case value.Kind() == parquet.Int64:
		return strconv.FormatInt(value.Int64(), 10)
	case value.Kind() == parquet.Double:
		var digits [32]byte
		return string(table.AppendFloat(digits[:0], value.Double()))
	}
	return value.String()
}
