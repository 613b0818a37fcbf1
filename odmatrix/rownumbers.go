package odmatrix

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
)

// Programs that hold places in an array write flows between its indices. This file knows such labels.

// rowNumberLabel matches 7, 7.0 and 7.000000e+00, and the V7 and X7 of R.
var rowNumberLabel = regexp.MustCompile(`^[VX]?((?:0|[1-9]\d*)(?:\.\d+)?(?:e\+?\d+)?)$`)

func parseRowNumber(label string) (int, bool) {
	parts := rowNumberLabel.FindStringSubmatch(label)
	if parts == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(parts[1], 64)
	return int(number), err == nil && number <= maxPlaces && number == float64(int(number))
}

// countsUp reports whether labels are 0, 1, 2 and so on, or 1, 2, 3.
func countsUp(labels []string) bool {
	first := 0
	for i, label := range labels {
		number, ok := parseRowNumber(label)
		if i == 0 {
			first = number
		}
		if !ok || first > 1 || number != first+i {
			return false
		}
	}
	return len(labels) > 1
}

// matchRow returns the zone of the place on the row that a label numbers.
func (j *joiner) matchRow(label string) zone {
	number, ok := parseRowNumber(label)
	if row := number - j.firstRow; ok && row >= 0 && row < len(j.inFileOrder) {
		return zone{label: label, places: []int{j.inFileOrder[row]}, how: byRow}
	}
	return zone{label: label}
}

// rowNumbering tells whether all the labels of the flows could be numbers of the nodes table's rows. It returns the
// number of the first row, or "" where that could be 0 or 1.
func (j *joiner) rowNumbering() (first string, possible bool) {
	rows := len(j.inFileOrder)
	least, most := rows, 0
	for _, z := range j.zones {
		number, ok := parseRowNumber(z.label)
		if !ok && !z.total {
			return "", false
		}
		if ok {
			least = min(least, number)
			most = max(most, number)
		}
	}
	switch {
	case j.firstRow >= 0 || rows == 0 || most > rows || least == 0 && most == rows:
		return "", false
	case least == 0:
		return "0", true
	case most == rows:
		return "1", true
	}
	return "", true
}

// rowNumberAdvice is the remedy for unmatched labels that may be numbers of rows.
func rowNumberAdvice(first string) string {
	if first == "" {
		return "if they number the rows of the nodes table, give the first row's number, 0 or 1, with `row_numbers`"
	}
	return fmt.Sprintf("if they number the rows of the nodes table, give `row_numbers` %s", first)
}

var rowNumbersOption = fault.Option("row_numbers")
