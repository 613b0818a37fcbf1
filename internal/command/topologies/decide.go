package topologies

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

const (
	// screenRecords is the number of checkpoint units of a screen at one strength. The first holds the appraisals, and
	// the others the contests' realizations.
	screenRecords = 4096
	// A shortlist sends up to mostChallengers, and no more once so many in a row have lost.
	mostChallengers = 20
	mostDefeats     = 4
)

// decision is what a screen comes to at one strength.
type decision struct {
	appraisals []appraisal
	winner     []part
	// ranked are the topologies for ranking.csv, with their scores.
	ranked []mobility.Topology
	scores []score
}

// screenAndDecide appraises all the candidates, and has paired realizations choose among the best. Like a search, it
// resumes by starting again, and finds in the checkpoint what it has simulated before.
func (w *work) screenAndDecide(ctx context.Context, at *coupling, strength int, missing []int) (*decision, error) {
	first := strength * screenRecords
	if slices.Contains(missing, first) {
		appraisals, err := w.screen(ctx, at)
		if err != nil {
			return nil, err
		}
		if err := w.journal.Append(first, encodeAppraisals(appraisals)); err != nil {
			return nil, err
		}
	}
	record, err := w.journal.Read(first)
	if err != nil {
		return nil, err
	}
	if len(record) != len(w.Candidates)*appraisalSize {
		return nil, errForeignRecord
	}
	j := newJudge(w.pool, at, w.bar)
	if err := j.resume(w.journal, first+1, first+screenRecords); err != nil {
		return nil, err
	}
	return decide(ctx, j, decodeAppraisals(record))
}

// tournament holds the best topology so far, as its parts.
type tournament struct {
	*judge
	plan  *Plan
	parts []part
	// list is the shortlist that the parts came from.
	list *shortlist
}

// decide starts from the best of three greedy choices: by value, by credit and by trips. It trims that, lets the
// next best candidates challenge its weakest parts, and trims again. A choice gives way only to one that is measurably
// better, since the trees have seen each link more often than the pairs do.
func decide(ctx context.Context, j *judge, appraisals []appraisal) (*decision, error) {
	plan := &j.pool.study.Plan
	byValue := newShortlist(plan, appraisals, func(a appraisal) stats.Interval { return a.value })
	byCredit := newShortlist(plan, appraisals, func(a appraisal) stats.Interval { return a.credit })
	biggest := plan.biggestFirst()
	d := &decision{appraisals: appraisals, ranked: []mobility.Topology{plan.allOpen(), biggest}}
	// Shorter choices show what a tighter limit would buy.
	for _, divisor := range []int{8, 4, 2, 1} {
		d.ranked = append(d.ranked, plan.topologyOf(singles(byValue.chosen[:len(byValue.chosen)/divisor])))
	}
	t := &tournament{judge: j, plan: plan, parts: byValue.parts(byValue.chosen), list: byValue}
	for _, candidates := range [][]int{byCredit.chosen, closedOf(biggest)} {
		won, err := t.offer(ctx, byCredit.parts(candidates))
		if err != nil {
			return nil, err
		}
		if won {
			t.list = byCredit
		}
	}
	var err error
	if t.parts, err = j.trim(ctx, t.parts); err != nil {
		return nil, err
	}
	for _, list := range []*shortlist{byValue, byCredit} {
		if err := t.challenge(ctx, list); err != nil {
			return nil, err
		}
	}
	if d.winner, err = j.trim(ctx, t.parts); err != nil {
		return nil, err
	}
	d.ranked = append(d.ranked, plan.topologyOf(d.winner))
	for _, closed := range d.ranked {
		scored, err := j.score(ctx, closed)
		if err != nil {
			return nil, err
		}
		d.scores = append(d.scores, scored)
	}
	return d, nil
}

// offer takes a rival's parts in place of the present ones, if they are measurably better.
func (t *tournament) offer(ctx context.Context, rival []part) (won bool, err error) {
	gains, err := t.contest(ctx, t.plan.topologyOf(rival), t.plan.topologyOf(t.parts))
	if err != nil || !measurable(gains) {
		return false, err
	}
	t.parts = rival
	return true, nil
}

// challenge offers the best candidates of a list that are not closed, each in place of as many of the weakest parts
// as the limits require.
func (t *tournament) challenge(ctx context.Context, list *shortlist) error {
	tierSize := 0.0
	for _, p := range t.parts {
		if len(p.candidates) > 1 {
			tierSize = sumOf(list.size, p.candidates)
		}
	}
	defeats := 0
	for _, challenger := range list.challengers(t.plan.topologyOf(t.parts), mostChallengers, tierSize) {
		rival := append([]part{challenger}, t.strongestFirst()...)
		for len(rival) > 0 && !t.plan.fits(t.plan.topologyOf(rival)) {
			rival = rival[:len(rival)-1]
		}
		won, err := t.offer(ctx, rival)
		if err != nil {
			return err
		}
		defeats++
		if won {
			defeats = 0
		}
		if defeats == mostDefeats {
			break
		}
	}
	return nil
}

// strongestFirst orders the parts by their benefit over their size. The benefit is the trees' figure, in the outcome's
// unit, and held within the interval that the pairs have measured. A part that has just won its place comes first.
func (t *tournament) strongestFirst() []part {
	measured := 0.0
	appraised := 0.0
	for _, p := range t.parts {
		if p.gains != nil {
			measured += p.gains.Mean()
			appraised += sumOf(t.list.worth, p.candidates)
		}
	}
	strength := func(p part) float64 {
		if p.gains == nil {
			return math.Inf(1)
		}
		benefit := p.gains.Interval()
		if appraised > 0 {
			benefit.Estimate = min(max(sumOf(t.list.worth, p.candidates)*measured/appraised, benefit.Low), benefit.High)
		}
		return benefit.Estimate / sumOf(t.list.size, p.candidates)
	}
	return slices.SortedStableFunc(slices.Values(t.parts), func(a, b part) int { return cmp.Compare(strength(b), strength(a)) })
}

// closedOf lists the candidates that a topology closes.
func closedOf(closed mobility.Topology) (candidates []int) {
	for i := range closed {
		if closed[i] {
			candidates = append(candidates, i)
		}
	}
	return candidates
}
