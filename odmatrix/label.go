package odmatrix

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// labelColumns are the columns that name a place: one, or several, such as a state's code and a county's.
type labelColumns struct {
	columns []int
	// widths has the digits of each part, or 0 for a part that is not all digits. Parts are padded with zeros, so that
	// state 1, county 11 differs from state 11, county 1.
	widths []int
}

// pickColumns returns the columns that a user gives as NAME or as NAME+NAME, each by its name or number.
func pickColumns(r *table.Reader, role, given string) ([]int, error) {
	names := []string{given}
	if !slices.Contains(r.Header, given) && slices.Contains([]string{"id", "origin", "destination", "population"}, role) {
		names = strings.FieldsFunc(given, func(r rune) bool { return r == '+' || r == ',' })
	}
	if len(names) < 2 {
		names = []string{given}
	}
	var columns []int
	for _, name := range names {
		column, err := r.Pick(strings.TrimSpace(name))
		if err != nil {
			return nil, withJoiningAdvice(r, role, name, err)
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// withJoiningAdvice improves the refusal of a repeated name. Such names are usual where a code has two parts.
func withJoiningAdvice(r *table.Reader, role, name string, err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok || !r.Has(name) {
		return err
	}
	bad.Remedy = "give the right one by its number with `" + role + "_column`"
	if slices.Contains([]string{"id", "origin", "destination"}, role) {
		bad.Remedy += ", and join the two parts of a code as in 1+2"
	}
	return fault.About(bad, fault.Option(role+"_column"))
}

// newLabelColumns finds the widths of the parts from the first rows.
func newLabelColumns(r *table.Reader, columns []int) labelColumns {
	l := labelColumns{columns, make([]int, len(columns))}
	if len(columns) == 1 {
		return l
	}
	for part, column := range columns {
		for _, cell := range r.Sample(column) {
			if _, isCode := text.Code(cell); isCode {
				l.widths[part] = max(l.widths[part], len(cell))
			}
		}
	}
	return l
}

// alignWidths makes the origin and the destination spell a place alike. A spreadsheet may have dropped zeros from
// either, so the last part gets the width at which the most labels match a place.
func (j *joiner) alignWidths(r *table.Reader, origin, destination *labelColumns) {
	if len(origin.columns) == len(destination.columns) {
		for part := range origin.widths {
			width := max(origin.widths[part], destination.widths[part])
			if part == 0 {
				// Zeros before the first part mean nothing, and some publishers add one to the workplace's.
				width = min(origin.widths[part], destination.widths[part])
			}
			origin.widths[part] = width
			destination.widths[part] = width
		}
	}
	for _, l := range []*labelColumns{origin, destination} {
		last := len(l.columns) - 1
		if last == 0 || l.widths[last] == 0 {
			continue
		}
		const mostLostZeros = 3
		var matches []int
		for range 1 + mostLostZeros {
			matches = append(matches, j.countMatches(l.sample(r)))
			l.widths[last]++
		}
		l.widths[last] += slices.Index(matches, slices.Max(matches)) - len(matches)
	}
}

func (j *joiner) countMatches(labels []string) int {
	matches := 0
	for _, label := range labels {
		if found, _ := j.direct(label); len(found) > 0 {
			matches++
		}
	}
	return matches
}

// sample returns the labels of the first rows.
func (l labelColumns) sample(r *table.Reader) []string {
	labels := make([]string, len(r.Sample(0)))
	for part, column := range l.columns {
		for i, cell := range r.Sample(column) {
			labels[i] = l.join(labels[i], part, cell)
		}
	}
	return labels
}

// read returns the label of the current row, which is empty if all its parts are.
func (l labelColumns) read(r *table.Reader) (string, error) {
	label := ""
	for part, column := range l.columns {
		cell := r.Text(column)
		if code, isCode := text.Code(cell); part > 0 && isCode && l.widths[part] > 0 && len(code) > l.widths[part] {
			cause := fmt.Sprintf("%q is longer than the codes above it, to which %d digits were given", cell, l.widths[part])
			return "", r.Fault(column, cause, "write the first row's code with all its leading zeros")
		}
		label = l.join(label, part, cell)
	}
	return label, nil
}

// join adds a part to a label: a code directly, and a name after a blank.
func (l labelColumns) join(label string, part int, cell string) string {
	code, isCode := text.Code(cell)
	if width := l.widths[part]; isCode && width > 0 {
		return label + strings.Repeat("0", max(0, width-len(code))) + code
	}
	return strings.TrimSpace(label + " " + cell)
}

// checkWholeCodes warns where the origin and the destination seem to be only the second halves of codes. Then a column
// beside each holds the same larger places, and one code is found in more than one of those.
func (im *importer) checkWholeCodes(r *table.Reader, origin, destination int, used []int) {
	for _, offset := range []int{-1, 1} {
		outer := [2]int{origin + offset, destination + offset}
		if min(outer[0], outer[1]) < 0 || max(outer[0], outer[1]) >= len(r.Header) || slices.Contains(used, outer[0]) || slices.Contains(used, outer[1]) {
			continue
		}
		homes := r.Sample(outer[0])
		works := r.Sample(outer[1])
		if !slices.ContainsFunc(works, func(work string) bool { return work != "" && text.Key(work) == text.Key(homes[0]) }) {
			continue
		}
		larger := slices.Concat(homes, works)
		within := map[string]string{}
		for i, code := range slices.Concat(r.Sample(origin), r.Sample(destination)) {
			// Statistics offices spell one name in two ways, so only codes are compared.
			here, isCode := text.Code(larger[i])
			if !isCode && r.Header[outer[0]] != r.Header[outer[1]] || code == "" || here == "" {
				continue
			}
			if other, seen := within[code]; seen && other != here {
				cause := fmt.Sprintf("%q is found with both %q and %q in the column %q, so it may stand for several places", code, other, here, r.Header[outer[0]])
				remedy := fmt.Sprintf("if so, give `origin_column` %d+%d and `destination_column` %d+%d", outer[0]+1, origin+1, outer[1]+1, destination+1)
				im.suspect(r.Path, 0, cause, remedy, options("origin_column", "destination_column")...)
				return
			}
			within[code] = here
		}
	}
}
