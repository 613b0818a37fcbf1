package series

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// This file keeps totals from being added to their parts. A total is known by its values: date by date it is the
// sum of the others, or nearly. The mismatch is Σ |total - sum of the others| / Σ total, over the dates.
const (
	// exactMismatch allows for rounding.
	exactMismatch = 0.001
	// Up to nearMismatch a row is taken as the total, and up to doubtfulMismatch it gets a warning.
	nearMismatch     = 0.05
	doubtfulMismatch = 0.2
	// unassignedMismatch replaces nearMismatch for a total that is never below the sum, as one with unassigned cases.
	unassignedMismatch = 0.1
	// unlistedMismatch replaces doubtfulMismatch for such a total of manyParts or more, since the file may lack some.
	unlistedMismatch = 0.5
	manyParts        = 5
	// largestPart is the most of a near total that one part may be. Women are nearly men plus "unknown", yet no total.
	largestPart = 0.8
	// mostLevels bounds the ways in which one file splits a total, as into continents and into countries.
	mostLevels = 4
)

// part is some tracks under one label: a place, or a value of a stratum.
type part struct {
	label  string
	tracks []*track
}

// group sorts things by a key, and keeps their order.
func group[T any, K comparable](things []T, key func(T) K) (groups [][]T) {
	index := map[K]int{}
	for _, thing := range things {
		k := key(thing)
		if _, known := index[k]; !known {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], thing)
	}
	return groups
}

func byPlace(tracks []*track) (parts []part) {
	for _, same := range group(tracks, func(t *track) *place { return t.place }) {
		parts = append(parts, part{same[0].place.name(), same})
	}
	return parts
}

func byLabel(tracks []*track, stratum int) (parts []part) {
	for _, same := range group(tracks, func(t *track) string { return t.labels[stratum] }) {
		parts = append(parts, part{same[0].labels[stratum], same})
	}
	return parts
}

// withoutDoubleCounts drops the tracks that another track already holds.
func (s *Series) withoutDoubleCounts(tracks []*track) []*track {
	if len(tracks) < 2 || len(s.file.columns) == 0 || s.file.lineList || s.file.options.SumRows || s.file.publisher == protezioneCivile {
		return tracks
	}
	for stratum := range s.file.layout.strata {
		tracks = s.withoutStrataInTotals(tracks, stratum)
	}
	// Places are compared within their larger place, whose own rows may be their total, and then all together.
	if groups := families(tracks); len(groups) > 1 {
		tracks = s.withoutPlacesInSubtotals(groups)
	}
	return s.withoutPlacesInTotal(tracks)
}

func (s *Series) withoutPlacesInSubtotals(families [][]*track) (kept []*track) {
	var subtotals []string
	for _, family := range families {
		if parts := byPlace(family); len(parts) > 1 {
			if match := s.comparePlaces(parts); match.isTotal() {
				family = match.largest
				subtotals = append(subtotals, family[0].place.fullName())
			}
		}
		kept = append(kept, family...)
	}
	if subtotals != nil {
		s.note(0, "took these rows in place of their parts, since they are their totals: "+listed(subtotals), "`sum_rows` adds them all", optionSumRows)
	}
	return kept
}

// families groups tracks by the larger place that holds them. A larger place's own tracks go with its parts.
func families(tracks []*track) [][]*track {
	isLarger := map[string]bool{}
	for _, t := range tracks {
		if len(t.place.names) > 1 {
			isLarger[pathKey(t.place.names[1:])] = true
		}
	}
	return group(tracks, func(t *track) string {
		if own := pathKey(t.place.names); isLarger[own] || len(t.place.names) < 2 {
			return own
		}
		return pathKey(t.place.names[1:])
	})
}

