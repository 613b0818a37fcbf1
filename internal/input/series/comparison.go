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

// This file tells a total by its values: date by date it is the sum of the others, or nearly.
// The mismatch is Σ |total - sum of the others| / Σ total, over the dates.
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
