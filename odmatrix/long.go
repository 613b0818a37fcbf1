package odmatrix

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// readFlows tells a flows table's layout from its header, and reads it.
func (im *importer) readFlows(r *table.Reader) error {
	at, err := im.columns(r, flowsRoles)
	if err != nil {
		return err
	}
	if im.Columns["origin"] != "" || im.Columns["destination"] != "" {
		return im.readLong(r, at)
	}
	if isLombardyOD(r) {
		return im.readLombardyOD(r)
	}
	if at["origin"] == nil || at["destination"] == nil {
		if s, found := im.findSquare(r); found {
			return im.readSquare(r, s)
		}
	}
	if isCensus2011(r) {
		return im.readCensus2011(r)
	}
	return im.readLong(r, at)
}

func (im *importer) readLong(r *table.Reader, at roleColumns) error {
	if err := im.completeRoles(r, at); err != nil {
		return err
	}
	if err := im.checkNotSquare(r, at.first("origin"), at.first("destination")); err != nil {
		return err
	}
	long, err := im.newLongTable(r, at)
	if err != nil {
		return err
	}
	for im.next(r) {
		if err := long.readRow(); err != nil {
			return err
		}
	}
	if r.Err() != nil {
		return r.Err()
	}
	return im.checkBreakdowns(long.breakdowns, slices.Concat(at["purpose"], at["mode"], at["hour"]))
}

// completeRoles takes the only column that is left for the count, and refuses a table that then lacks a role.
func (im *importer) completeRoles(r *table.Reader, at roleColumns) error {
	var left []int
	for column, name := range r.Header {
		// R and pandas write the numbers of rows under no header.
		if (name != "" || column > 0) && !slices.Contains(at["origin"], column) && !slices.Contains(at["destination"], column) {
			left = append(left, column)
		}
	}
	if at["count"] == nil && len(left) == 1 {
		at["count"] = left
		im.note(r.Path, r.HeaderLine, "took the column %q for the count", r.Header[left[0]])
	}
	roles := []string{"origin", "destination", "count"}
	for i, role := range roles {
		if at[role] == nil {
			return missingColumn(r, role)
		}
		for _, other := range roles[:i] {
			if slices.Equal(at[role], at[other]) {
				cause := fmt.Sprintf("the column %q is both the %s and the %s", r.Header[at.first(role)], other, role)
				return fault.At(r.Path, r.HeaderLine, cause, "name one for each")
			}
		}
	}
	return nil
}

// longTable reads a table with a row to each origin and destination.
type longTable struct {
	*importer
	r *table.Reader
	// ends are the columns of the origin and the destination, and above their zones in the last row.
	ends  [2]labelColumns
	above [2]int32
	count int
	// categories are the columns that filter or classify rows.
	categories    []*categoryColumn
	purpose, mode *categoryColumn
	basis         int
	breakdowns    *breakdowns
}

// categoryColumn is a column with few distinct values, each of which is judged once.
type categoryColumn struct {
	column int
	judge  func(value string) (reason, error)
	known  map[string]verdict
	// verdict is that of the current row.
	verdict
}

// verdict is a value of a category, and the filter that stops it, if any.
type verdict struct {
	value string
	why   reason
}

func (im *importer) newLongTable(r *table.Reader, at roleColumns) (*longTable, error) {
	l := &longTable{
		importer: im, r: r, above: [2]int32{-1, -1}, count: at.first("count"),
		ends:    [2]labelColumns{newLabelColumns(r, at["origin"]), newLabelColumns(r, at["destination"])},
		purpose: &categoryColumn{}, mode: &categoryColumn{}, basis: r.Column(basisColumn),
	}
	has := []reason{forWhere}
	used := slices.Concat(at["origin"], at["destination"], at["count"])
	im.join.alignWidths(r, &l.ends[0], &l.ends[1])
	im.checkCountColumn(r, "count", l.count, at.first("origin"), at.first("destination"))
	im.checkOtherCounts(r, at)
	if len(used) == 3 {
		im.checkWholeCodes(r, at.first("origin"), at.first("destination"), used)
	}
	// ISTAT's 2021 tables tell the purpose by the name of the destination's column.
	for column, purpose := range map[string]string{"procom_lav": "work", "procom_stu": "study"} {
		if r.Column(column) == at.first("destination") {
			l.purpose = l.addFilter(-1, im.filters.purposes, forPurpose, purpose)
			has = append(has, forPurpose)
		}
	}
	if at["purpose"] != nil {
		l.purpose = l.addFilter(at.first("purpose"), im.filters.purposes, forPurpose, "")
		has = append(has, forPurpose)
	}
	if at["mode"] != nil {
		l.mode = l.addFilter(at.first("mode"), im.filters.modes, forMode, "")
		has = append(has, forMode)
	}
	if at["hour"] != nil && im.filters.hours != nil {
		l.categories = append(l.categories, im.hourColumn(at.first("hour")))
		has = append(has, forHour)
	}
	for _, name := range sortedKeys(im.filters.where) {
		column, err := r.Pick(name)
		if err != nil {
			return nil, err
		}
		l.addFilter(column, im.filters.where[name], forWhere, "")
		used = append(used, column)
	}
	if im.filters.purposes.active() {
		used = append(used, at["purpose"]...)
	}
	if im.filters.modes.active() {
		used = append(used, at["mode"]...)
	}
	l.breakdowns = newBreakdowns(r, used)
	return l, im.filters.checkApplicable(r.Path, has...)
}