// withoutPlacesInTotal keeps only the total, if one of the places is that of the others.
func (s *Series) withoutPlacesInTotal(tracks []*track) []*track {
	parts := byPlace(tracks)
	if len(parts) < 2 {
		return tracks
	}
	// Among several regions, one region's row "Total" is no total of all, and namesakes must stay apart.
	if len(families(tracks)) > 1 {
		for i, p := range parts {
			if names := p.tracks[0].place.names; len(names) > 1 && !isTotalName(names[1]) && !holdsAll(names[1], tracks) {
				parts[i].label = names[1] + "/" + names[0]
			}
		}
	}
	match := s.comparePlaces(parts)
	if match.isTotal() {
		s.note(0, fmt.Sprintf("took the rows of %q alone, since they are %s", match.label, match.reason("places")),
			"name a place to take another, or give `sum_rows` to add them all", optionSumRows)
		s.noteShorterTotal(match, tracks)
		return match.largest
	}
	if kept := s.withoutSubtotals(tracks, parts); len(kept) < len(tracks) {
		// The total of all may be only nearly the sum of what is left.
		return s.withoutPlacesInTotal(kept)
	}
	if match.isDoubtful() {
		s.note(0, fmt.Sprintf("%q may be the total of the other places, which would then be counted twice", match.label), "if it is, name it as the place")
	}
	return tracks
}

// noteShorterTotal tells of a total that begins later or ends sooner than its parts.
func (s *Series) noteShorterTotal(match comparison, all []*track) {
	first, last := spanOf(match.largest)
	if earliest, latest := spanOf(all); earliest < first || latest > last {
		s.note(0, fmt.Sprintf("%q has rows from %s to %s only, and the other places from %s to %s", match.label, spell(first), spell(last), spell(earliest), spell(latest)),
			"for all those dates, name the other places")
	}
}

// spanOf returns the first and the last day of some tracks.
func spanOf(tracks []*track) (first, last int) {
	first = math.MaxInt
	last = math.MinInt
	for _, t := range tracks {
		first = min(first, t.rows[0].day)
		last = max(last, t.rows[len(t.rows)-1].day)
	}
	return first, last
}

func (s *Series) comparePlaces(parts []part) comparison {
	c := compareWithLargest([][]part{parts}, s.probe())
	largest := c.largest[0].place
	isSibling := func(p part) bool {
		other := p.tracks[0].place
		return other != largest && len(other.names) > 1 && slices.Equal(other.names[1:], largest.names[1:])
	}
	c.listedAsPart = len(largest.names) > 1 && !strings.EqualFold(largest.names[0], largest.names[1]) && slices.ContainsFunc(parts, isSibling)
	return c
}

// holdsAll reports whether a larger place holds all the tracks.
func holdsAll(larger string, tracks []*track) bool {
	return !slices.ContainsFunc(tracks, func(t *track) bool { return !slices.Contains(t.place.names, larger) })
}

// withoutStrataInTotals keeps only the total among the values of one of the strata. Tracks are compared where they agree in the place
// and in the other strata, since a file may give the sexes only for all ages, and the ages only for both sexes.
func (s *Series) withoutStrataInTotals(tracks []*track, stratum int) []*track {
	type context struct {
		place  *place
		others string
	}
	var sets [][]part
	for _, same := range group(tracks, func(t *track) context {
		return context{t.place, pathKey(slices.Delete(slices.Clone(t.labels), stratum, stratum+1))}
	}) {
		sets = append(sets, byLabel(same, stratum))
	}
	name := s.file.layout.strata[stratum].name
	if len(sets) == len(tracks) {
		return s.withOneBreakdown(tracks, stratum)
	}
	match := compareWithLargest(sets, s.probe())
	if !match.isTotal() {
		if kept := s.withoutSubtotals(tracks, byLabel(tracks, stratum)); len(kept) < len(tracks) {
			return s.withoutStrataInTotals(kept, stratum)
		}
		if match.isDoubtful() {
			s.note(0, fmt.Sprintf("%q may be the total of the other values of %q, which would then be counted twice", match.label, name),
				fmt.Sprintf("if it is, give `where` %q", name+"="+match.label), optionWhere)
		}
		return tracks
	}
	s.note(0, fmt.Sprintf("took the rows with %q in %q alone, since they are %s", match.label, name, match.reason("values")),
		"`where` takes another, and `sum_rows` adds them all", optionWhere, optionSumRows)
	var kept []*track
	for _, set := range sets {
		if at := slices.IndexFunc(set, func(p part) bool { return p.label == match.label }); at >= 0 {
			set = set[at : at+1]
		}
		for _, p := range set {
			kept = append(kept, p.tracks...)
		}
	}
	return kept
}

