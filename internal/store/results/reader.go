package results

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/klauspost/compress/gzip"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// Reader reads back a table that Pendolo wrote, row by row, in any format. It guesses nothing, unlike
// the reader of users' tables. After a failure [Reader.Next] returns false, and [Reader.Err] the cause.
type Reader struct {
	Header []string

	file    *os.File
	next    func() ([]string, error)
	escaped bool
	cells   []string
	line    int
	err     error
}

// HasTable reports whether a folder holds the table, in any format.
func HasTable(dir, name string) bool {
	_, ok := findTable(dir, name)
	return ok
}

// findTable looks first at Pendolo's own files, as the user may have made a copy in another format.
func findTable(dir, name string) (Format, bool) {
	formats := slices.DeleteFunc([]Format{CSV, Gzip, Parquet}, func(f Format) bool {
		return !exists(filepath.Join(dir, f.File(name)))
	})
	if len(formats) == 0 {
		return CSV, false
	}
	ours := owned(dir)
	return formats[max(0, slices.IndexFunc(formats, func(f Format) bool { return slices.Contains(ours, f.File(name)) }))], true
}

// OpenTable opens a table by its name without extension, such as "summary". The caller closes it.
func OpenTable(dir, name string) (*Reader, error) {
	format, ok := findTable(dir, name)
	path := filepath.Join(dir, format.File(name))
	if !ok {
		return nil, fault.At(path, 0, "the table is missing", "restore it, or compute the results again")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{file: file, escaped: format != Parquet, line: 1}
	if format == Parquet {
		r.Header, r.next, err = readParquet(file)
	} else {
		r.Header, r.next, err = readCSV(file, format)
	}
	if err != nil {
		r.fail(err.Error())
		return nil, errors.Join(r.err, file.Close())
	}
	return r, nil
}

func readCSV(input io.Reader, format Format) (header []string, next func() ([]string, error), err error) {
	if format == Gzip {
		if input, err = gzip.NewReader(input); err != nil {
			return nil, nil, err
		}
	}
	reader := csv.NewReader(input)
	header, err = reader.Read()
	for i, name := range header {
		header[i] = table.Unescape(name)
	}
	reader.ReuseRecord = true
	return header, reader.Read, err
}

func (r *Reader) fail(cause string) {
	if r.err == nil {
		r.err = fault.At(r.file.Name(), r.line, "the table is damaged: "+cause, "restore it, or compute the results again")
	}
}

// Next moves to the next row, and reports whether there is one.
func (r *Reader) Next() bool {
	if r.err != nil {
		return false
	}
	r.line++
	cells, err := r.next()
	if err != nil && !errors.Is(err, io.EOF) {
		r.fail(err.Error())
	}
	r.cells = cells
	return err == nil
}

// Has reports whether the table has a column.
func (r *Reader) Has(column string) bool { return slices.Contains(r.Header, column) }

// Text returns a cell of the current row. It is a failure if the table lacks the column.
func (r *Reader) Text(column string) string {
	i := slices.Index(r.Header, column)
	switch {
	case i < 0:
		r.fail(fmt.Sprintf("it has no column %q", column))
		return ""
	case r.escaped:
		return table.Unescape(r.cells[i])
	}
	return r.cells[i]
}

// Float returns a number of the current row, or NaN for an empty cell.
func (r *Reader) Float(column string) float64 { return r.parse(column, r.Text(column)) }

// Floats returns the numbers of the current row, from a column on, counted from 0.
func (r *Reader) Floats(first int) []float64 {
	numbers := make([]float64, 0, len(r.cells))
	for i := first; i < len(r.cells); i++ {
		numbers = append(numbers, r.parse(r.Header[i], r.cells[i]))
	}
	return numbers
}

func (r *Reader) parse(column, text string) float64 {
	if text == "" {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		r.fail(fmt.Sprintf("%s is %q, which is no number", column, text))
	}
	return x
}

// Int returns a whole number of the current row.
func (r *Reader) Int(column string) int {
	text := r.Text(column)
	n, err := strconv.Atoi(text)
	if err != nil {
		r.fail(fmt.Sprintf("%s is %q, which is no whole number", column, text))
	}
	return n
}

// Err returns the first failure.
func (r *Reader) Err() error { return r.err }

// Close closes the file.
func (r *Reader) Close() error { return r.file.Close() }

// ReadTable calls row for each row of a table, until it returns false.
func ReadTable(dir, name string, row func(*Reader) bool) error {
	r, err := OpenTable(dir, name)
	if err != nil {
		return err
	}
	for r.Next() && row(r) {
	}
	return errors.Join(r.Err(), r.Close())
}
