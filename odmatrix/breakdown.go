package odmatrix

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// A breakdown is a column of a long table, such as sex or year, whose values are added up. Statistics offices put
// totals and several dates in such columns, and a plain sum would count people more than once.

// periodColumns name the breakdowns whose values, such as the months 1 to 12, do not show that they are periods.
var periodColumns = []string{"year", "anno", "år", "time", "time_period", "period", "periodo", "date", "month", "week", "day", "quarter"}

// periodValue matches a year, alone or as in 2020-03, 2020Q1, 2020-W01, 2019/20, 2011-2015, Q1 2020 and March 2020.
var periodValue = regexp.MustCompile(`^(?:(?:\pL{1,9}\d?|\d\d?)[-/. ])?(?:19|20)\d\d(?:[-/ ]?(?:\pL{1,3}\d{1,2}|[01]\d)|[-/–]\d{1,4})?$`)

// dayOrMonth matches the English names of weekdays and months.
var dayOrMonth = regexp.MustCompile(`(?i)^((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|week(day|end)|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})$`)

// arePeriods reports whether a column's name or all its values say that they are dates or periods.
func arePeriods(name string, values []string) bool {
	if slices.ContainsFunc(periodColumns, func(period string) bool { return text.Fold(period) == text.Fold(name) }) {
		return true
	}
	return !slices.ContainsFunc(values, func(value string) bool {
		// A code of five digits would pass for a spreadsheet's date. Those from 2000 to 2036 are taken as such.
		if serial, err := strconv.Atoi(value); err == nil && len(value) == 5 {
			return serial < 36_526 || serial > 50_000
		}
		_, _, dayFirst := table.ParseDates([]string{value}, "dmy")
		_, _, monthFirst := table.ParseDates([]string{value}, "mdy")
		return dayFirst != nil && monthFirst != nil && !periodValue.MatchString(value) && !dayOrMonth.MatchString(value) && !table.IsMonth(value)
	})
}

// breakdowns watches the breakdowns of a flows table. It keeps all the rows of a sample of the pairs of places, so that
// its memory is bounded: those pairs whose hash is at most ceiling.
type breakdowns struct {
	r       *table.Reader
	columns []int
	// first has the cells of the first row that counts, and firstLine is that row's.
	first     [][]byte
	firstLine int
	rows      []sampledRow
	ceiling   uint64
}

const (
	// sampledCells bounds the sample.
	sampledCells = 200_000
	// mostBreakdowns bounds the columns that are compared within each other's values, which takes their square in time.
	mostBreakdowns = 20
)

type sampledRow struct {
	pair   uint64
	people float64
	line   int
	cells  []string
}

// newBreakdowns watches all columns but those that are in use.
func newBreakdowns(r *table.Reader, used []int) *breakdowns {
	b := &breakdowns{r: r, ceiling: 1<<64 - 1}
	for column := range r.Header {
		if !slices.Contains(used, column) {
			b.columns = append(b.columns, column)
		}
	}
	return b
}

// watch takes the current row. It refuses at once a column that has a total by that name beside its parts.
func (b *breakdowns) watch(origin, destination int32, people float64) error {
	if len(b.columns) == 0 {
		return nil
	}
	r := b.r
	if b.firstLine == 0 {
		b.firstLine = r.Line()
		for _, column := range b.columns {
			b.first = append(b.first, slices.Clone(r.Bytes(column)))
		}
	}
	for i, column := range b.columns {
		if cell := r.Bytes(column); !bytes.Equal(cell, b.first[i]) && isTotalCell(cell) != isTotalCell(b.first[i]) {
			cause := fmt.Sprintf("%q here and %q on line %d would count people twice, in a total and in its parts", cell, b.first[i], b.firstLine)
			total := b.first[i]
			if isTotalCell(cell) {
				total = cell
			}
			return r.Fault(column, cause, "keep the total with "+condition("where", r, column, string(total)), fault.Option("where"))
		}
	}
	// Multiplying by 2^64/φ spreads the pairs evenly (Fibonacci hashing), and gives no two the same hash.
	if pair := (uint64(origin)<<32 | uint64(destination)) * 0x9e3779b97f4a7c15; pair <= b.ceiling {
		b.sample(pair, people)
	}
	return nil
}

func (b *breakdowns) sample(pair uint64, people float64) {
	if len(b.rows)*len(b.columns) >= sampledCells {
		b.ceiling /= 2
		b.rows = slices.DeleteFunc(b.rows, func(row sampledRow) bool { return row.pair >= b.ceiling })
		if pair >= b.ceiling {
			return
		}
	}
	row := sampledRow{pair, people, b.r.Line(), make([]string, len(b.columns))}
	for i, column := range b.columns {
		row.cells[i] = b.r.Text(column)
	}
	b.rows = append(b.rows, row)
}

// lineOf returns the first sampled line with a label in one of the breakdowns.
func (b *breakdowns) lineOf(breakdown int, label string) int {
	return b.rows[slices.IndexFunc(b.rows, func(row sampledRow) bool { return row.cells[breakdown] == label })].line
}

