package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// This file keeps totals from being added to their parts.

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
