package ages

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// rows streams the rows of a source that meet its conditions.
type rows struct {
	*table.Reader
	source Source
	// tested has the column of each condition.
	tested []int
	// used marks the columns that have a meaning. The others may divide the rows into strata, such as sexes or makers.
	used []bool
	// values has the first few distinct cells of each column without a meaning.
	values [][]string
	kept   int
}

// open starts to read a source. Known are headers that the reader looks for.
func (s Source) open(known ...string) (*rows, error) {
	reader, err := table.Open(s.Path, s.Options, known...)
	if err != nil {
		return nil, err
	}
	r := &rows{Reader: reader, source: s, used: make([]bool, len(reader.Header)), values: make([][]string, len(reader.Header))}
	for _, condition := range s.Where {
		column, err := r.Pick(condition.Column)
		if err != nil {
			r.close()
			return nil, err
		}
		r.tested = append(r.tested, column)
	}
	return r, nil
}

func (r *rows) close() {
	for _, warning := range r.Warnings() {
		r.source.Warn(warning)
	}
	_ = r.Close() // it was only read
}

// columns returns those that the user gave for a meaning, or else the first with one of the usual headers, or none.
func (r *rows) columns(meaning string, usual ...string) ([]int, error) {
	var found []int
	for _, header := range r.source.Columns[meaning] {
		column, err := r.Pick(header)
		if err != nil {
			return nil, err
		}
		if slices.Contains(found, column) {
			return nil, r.headerFault(fmt.Sprintf("the column %q would be counted twice", header), "name it once")
		}
		found = append(found, column)
	}
	if found == nil {
		if column := r.Column(usual...); column >= 0 && !r.used[column] {
			found = []int{column}
		}
	}
	for _, column := range found {
		r.used[column] = true
	}
	return found, nil
}

// column is [rows.columns] for a meaning that has one column at most. It returns -1 for none.
func (r *rows) column(meaning string, usual ...string) (int, error) {
	found, err := r.columns(meaning, usual...)
	switch {
	case len(found) > 1:
		return -1, r.headerFault("several columns are given for "+meaning, "give one")
	case len(found) == 0:
		return -1, err
	}
	return found[0], nil
}

// onlyNumbers returns the one column of numbers that has no meaning yet, if there is just one.
func (r *rows) onlyNumbers() []int {
	var found []int
	for column, used := range r.used {
		if !used && r.HoldsNumbers(column) {
			found = append(found, column)
		}
	}
	if len(found) != 1 {
		return nil
	}
	r.used[found[0]] = true
	return found
}

func (r *rows) headerFault(cause, remedy string, subjects ...fault.Subject) error {
	return fault.At(r.Path, r.HeaderLine, cause, remedy, subjects...)
}

// lacks refuses a table in which no column is known to have a meaning.
func (r *rows) lacks(meaning string) error {
	return r.headerFault(fmt.Sprintf("no column is known to hold the %s (%s)", meaning, r.Describe()),
		fmt.Sprintf("name it with `columns` {%s: HEADER}", meaning), columnsOption)
}

// next moves to the next row that meets the conditions.
func (r *rows) next() bool {
	for r.Next() {
		if r.meetsConditions() {
			r.kept++
			r.noteStrata()
			return true
		}
	}
	return false
}

func (r *rows) meetsConditions() bool {
	for i, condition := range r.source.Where {
		cell := text.Key(r.Text(r.tested[i]))
		if !slices.ContainsFunc(condition.Values, func(value string) bool { return text.Key(value) == cell }) {
			return false
		}
	}
	return true
}

func (r *rows) noteStrata() {
	for column, seen := range r.values {
		if !r.used[column] && len(seen) <= maxStrata && !slices.Contains(seen, r.Text(column)) {
			r.values[column] = append(seen, r.Text(column))
		}
	}
}

// finish returns what stopped the reading, and refuses a table without rows.
func (r *rows) finish() error {
	switch {
	case r.Err() != nil || r.kept > 0:
		return r.Err()
	case len(r.tested) > 0:
		return fault.At(r.Path, 0, "no row meets the conditions", "check the values under `where`", whereOption)
	}
	return fault.At(r.Path, 0, "the table has no rows", "check the file")
}

// sum adds up some cells of the row, none of which may be negative.
func (r *rows) sum(columns ...int) (float64, error) {
	total := 0.0
	for _, column := range columns {
		n, err := r.Number(column)
		if err != nil {
			return 0, err
		}
		if n < 0 || n > maxCount {
			return 0, r.Fault(column, fmt.Sprintf("the count is %g", n), fmt.Sprintf("give from 0 to %g", maxCount))
		}
		total += n
	}
	return total, nil
}

// checkStrata is for a table some of whose rows were added up. It refuses to add a total to its parts, and otherwise
// tells by what the rows differ.
func (r *rows) checkStrata(what string, areas *areas) error {
	var strata []string
	if areas.isSummed {
		strata = []string{"place"}
	}
	for column, values := range r.values {
		if len(values) < 2 {
			continue
		}
		if i := slices.IndexFunc(values, isTotal); i >= 0 {
			return fault.At(r.Path, 0, fmt.Sprintf("the rows whose %s is %q would be added to their parts", r.Header[column], values[i]),
				fmt.Sprintf("choose rows with `where` %s=%s", r.Header[column], values[i]), whereOption)
		}
		if !r.HoldsNumbers(column) || len(values) <= maxStrata && r.Column("year", "anno", "time", "time_period") == column {
			strata = append(strata, r.Header[column])
		}
	}
	cause := "rows of the same " + what + " were added up"
	if strata != nil {
		cause += ", over every " + strings.Join(strata, " and ")
	}
	r.source.warn(cause, "`where` chooses among them", whereOption)
	return nil
}

// isTotal reports whether a label stands for all the others of its column.
func isTotal(label string) bool {
	return table.IsTotal(label) || slices.Contains([]string{"all", "allages", "t", "both", "bothsexes", "999"}, text.Fold(label))
}