// checkBreakdowns refuses a breakdown that holds a total and its parts, and warns of one that holds several periods.
// Kinds are the columns of purposes, modes and hours, which are there to be added up.
//
// No test knows every way of writing a period, so a sum over any other breakdown is at least mentioned.
func (im *importer) checkBreakdowns(b *breakdowns, kinds []int) error {
	r := b.r
	warnings := len(im.warnings)
	// coarsest is the breakdown with the fewest labels among those that were summed.
	coarsest := -1
	var itsLabels []string
	for i, column := range b.columns {
		sums := labelledSums{}
		for _, row := range b.rows {
			sums.add(row.pair, row.cells[i], row.people)
		}
		if !sums.splits() {
			continue
		}
		labels := sortedKeys(sums.sizes())
		if arePeriods(r.Header[column], labels) {
			last := labels[len(labels)-1]
			cause := fmt.Sprintf("added up several periods of the column %q, such as %q and %q, which counts the same people again", r.Header[column], labels[0], last)
			im.suspect(r.Path, b.lineOf(i, last), cause, "keep one with "+condition("where", r, column, last), fault.Option("where"))
			continue
		}
		isKind := slices.Contains(kinds, column)
		if err := im.checkTotals(b, i, sums, isKind); err != nil {
			return err
		}
		if !isKind && (coarsest < 0 || len(labels) < len(itsLabels)) && b.splitsKinds(i, kinds) {
			coarsest = column
			itsLabels = labels
		}
	}
	if coarsest >= 0 && len(im.warnings) == warnings {
		cause := fmt.Sprintf("added up the rows of a pair that differ in the column %q: %s", r.Header[coarsest], firstFew(itsLabels))
		im.warn(r.Path, 0, cause, "if they count the same people, keep one with "+condition("where", r, coarsest, itsLabels[0]), fault.Option("where"))
	}
	return nil
}

// splitsKinds reports whether a breakdown differs among rows that agree in the pair and in the kinds.
func (b *breakdowns) splitsKinds(breakdown int, kinds []int) bool {
	type group struct {
		pair uint64
		kind string
	}
	labels := map[group]string{}
	for _, row := range b.rows {
		g := group{pair: row.pair}
		for _, column := range kinds {
			if at := slices.Index(b.columns, column); at >= 0 {
				g.kind += row.cells[at] + "\x00"
			}
		}
		if label, seen := labels[g]; seen && label != row.cells[breakdown] {
			return true
		}
		labels[g] = row.cells[breakdown]
	}
	return false
}

// checkTotals refuses a breakdown in which some label is the sum of others, or warns where it may be.
func (im *importer) checkTotals(b *breakdowns, breakdown int, sums labelledSums, isKind bool) error {
	r := b.r
	column := b.columns[breakdown]
	total, certain := sums.findTotal()
	if certain != surelyTotal && len(b.columns) > 1 && len(b.columns) <= mostBreakdowns {
		if label, within := b.sumsWithinStrata(breakdown).findTotal(); within > certain {
			total = label
			certain = within
		}
	}
	remedy := "keep the total with " + condition("where", r, column, total) + ", or list there all the values to add up"
	// On a few pairs, the cars may well be as many as the buses and trains together.
	byChance := len(sums) < manyKeys && isKind
	if certain == surelyTotal && !byChance {
		cause := fmt.Sprintf("column %q: the rows with %q are the sum of the others, so people would count twice", r.Header[column], total)
		return fault.At(r.Path, b.lineOf(breakdown, total), cause, remedy, fault.Option("where"))
	}
	subtotals, others := sums.findSubtotals()
	if subtotals != nil {
		cause := fmt.Sprintf("column %q: the rows with %s are sums of other rows, so people would count twice", r.Header[column], firstFew(subtotals))
		return fault.At(r.Path, b.lineOf(breakdown, subtotals[0]), cause, "keep the others with "+condition("where", r, column, others...), fault.Option("where"))
	}
	if certain != noTotal {
		cause := fmt.Sprintf("column %q: the rows with %q may be the sum of the others, and people would then count twice", r.Header[column], total)
		im.suspect(r.Path, b.lineOf(breakdown, total), cause, remedy, fault.Option("where"))
	} else if first, second, found := text.OverlappingAges(others); found {
		cause := fmt.Sprintf("column %q: the bands %q and %q overlap, so some people may count twice", r.Header[column], first, second)
		im.suspect(r.Path, b.lineOf(breakdown, second), cause, "list bands that do not with "+condition("where", r, column, first, "..."), fault.Option("where"))
	}
	return nil
}

// sumsWithinStrata compares the values of one breakdown only among rows that agree in all the others. A table may give
// the sexes only for all ages, and the ages only for both sexes.
func (b *breakdowns) sumsWithinStrata(breakdown int) labelledSums {
	type stratum struct {
		pair          uint64
		before, after string
	}
	keys := map[stratum]uint64{}
	sums := labelledSums{}
	for _, row := range b.rows {
		s := stratum{row.pair, strings.Join(row.cells[:breakdown], "\x00"), strings.Join(row.cells[breakdown+1:], "\x00")}
		if _, seen := keys[s]; !seen {
			keys[s] = uint64(len(keys))
		}
		sums.add(keys[s], row.cells[breakdown], row.people)
	}
	sums.dropUnsplit()
	return sums
}

// isTotalCell spares most cells the cost of [table.IsTotal].
func isTotalCell(cell []byte) bool {
	return (bytes.Contains(cell, []byte("otal")) || bytes.Contains(cell, []byte("OTAL"))) && table.IsTotal(string(cell))
}
