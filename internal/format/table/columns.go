package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// Column returns the column with the first of the names that the header has, or -1. It ignores letter
// case, accents, blanks and punctuation, unless a column is spelt exactly so.
//
// Of several columns with one name it returns the first, with a warning. [Reader.Unique] refuses them.
func (r *Reader) Column(names ...string) int {
	for _, name := range names {
		if found := r.named(name); len(found) > 0 {
			if len(found) > 1 {
				r.warnOnce(r.HeaderLine, r.describeRepeat(found)+", and the first is read", "rename the others if it is the wrong one")
			}
			return found[0]
		}
	}
	return -1
}

// Has reports whether some column has one of the names.
func (r *Reader) Has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return r.named(name) != nil })
}

// named returns the columns that are spelt as name or, if none is, that differ only in spelling.
func (r *Reader) named(name string) []int {
	if r.byName == nil {
		r.byName = map[string][]int{}
		r.byFoldedName = map[string][]int{}
		for column, spelt := range r.Header {
			r.byName[spelt] = append(r.byName[spelt], column)
			folded := text.Fold(spelt)
			r.byFoldedName[folded] = append(r.byFoldedName[folded], column)
		}
	}
	if found := r.byName[name]; found != nil {
		return found
	}
	return r.byFoldedName[text.Fold(name)]
}

// Unique refuses a column whose name another has too. Its remedy advises the first of the options, which should
// take a column's number.
func (r *Reader) Unique(column int, options ...fault.Subject) error {
	if column < 0 || len(r.named(r.Header[column])) < 2 {
		return nil
	}
	remedy := "rename all but one, or give the right one by its number"
	if len(options) > 0 {
		remedy += " with `" + options[0].Name + "`"
	}
	return fault.At(r.Path, r.HeaderLine, r.describeRepeat(r.named(r.Header[column])), remedy, options...)
}

func (r *Reader) describeRepeat(columns []int) string {
	numbers := make([]string, len(columns))
	for i, column := range columns {
		numbers[i] = strconv.Itoa(column + 1)
	}
	return fmt.Sprintf("%d columns are called %s (numbers %s)", len(columns), quote(r.Header[columns[0]]), list(numbers))
}

// Pick returns the column that a user gives by its name or by its number, counted from 1. It refuses a name that
// several columns have.
func (r *Reader) Pick(nameOrNumber string) (int, error) {
	switch found := r.named(nameOrNumber); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return -1, fault.At(r.Path, r.HeaderLine, r.describeRepeat(found), "give the right one by its number")
	}
	if number, err := strconv.Atoi(nameOrNumber); err == nil && number >= 1 && number <= len(r.Header) {
		return number - 1, nil
	}
	return -1, fault.At(r.Path, r.HeaderLine, "no column "+quote(nameOrNumber), text.Printable(fault.Suggest(nameOrNumber, r.Header)))
}

// Describe tells in a message what columns the table has.
func (r *Reader) Describe() string {
	if r.Headless {
		return fmt.Sprintf("the table has %d columns and no header", len(r.Header))
	}
	quoted := make([]string, len(r.Header))
	for i, name := range r.Header {
		quoted[i] = quote(name)
	}
	return "the header has " + list(quoted)
}

// Sample returns a column's cells in the first rows, without moving the reader. A caller judges a layout by them.
func (r *Reader) Sample(column int) []string {
	cells := make([]string, len(r.sample))
	for i := range r.sample {
		cells[i] = string(r.sample[i].cell(column))
	}
	return cells
}

// SampleIsWhole reports whether [Reader.Sample] has every row of the table.
func (r *Reader) SampleIsWhole() bool { return r.sampleIsWhole }

// HoldsNumbers reports whether every cell of a column's sample is a number or missing.
func (r *Reader) HoldsNumbers(column int) bool {
	for i := range r.sample {
		if cell := r.sample[i].cell(column); !isMissing(cell) && !isNumber(cell) {
			return false
		}
	}
	return true
}
