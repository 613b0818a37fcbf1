package series

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/text"
)

// This file tells why a place has several rows for one date: they are vintages, strata or single cases.

// isSystematic reports whether so many repeated rows, among so many groups, are the file's design and no slip.
func isSystematic(repeats, groups int) bool { return 5*repeats >= groups && repeats >= min(2, groups) }

// isDemographic reports whether a field gives age or sex by its name, which matters where it holds numbers.
func (f *field) isDemographic() bool {
	return f.is("age", "ageyear", "ageyears", "ageinyears", "eta", "edad", "alter", "sex", "gender", "sesso", "sexo", "sexe", "geschlecht") ||
		f.mentions("agegroup", "ageband", "ageclass", "agerange")
}

// measureWords name different things to count. Each line is one thing.
var measureWords = [][]string{
	{"case", "confirm", "casi", "casos", "infekti"},
	{"death", "dead", "died", "deced", "deces", "todes", "verstorb", "fallecid", "defunci", "obito"},
	{"recover", "guarit", "genesen", "recupera", "gueri"},
	{"hosp", "admission"},
	{"tests", "tested"},
	{"active"},
}

// holdsMeasures reports whether a field says what each row counts. Such rows must not be added up.
func (f *field) holdsMeasures() bool {
	things := map[int]bool{}
	for _, v := range f.values {
		label := text.Fold(v.text)
		// The last match decides, so that "confirmed deaths" are deaths.
		for thing, words := range slices.Backward(measureWords) {
			if containsAny(label, words...) {
				things[thing] = true
				break
			}
		}
	}
	return len(things) > 1 || f.is("target", "measure", "indicator", "metric", "variable", "unit")
}

// findStrata takes the fields that tell apart the rows of one group, and returns the groups that remain.
func (l *layout) findStrata(groups partition, dates int) partition {
	candidates := slices.Clone(l.free)
	// A field of few values is tried first, since a remark on each row would tell all rows apart.
	slices.SortStableFunc(candidates, func(a, b *field) int { return cmp.Compare(len(a.values), len(b.values)) })
	tryAll := func(splits func(f *field, finer partition) bool) {
		for _, f := range candidates {
			if groups.repeats() == 0 || !slices.Contains(l.free, f) || f.holdsCases() || f.holdsDates() || groups.determines(f) {
				continue
			}
			if finer := groups.by(f); splits(f, finer) {
				groups = finer
				l.strata = append(l.strata, f)
				l.take(f)
			}
		}
	}
	tryAll(func(f *field, _ partition) bool { return f.isDemographic() })
	tryAll(func(f *field, finer partition) bool {
		recurs := dates == 1 || 2*len(f.values) <= len(f.cells)+1
		return (f.isText() || f.isCode()) && !f.is(coordinates...) && recurs && isSystematic(finer.count-groups.count, groups.count)
	})
	// Numbers are labels if the same ones come back on nearly every date, as counts do not.
	tryAll(func(f *field, finer partition) bool {
		return dates > 2 && finer.repeats() == 0 && 10*finer.count >= 9*groups.count*len(f.values) && len(l.counts()) > 1
	})
	return groups
}

// findVintage looks for a second field of dates, under each of which the counts are published again.
func (l *layout) findVintage(groups partition) *field {
	for _, f := range l.free {
		if f.holdsDates() && (f.is(vintageNames...) || !groups.determines(f) && l.repeatsCounts(groups, f)) {
			return f
		}
	}
	return nil
}

// repeatsCounts reports whether the rows that differ only in a field mostly give the same count, or nearly.
// Rows that split the cases by their date of report do not.
func (l *layout) repeatsCounts(groups partition, dates *field) bool {
	counts := l.counts()
	if counts == nil {
		return false
	}
	for _, f := range l.free {
		if f.isText() && !f.holdsDates() || f.isDemographic() {
			groups = groups.by(f)
		}
	}
	if groups.by(dates).repeats() > 0 {
		return false
	}
	count := counts[max(0, slices.IndexFunc(counts, (*field).holdsCases))]
	// Small counts are equal by chance.
	const leastTelling, tolerance = 3, 0.2
	previous := slices.Repeat([]float64{math.NaN()}, groups.count)
	balance := 0
	for record, group := range groups.group {
		number := count.at(record).number
		switch larger := max(number, previous[group]); {
		case !(larger >= leastTelling):
		case math.Abs(number-previous[group]) <= tolerance*larger:
			balance++
		default:
			balance--
		}
		previous[group] = number
	}
	return balance > 0
}

// isLineList reports whether each row is one case. The groups are those that no stratum splits further.
func (l *layout) isLineList(byDate, groups partition) bool {
	counts := slices.DeleteFunc(l.counts(), func(f *field) bool { return !f.holdsCases() && (!f.isNumeric() || f.isCode()) })
	if len(counts) == 0 {
		return l.rowID != nil || byDate.repeats() > 0
	}
	if l.rowID == nil || byDate.repeats() == 0 {
		return false
	}
	if at := slices.IndexFunc(counts, (*field).holdsCases); at >= 0 {
		return len(counts) == 1 && len(counts[at].values) == 1 && counts[at].values[0].number == 1
	}
	return isSystematic(groups.repeats(), groups.count) || strings.Contains(l.rowID.key, "case") || l.rowID.mentions("patient")
}

// omitsZeros reports whether counts go down to 1 or 2 but are never 0, as when a table was made by counting cases.
func omitsZeros(counts *field) bool {
	least := math.Inf(1)
	for _, v := range counts.values {
		if v.number >= 0 {
			least = min(least, v.number)
		}
	}
	return least == 1 || least == 2
}

// Ages returns the name and the labels of the column that divides the rows by age. The name is empty if there is none.
func (f *File) Ages() (column string, labels []string) {
	for _, stratum := range f.layout.strata {
		if stratum.is("eta", "edad", "alter", "fasciaanagrafica") || strings.HasPrefix(stratum.key, "age") && stratum.isDemographic() {
			return stratum.name, stratum.texts()
		}
	}
	return "", nil
}