// withOneBreakdown handles a stratum such as "category", whose values "age" and "sex" each split the same cases.
func (s *Series) withOneBreakdown(tracks []*track, stratum int) []*track {
	parts := byLabel(tracks, stratum)
	if len(parts) < 2 || len(s.file.layout.strata) < 2 {
		return tracks
	}
	for _, p := range parts[1:] {
		if match := compareWithLargest([][]part{{parts[0], p}}, s.probe()); !(match.mismatch[0] <= nearMismatch) {
			return tracks
		}
	}
	match := compareWithLargest([][]part{parts}, s.probe())
	s.note(0, fmt.Sprintf("took the rows with %q in %q alone, since each value there counts the same cases", match.label, s.file.layout.strata[stratum].name),
		"`sum_rows` adds them all", optionSumRows)
	return match.largest
}

// probe is the column by which totals are known: that of the cases, or else the first with whole numbers.
func (s *Series) probe() int {
	name, _ := s.Column()
	if at := s.file.find(name); at >= 0 && !s.file.columns[at].fractional {
		return at
	}
	return max(0, slices.IndexFunc(s.file.columns, func(c column) bool { return !c.empty && !c.fractional && !c.constant }))
}

// comparison is the largest of some parts against the sum of the others.
type comparison struct {
	label   string
	largest []*track
	// mismatch[k] is that of the others against k + 1 times the largest. It is NaN if they share no count.
	mismatch [mostLevels]float64
	// runnerUp is the size of the second largest over that of the largest.
	runnerUp float64
	// others counts the other labels that have cases, and dates the dates that were compared.
	others, dates int
	size          float64
	neverBelow    bool
	// listedAsPart tells that the file has the largest as one more part of a region. Among many regions, some
	// have a city that is nearly as large as their rest.
	listedAsPart bool
	// Over the steps from date to date: rise sums those of the largest, movement their sizes, and stepGap their
	// distance from those of the others.
	rise, movement, stepGap float64
}

// compareWithLargest pools several sets of parts, in each of which the same label would be the total.
func compareWithLargest(sets [][]part, column int) comparison {
	sets = slices.DeleteFunc(slices.Clone(sets), func(set []part) bool { return len(set) < 2 })
	sizes := map[string]float64{}
	for _, set := range sets {
		for _, p := range set {
			sizes[p.label] += sumOf(p.tracks, column)
		}
	}
	labels := slices.Sorted(maps.Keys(sizes))
	slices.SortStableFunc(labels, func(a, b string) int {
		return cmp.Or(firstIf(table.IsTotal(a), table.IsTotal(b)), cmp.Compare(sizes[b], sizes[a]), firstIf(isTotalName(a), isTotalName(b)))
	})
	c := comparison{label: labels[0], neverBelow: true}
	for _, label := range labels[1:] {
		c.runnerUp = max(c.runnerUp, sizes[label]/sizes[c.label])
		if sizes[label] > 0 {
			c.others++
		}
	}
	for _, set := range sets {
		c.add(set, column)
	}
	for k := range c.mismatch {
		c.mismatch[k] /= float64(k+1) * c.size
	}
	return c
}

