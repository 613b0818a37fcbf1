package odmatrix

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// periodColumns are the names of a column under which the same people are counted again.
var periodColumns = []string{"year", "anno", "år", "time", "time_period", "period", "periodo", "date", "month"}

// breakdown is a column of a long table, such as sex or year, whose values are added up. Statistics offices
// put totals and several years in such columns, and a plain sum would count people more than once.
type breakdown struct {
	column   int
	isPeriod bool
	// first is the cell of the first row that counts, and line is that row's.
	first []byte
	line  int
	// varies tells that a later row had another value.
	varies bool
}

// breakdowns returns the columns but those that are in use.
func (l *longTable) breakdowns(used []int) []breakdown {
	var found []breakdown
	for column := range l.r.Header {
		if !slices.Contains(used, column) {
			isPeriod := slices.ContainsFunc(periodColumns, func(name string) bool { return l.r.Column(name) == column })
			found = append(found, breakdown{column: column, isPeriod: isPeriod})
		}
	}
	return found
}

// watch refuses a column that has both totals and their parts, and notes one that has several periods.
func (l *longTable) watch(b *breakdown) error {
	r := l.r
	cell := r.Bytes(b.column)
	if b.line == 0 {
		b.first = slices.Clone(cell)
		b.line = r.Line()
	}
	if bytes.Equal(cell, b.first) {
		return nil
	}
	where := fmt.Sprintf("`where` '%s=VALUE'", r.Header[b.column])
	if isTotalCell(cell) != isTotalCell(b.first) {
		cause := fmt.Sprintf("%q here and %q on line %d would count people twice, in a total and in its parts", cell, b.first, b.line)
		return r.Fault(b.column, cause, "keep one or the other with "+where, fault.Option("where"))
	}
	if b.isPeriod && !b.varies {
		cause := fmt.Sprintf("added up several periods of the column %q, such as %q and %q", r.Header[b.column], b.first, cell)
		l.warn(r.Path, r.Line(), cause, where+" keeps one", fault.Option("where"))
	}
	b.varies = true
	return nil
}

// isTotalCell spares most cells the cost of [table.IsTotal].
func isTotalCell(cell []byte) bool {
	return (bytes.Contains(cell, []byte("otal")) || bytes.Contains(cell, []byte("OTAL"))) && table.IsTotal(string(cell))
}
