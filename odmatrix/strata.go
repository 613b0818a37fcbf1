package odmatrix

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// A nodes table may split each place's people into strata, such as ages or sexes: a row to each, or a column to each
// band of ages. This file adds them up, and counts nobody twice.

var (
	// ageName and sexName match a word in the name of a column.
	ageName = regexp.MustCompile(`(?i)(^|\PL)([aâ]ges?(group|grp|band|class|cat|range)?|et[aà]|edad|idade|alter(sgruppe)?|alder|leeftijd)($|\PL)`)
	sexName = regexp.MustCompile(`(?i)(^|\PL)(sex[eo]?|sesso|gender|genere|geschlecht|geslacht|kjønn|kön)($|\PL)`)
	// everyAge matches the start of a label that may stand for all ages.
	everyAge = regexp.MustCompile(`(?i)^(all|any|t$|tot|tou|tod|tutt|overall|$)`)
)

// oldest is the highest number that is taken as an age.
const oldest = 130

func isAgeBand(label string) bool {
	_, _, ok := text.LooseAgeBand(label)
	return ok
}

// ageColumns returns the columns whose names are bands that hold every age once, or nil.
func ageColumns(header []string) []int {
	var columns []int
	next := 0
	for column, name := range header {
		from, until, ok := text.LooseAgeBand(name)
		if age, err := strconv.Atoi(name); err == nil && age <= oldest {
			from = age
			until = age + 1
			ok = true
		}
		if !ok {
			continue
		}
		// In 0-15, 15-65 the last age is not included.
		if from != next && (from != next-1 || until == next) {
			return nil
		}
		next = until
		columns = append(columns, column)
	}
	if len(columns) < 2 {
		return nil
	}
	return columns
}

// isOneAge reports whether a label is a band of ages that holds none of the others. It may still have half the people.
func isOneAge(label string, labels []string) bool {
	return isAgeBand(label) && !slices.ContainsFunc(labels, func(other string) bool {
		_, _, overlaps := text.OverlappingAges([]string{label, other})
		return other != label && overlaps
	})
}

// strata is a nodes table in which some place has several rows.
type strata struct {
	*importer
	r      *table.Reader
	layout *nodesLayout
	// groups has the rows of each place, in the order of the file.
	groups [][]nodeRow
}

// mostStrata bounds the distinct values of a column of strata. One with more holds figures.
const mostStrata = 1000

// sumStrata returns one row for each place.
func (im *importer) sumStrata(r *table.Reader, layout *nodesLayout, rows []nodeRow) ([]nodeRow, error) {
	s := &strata{importer: im, r: r, layout: layout}
	index := map[string]int{}
	for _, row := range rows {
		if _, seen := index[row.ID]; !seen {
			index[row.ID] = len(s.groups)
			s.groups = append(s.groups, nil)
		}
		s.groups[index[row.ID]] = append(s.groups[index[row.ID]], row)
	}
	if len(s.groups) == len(rows) {
		return rows, nil
	}
	if !im.SumRows {
		if err := s.chooseRows(); err != nil {
			return nil, err
		}
	}
	summed := make([]nodeRow, len(s.groups))
	sizes := make([]int, len(s.groups))
	for i, group := range s.groups {
		summed[i] = sumRows(group, layout)
		sizes[i] = len(group)
	}
	most := slices.Max(sizes)
	if most > 1 {
		im.note(r.Path, 0, "added up the rows of each place, of which there are up to %d", most)
	}
	if i := slices.Index(sizes, slices.Min(sizes)); sizes[i] < most && !im.SumRows {
		cause := fmt.Sprintf("%s has %s, and other places have %d", text.Label(summed[i].ID, summed[i].Name), text.Plural(sizes[i], "row"), most)
		im.warn(r.Path, summed[i].line, cause, "check that none of its people are missing")
	}
	return summed, nil
}

// chooseRows keeps the rows that may be added up, or refuses the table.
func (s *strata) chooseRows() error {
	var categories []int
	for column, name := range s.layout.others {
		sums := s.sums(column)
		if name == "" || !sums.splits() {
			continue
		}
		labels := sortedKeys(sums.sizes())
		if len(labels) > mostStrata {
			continue
		}
		if arePeriods(name, labels) {
			last := labels[len(labels)-1]
			cause := fmt.Sprintf("the column %q has several periods for a place, such as %q and %q", s.r.Header[column], labels[0], last)
			return fault.At(s.r.Path, 0, cause, "keep one with "+condition("nodes_where", s.r, column, last), fault.Option("nodes_where"))
		}
		categories = append(categories, column)
	}
	if err := s.checkOnePlaceEach(); err != nil {
		return err
	}
	var agesAndSexes []int
	for _, column := range categories {
		labels := sortedKeys(s.sums(column).sizes())
		if ageName.MatchString(s.r.Header[column]) || sexName.MatchString(s.r.Header[column]) || slices.ContainsFunc(labels, isAgeBand) {
			agesAndSexes = append(agesAndSexes, column)
		}
	}
	for _, column := range agesAndSexes {
		if err := s.withoutParts(column); err != nil {
			return err
		}
	}
	return s.checkDistinct(agesAndSexes, categories)
}

func (s *strata) sums(column int) labelledSums {
	sums := labelledSums{}
	for i, group := range s.groups {
		for _, row := range group {
			sums.add(uint64(i), row.cells[column], row.Population)
		}
	}
	return sums
}

