package topologies

import (
	"cmp"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
)

const (
	// A choice of up to mostSingles candidates is tested one by one. A longer one has its leadingSingles most valuable
	// candidates tested so, and the others in as many tiers.
	mostSingles    = 30
	leadingSingles = 10
)

// shortlist orders the candidates by one of the trees' figures, for what each uses of the study's limits.
type shortlist struct {
	plan *Plan
	// worth is that figure for each candidate, and size is its share of the limits.
	worth, size []float64
	// order lists the candidates whose worth is positive beyond chance, by falling worth over size.
	order []int
	// chosen are those that a greedy choice takes, in that order.
	chosen []int
}

// newShortlist makes a greedy choice for each of several ways to weigh trips against the number of candidates, and
// keeps the one that is worth the most.
func newShortlist(p *Plan, appraisals []appraisal, figure func(appraisal) stats.Interval) *shortlist {
	worth := make([]float64, len(appraisals))
	var eligible []int
	for i, a := range appraisals {
		worth[i] = figure(a).Estimate
		if figure(a).Low > 0 && p.allows(1, p.Candidates[i].LostTrips) {
			eligible = append(eligible, i)
		}
	}
	var best *shortlist
	for _, tripsWeight := range []float64{1, 0.75, 0.5, 0.25, 0} {
		l := &shortlist{plan: p, worth: worth, size: make([]float64, len(worth)), order: slices.Clone(eligible)}
		for i, candidate := range p.Candidates {
			l.size[i] = 1
			if p.Budget != nil {
				l.size[i] = tripsWeight*candidate.LostTrips / *p.Budget + (1-tripsWeight)/float64(max(p.AtMost, 1))
			}
		}
		slices.SortStableFunc(l.order, func(a, b int) int { return cmp.Compare(worth[b]/l.size[b], worth[a]/l.size[a]) })
		l.choose()
		if best == nil || sumOf(worth, l.chosen) > sumOf(worth, best.chosen) {
			best = l
		}
	}
	return best
}

func (l *shortlist) choose() {
	spent := 0.0
	for _, i := range l.order {
		if cost := l.plan.Candidates[i].LostTrips; l.plan.allows(len(l.chosen)+1, spent+cost) {
			l.chosen = append(l.chosen, i)
			spent += cost
		}
	}
}

// sumOf adds up the figures of some candidates.
func sumOf(figures []float64, candidates []int) (sum float64) {
	for _, i := range candidates {
		sum += figures[i]
	}
	return sum
}

// parts divides some candidates, given best first, for the contests. The tiers of a long list have about equal worth.
// Pairs of realizations could not tell the benefit of a link of a few commuters from chance, and the trees can.
func (l *shortlist) parts(candidates []int) []part {
	if len(candidates) <= mostSingles {
		return singles(candidates)
	}
	byWorth := slices.SortedStableFunc(slices.Values(candidates), func(a, b int) int { return cmp.Compare(l.worth[b], l.worth[a]) })
	leaders := byWorth[:leadingSingles]
	parts := singles(leaders)
	others := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return slices.Contains(leaders, i) })
	tierWorth := sumOf(l.worth, others) / leadingSingles
	var tier []int
	worth := 0.0
	for k, i := range others {
		tier = append(tier, i)
		worth += l.worth[i]
		if tierWorth > 0 && worth >= tierWorth || k == len(others)-1 {
			parts = append(parts, part{candidates: tier})
			tier = nil
			worth = 0
		}
	}
	return parts
}

// challengers returns up to so many parts of the best candidates that are not yet taken. They are single candidates,
// unless they have to be worth a tier's place.
func (l *shortlist) challengers(taken []bool, count int, tierSize float64) (parts []part) {
	var next []int
	size := 0.0
	for _, i := range l.order {
		if taken[i] {
			continue
		}
		next = append(next, i)
		size += l.size[i]
		if size < tierSize {
			continue
		}
		parts = append(parts, part{candidates: next})
		if len(parts) == count {
			return parts
		}
		next = nil
		size = 0
	}
	if next != nil {
		parts = append(parts, part{candidates: next})
	}
	return parts
}
