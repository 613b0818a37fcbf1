package odmatrix

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/subtotal"
)

// This file knows a total by its values, whatever it is called. Some keys, such as pairs of places, each have people
// under several labels, such as sexes. The label with the most people is the total of the others if, with T its
// people for a key and R those of the rest,
//
//	mismatch = Σ |T - R| / Σ T
//
// is small. The sums are over the keys. A table may split its total in several ways at once, as by sex and by age, and
// then R is a multiple of T.
const (
	// exactMismatch allows for decimals that were cut.
	exactMismatch = 0.001
	// nearMismatch allows for rounded or suppressed counts, and for people in no category.
	nearMismatch = 0.05
	// doubtfulMismatch is near enough for a warning.
	doubtfulMismatch = 0.1
	// largestPart is the most of a near total that one part may be. Women are nearly men plus "unknown", yet no total.
	largestPart = 0.8
	// manyKeys is enough keys that their sums do not agree by chance.
	manyKeys = 5
	// mostLabels bounds the search for subtotals, which takes their square in time.
	mostLabels = 150
)

// labelledSums has the people of each key under each label.
type labelledSums map[uint64]map[string]float64

func (s labelledSums) add(key uint64, label string, people float64) {
	if s[key] == nil {
		s[key] = map[string]float64{}
	}
	s[key][label] += people
}

// splits reports whether some key has more than one label.
func (s labelledSums) splits() bool {
	for _, byLabel := range s {
		if len(byLabel) > 1 {
			return true
		}
	}
	return false
}

// dropUnsplit drops the keys that have only one label.
func (s labelledSums) dropUnsplit() {
	maps.DeleteFunc(s, func(_ uint64, byLabel map[string]float64) bool { return len(byLabel) < 2 })
}

// sizes returns the people under each label.
func (s labelledSums) sizes() map[string]float64 {
	sizes := map[string]float64{}
	for _, key := range slices.Sorted(maps.Keys(s)) {
		for label, people := range s[key] {
			sizes[label] += people
		}
	}
	return sizes
}

// certainty is how sure it is that a label is the total of the others.
type certainty int

const (
	noTotal certainty = iota
	maybeTotal
	surelyTotal
)

// findTotal returns the label with the most people, and whether it is the total of the others.
func (s labelledSums) findTotal() (string, certainty) {
	sizes := s.sizes()
	labels := sortedKeys(sizes)
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Compare(sizes[b], sizes[a]) })
	if len(labels) < 3 || sizes[labels[2]] == 0 {
		return "", noTotal
	}
	largest := labels[0]
	if isOneAge(largest, labels) {
		return "", noTotal
	}
	mismatch, keys := s.mismatch(largest, 1)
	standsOut := sizes[labels[1]] <= largestPart*sizes[largest]
	const fewPeople = 10 // 3 = 2 + 1 says nothing.
	switch {
	case mismatch <= exactMismatch && (keys > 1 || sizes[largest] >= fewPeople):
		return largest, surelyTotal
	case !standsOut:
		return "", noTotal
	case mismatch <= nearMismatch && keys >= manyKeys:
		return largest, surelyTotal
	case mismatch <= nearMismatch && sizes[largest] >= fewPeople, mismatch <= doubtfulMismatch && keys >= manyKeys:
		return largest, maybeTotal
	}
	// R/T is 2 or 3 where one column splits the total in so many ways, and 1/2 or 1/3 where other columns do.
	for _, ratio := range []float64{2, 3, 1.0 / 2, 1.0 / 3} {
		mismatch, keys := s.mismatch(largest, ratio)
		if mismatch <= exactMismatch && keys >= manyKeys {
			return largest, surelyTotal
		}
		if mismatch <= exactMismatch && ratio > 1 && len(labels) > 2*int(ratio) || mismatch <= nearMismatch/5 && keys >= manyKeys {
			return largest, maybeTotal
		}
	}
	return "", noTotal
}

// mismatch is Σ |ratio·T - R| / Σ ratio·T. It also counts the keys that have both T and R.
func (s labelledSums) mismatch(total string, ratio float64) (mismatch float64, keys int) {
	size := 0.0
	for _, byLabel := range s {
		rest := 0.0
		for label, people := range byLabel {
			if label != total {
				rest += people
			}
		}
		if rest > 0 && byLabel[total] > 0 {
			keys++
		}
		mismatch += math.Abs(ratio*byLabel[total] - rest)
		size += ratio * byLabel[total]
	}
	return mismatch / size, keys
}

// findSubtotals returns the labels that are each exactly the sum of some of the others, and the labels that remain.
func (s labelledSums) findSubtotals() (subtotals, others []string) {
	labels := sortedKeys(s.sizes())
	if len(labels) > mostLabels {
		return nil, labels
	}
	rows := make([][]float64, len(labels))
	for _, key := range slices.Sorted(maps.Keys(s)) {
		for i, label := range labels {
			rows[i] = append(rows[i], s[key][label])
		}
	}
	for _, sum := range subtotal.Find(rows) {
		subtotals = append(subtotals, labels[sum.Row])
	}
	return subtotals, slices.DeleteFunc(labels, func(label string) bool { return slices.Contains(subtotals, label) })
}