// add compares one set on the dates that both sides have.
func (c *comparison) add(set []part, column int) {
	total := map[int]float64{}
	rest := map[int]float64{}
	for _, p := range set {
		side := rest
		if p.label == c.label {
			side = total
			c.largest = append(c.largest, p.tracks...)
		}
		for _, t := range p.tracks {
			for _, r := range t.rows {
				if !math.IsNaN(r.values[column]) {
					side[r.day] += r.values[column]
				}
			}
		}
	}
	lastTotal, lastOthers := math.NaN(), math.NaN()
	for _, day := range slices.Sorted(maps.Keys(total)) {
		others, shared := rest[day]
		if !shared || others == 0 && total[day] == 0 {
			continue
		}
		c.dates++
		c.size += math.Abs(total[day])
		c.neverBelow = c.neverBelow && total[day] >= (1-exactMismatch)*others
		for k := range c.mismatch {
			c.mismatch[k] += math.Abs(float64(k+1)*total[day] - others)
		}
		if step := total[day] - lastTotal; !math.IsNaN(step) {
			c.rise += step
			c.movement += math.Abs(step)
			c.stepGap += math.Abs(step - (others - lastOthers))
		}
		lastTotal, lastOthers = total[day], others
	}
}

func sumOf(tracks []*track, column int) (sum float64) {
	for _, t := range tracks {
		for _, r := range t.rows {
			if !math.IsNaN(r.values[column]) {
				sum += r.values[column]
			}
		}
	}
	return sum
}

// isTotalName reports whether a label says that it holds all the others. It counts only for the largest part.
func isTotalName(label string) bool {
	first, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(label, "_", " ")), " ")
	return table.IsTotal(label) || slices.Contains([]string{"total", "all", "both", "overall", "world", "global", "national"}, first)
}

func (c comparison) isTotal() bool { return c.isNamed() || c.isExact() || c.isNear() }

// isNamed trusts a name of several words only as far as the values allow, since "All Saints" is a place.
func (c comparison) isNamed() bool {
	plain := table.IsTotal(c.label) || !strings.ContainsAny(c.label, " _")
	return isTotalName(c.label) && (plain || c.neverBelow || c.mismatch[0] <= doubtfulMismatch)
}

// isExact asks for enough cases that they do not add up by chance.
func (c comparison) isExact() bool {
	const enoughCases, enoughDates = 20, 3
	severalLevels := c.runnerUp <= largestPart && c.dates >= enoughDates && slices.ContainsFunc(c.mismatch[1:], func(m float64) bool { return m == 0 })
	return c.others >= 2 && (c.mismatch[0] <= exactMismatch && (c.size >= enoughCases || c.dates >= enoughDates) || severalLevels && c.others >= manyParts)
}

func (c comparison) isNear() bool {
	return !c.listedAsPart && (c.within(nearMismatch) || c.neverBelow && c.others >= 3 && c.within(unassignedMismatch))
}

func (c comparison) isDoubtful() bool {
	severalLevels := c.others >= manyParts && c.runnerUp <= largestPart && slices.ContainsFunc(c.mismatch[1:], func(m float64) bool { return m <= nearMismatch/2 })
	someUnlisted := c.others >= manyParts && c.neverBelow && c.within(unlistedMismatch)
	return c.within(doubtfulMismatch) && (c.neverBelow || c.within(unassignedMismatch)) || severalLevels || someUnlisted
}

// within holds running totals to their steps too. Those of a big city may stay near those of the rest of its
// region for months, while their new cases differ from day to day.
func (c comparison) within(mismatch float64) bool {
	isRunningTotal := c.dates > Week && c.rise > 0.9*c.movement
	if isRunningTotal && c.stepGap > 2*mismatch*c.movement {
		return false
	}
	return c.others >= 2 && c.dates >= 2 && c.runnerUp <= largestPart && c.mismatch[0] <= mismatch
}

// reason ends the sentence "they are ...".
func (c comparison) reason(others string) string {
	switch {
	case c.mismatch[0] <= exactMismatch:
		return "the sum of the other " + others
	case c.mismatch[0] <= doubtfulMismatch:
		return fmt.Sprintf("the sum of the other %s to within %s", others, text.Percent(c.mismatch[0]))
	}
	return "the total of the other " + others
}
