package series

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/numeric/subtotal"
	"github.com/pendolo/pendolo/internal/text"
)

// This file keeps a sum of only some rows, such as a continent among countries, from being added to its parts.

// withoutSubtotals drops the parts that are, date by date, the sum of some of the others, or nearly. The tracks are
// those of all the parts.
func (s *Series) withoutSubtotals(tracks []*track, parts []part) []*track {
	if len(parts) < 3 || len(parts) > subtotal.MostRows {
		return tracks
	}
	counts := s.byDate(parts)
	sums := subtotal.Find(counts)
	what := "sums"
	if sums == nil {
		sums = subtotal.FindNear(s.asNewCases(counts))
		what = "nearly sums"
	}
	if sums == nil {
		return tracks
	}
	var labels, firstParts []string
	dropped := map[*track]bool{}
	for _, sum := range sums {
		labels = append(labels, parts[sum.Row].label)
		for _, t := range parts[sum.Row].tracks {
			dropped[t] = true
		}
	}
	for _, at := range sums[0].Parts {
		firstParts = append(firstParts, parts[at].label)
	}
	cause := fmt.Sprintf("left out the rows of %s, which are %s of other rows: %q is that of %s", listed(labels), what, labels[0], listed(firstParts))
	s.note(0, cause, "`sum_rows` adds them all", optionSumRows)
	return slices.DeleteFunc(slices.Clone(tracks), func(t *track) bool { return dropped[t] })
}

// byDate returns the cases of each part on each of the file's dates.
func (s *Series) byDate(parts []part) [][]float64 {
	column := s.probe()
	counts := make([][]float64, len(parts))
	for i, p := range parts {
		counts[i] = make([]float64, len(s.file.days))
		for _, t := range p.tracks {
			for _, r := range t.rows {
				if at, _ := slices.BinarySearch(s.file.days, r.day); !math.IsNaN(r.values[column]) {
					counts[i][at] += r.values[column]
				}
			}
		}
	}
	return counts
}

// asNewCases turns the counts of [Series.byDate] into their differences, if they are running totals.
func (s *Series) asNewCases(counts [][]float64) [][]float64 {
	if s.kind(s.probe()) != Cumulative {
		return counts
	}
	steps := make([][]float64, len(counts))
	for i, totals := range counts {
		steps[i] = floats.SubTo(make([]float64, len(totals)-1), totals[1:], totals[:len(totals)-1])
	}
	return steps
}

// doubtOverlap warns of bands of ages that are summed although they share some years.
func (s *Series) doubtOverlap(stratum *field, labels []string) {
	if a, b, found := text.OverlappingAges(labels); found {
		cause := fmt.Sprintf("the bands %q and %q in %q overlap, so some cases may be counted twice", a, b, stratum.name)
		s.note(0, cause, fmt.Sprintf("list bands that do not with `where` %q", stratum.name+"="+a+",..."), optionWhere)
	}
}