// withoutParts keeps only the totals, where a column has them beside their parts.
func (s *strata) withoutParts(column int) error {
	sums := s.sums(column)
	labels := sortedKeys(sums.sizes())
	name := s.r.Header[column]
	total, certain := sums.findTotal()
	if ageName.MatchString(name) && certain == surelyTotal && !mayBeEveryAge(total, labels) {
		certain = maybeTotal
	}
	if i := slices.IndexFunc(labels, table.IsTotal); i >= 0 {
		total = labels[i]
		certain = surelyTotal
	}
	switch certain {
	case surelyTotal:
		s.warn(s.r.Path, 0, fmt.Sprintf("took the rows with %q in the column %q alone, since they are the sum of the others", total, name),
			"`sum_rows` adds them all", fault.Option("sum_rows"))
		s.keepRows(func(row nodeRow) bool { return row.cells[column] == total })
		return nil
	case maybeTotal:
		s.warn(s.r.Path, 0, fmt.Sprintf("the rows with %q in the column %q may be the sum of the others, and people would then count twice", total, name),
			"if so, give "+condition("nodes_where", s.r, column, total), fault.Option("nodes_where"))
	}
	if subtotals, others := sums.findSubtotals(); subtotals != nil {
		s.warn(s.r.Path, 0, fmt.Sprintf("left out the rows with %s in the column %q, which are sums of other rows", firstFew(subtotals), name),
			"`sum_rows` adds them all", fault.Option("sum_rows"))
		s.keepRows(func(row nodeRow) bool { return slices.Contains(others, row.cells[column]) })
		labels = others
	}
	if a, b, found := text.OverlappingAges(labels); found {
		return fault.At(s.r.Path, 0, fmt.Sprintf("the ages %q and %q in the column %q overlap, so people would count twice", a, b, name),
			"list bands that do not with "+condition("nodes_where", s.r, column, "BANDS"), fault.Option("nodes_where"))
	}
	return nil
}

// keepRows keeps the rows that pass a test, or all those of a place of which none does.
func (s *strata) keepRows(test func(nodeRow) bool) {
	for i, group := range s.groups {
		if kept := slices.DeleteFunc(slices.Clone(group), func(row nodeRow) bool { return !test(row) }); len(kept) > 0 {
			s.groups[i] = kept
		}
	}
}

// mayBeEveryAge tells a total from a group such as "adults", which may well be half the people.
func mayBeEveryAge(label string, labels []string) bool {
	if age, err := strconv.Atoi(label); err == nil {
		return age < 0 || age > oldest
	}
	hasDigit := func(other string) bool { return strings.ContainsAny(other, "0123456789") }
	return everyAge.MatchString(label) || slices.ContainsFunc(labels, hasDigit)
}

// checkOnePlaceEach refuses an id that stands for places with different names.
func (s *strata) checkOnePlaceEach() error {
	for _, group := range s.groups {
		for _, row := range group[1:] {
			if row.Name != group[0].Name {
				remedy := fmt.Sprintf("give %q and %q an id each, or, if the code is in two columns, give `id_column` FIRST+SECOND", group[0].Name, row.Name)
				return s.repeated(group[0], row, remedy)
			}
		}
	}
	return nil
}

// checkDistinct refuses two rows of a place that ages and sexes do not tell apart. Other categories may be strata too,
// or may be the rest of the place's code.
func (s *strata) checkDistinct(agesAndSexes, categories []int) error {
	for _, group := range s.groups {
		seen := map[string]nodeRow{}
		for _, row := range group {
			var stratum strings.Builder
			for _, column := range agesAndSexes {
				stratum.WriteString(row.cells[column] + "\x00")
			}
			if other, repeats := seen[stratum.String()]; repeats {
				return s.repeated(other, row, s.adviseOn(other, row, categories))
			}
			seen[stratum.String()] = row
		}
	}
	return nil
}

// adviseOn tells what to do about two rows with one id, by the first category in which they differ.
func (s *strata) adviseOn(first, second nodeRow, categories []int) string {
	i := slices.IndexFunc(categories, func(column int) bool { return first.cells[column] != second.cells[column] })
	if i < 0 {
		return "give each place one row and an id of its own, or add up a place's rows with `sum_rows`"
	}
	column := categories[i]
	if total, certain := s.sums(column).findTotal(); certain != noTotal {
		return "keep the totals with " + condition("nodes_where", s.r, column, total)
	}
	return fmt.Sprintf("they differ in %q, so add up a place's rows with `sum_rows`, keep some with %s, or, if they are two places, give `id_column` %d+%d",
		s.r.Header[column], condition("nodes_where", s.r, column, first.cells[column]), column+1, s.layout.id.columns[0]+1)
}

func (s *strata) repeated(first, second nodeRow, remedy string) error {
	cause := fmt.Sprintf("column %q: %q is also on line %d", s.r.Header[s.layout.id.columns[0]], second.ID, first.line)
	return fault.At(s.r.Path, second.line, cause, remedy, options("sum_rows", "nodes_where", "id_column")...)
}

// sumRows adds up the rows of one place. A column in which they differ is no column of the places, and leaves the layout.
func sumRows(group []nodeRow, layout *nodesLayout) nodeRow {
	sum := group[0]
	sum.Initial = maps.Clone(sum.Initial)
	for _, row := range group[1:] {
		sum.Population += row.Population
		for compartment, count := range row.Initial {
			sum.Initial[compartment] += count
		}
		for column, cell := range row.cells {
			if cell != sum.cells[column] {
				layout.others[column] = ""
			}
		}
	}
	return sum
}