// addFilter adds a categoryColumn for a column or, if the column is -1, for a value that all rows have.
func (l *longTable) addFilter(column int, s *valueFilter, why reason, constant string) *categoryColumn {
	f := &categoryColumn{column: column, known: map[string]verdict{}, judge: func(value string) (reason, error) {
		if s.keeps(value) {
			return kept, nil
		}
		return why, nil
	}}
	if column < 0 {
		why, _ := f.judge(constant)
		f.known[""] = verdict{constant, why}
	}
	l.categories = append(l.categories, f)
	return f
}

func (im *importer) hourColumn(column int) *categoryColumn {
	return &categoryColumn{column: column, known: map[string]verdict{}, judge: func(value string) (reason, error) {
		band, ok := parsePeriod(value)
		if !ok {
			return 0, fault.New(fmt.Sprintf("%q is no hour or band of hours", value), "write it as 7 or 07:00-07:59")
		}
		return im.filters.judgeHour(band)
	}}
}

// read sets the verdict for the current row.
func (f *categoryColumn) read(r *table.Reader) error {
	const most = 100_000
	var ok bool
	f.verdict, ok = f.known[string(r.Bytes(f.column))]
	if ok {
		return nil
	}
	if len(f.known) == most {
		return r.Fault(f.column, fmt.Sprintf("more than the limit of %d distinct values", most), "check that this is the right column")
	}
	why, err := f.judge(r.Text(f.column))
	f.verdict = verdict{r.Text(f.column), why}
	f.known[string(r.Bytes(f.column))] = f.verdict
	return fault.Locate(err, fault.Position{File: r.Path, Line: r.Line()})
}

func (l *longTable) readRow() error {
	r := l.r
	isTotal, err := l.readEnds()
	if isTotal || err != nil {
		return err
	}
	count, err := readPeople(r, l.count)
	if err != nil {
		return err
	}
	people := amountOf(l.toPeople(count, l.above[0]))
	why := kept
	for _, f := range l.categories {
		if err := f.read(r); err != nil {
			return err
		}
		why = cmp.Or(why, f.why)
	}
	if why != kept {
		l.tally.filter(why, people)
	} else {
		if err := l.breakdowns.watch(l.above[0], l.above[1], count); err != nil {
			return err
		}
		isKept := l.tally.add(l.above[0], l.above[1], people)
		if isKept && (l.purpose.known != nil || l.mode.known != nil) {
			l.tally.shares[[2]string{l.purpose.value, l.mode.value}] += people
		}
	}
	l.modelled = l.modelled || l.basis >= 0 && string(r.Bytes(l.basis)) == modelledBasis
	return l.tally.checkLimits(r)
}

// readEnds sets the zones of the current row, unless it holds totals.
func (l *longTable) readEnds() (isTotal bool, err error) {
	for end := range l.ends {
		columns := l.ends[end].columns
		if l.FillDown && l.above[end] >= 0 && len(l.r.Bytes(columns[len(columns)-1])) == 0 {
			continue
		}
		switch z, err := l.join.zoneIn(l.r, l.ends[end]); {
		case err == nil:
			l.above[end] = z
		case hasTotalLabel(l.r):
			isTotal = true
		default:
			return false, err
		}
	}
	if isTotal || l.join.isTotal(l.above[0]) || l.join.isTotal(l.above[1]) {
		l.noteTotals(l.r)
		return true, nil
	}
	return false, nil
}
