package topologies

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	// treeBatch is the number of trees that are valued together. It is fixed, so that no value depends on the workers.
	treeBatch = 50
	// treeLimit is the number of infections, from the start of the closures, after which a tree is cut off.
	treeLimit = 50_000
)

// appraisal is what the trees say of one candidate, as means of a realization: see credit.go.
type appraisal struct {
	credit, value stats.Interval
}

// screen appraises every candidate at once, from transmission trees of the open network.
func (w *work) screen(ctx context.Context, at *coupling) ([]appraisal, error) {
	target := w.newTarget()
	growers := *w.Study
	growers.engine = w.treeEngine
	pool := growers.newPool()
	links := w.Scenario.Network.Links()
	candidateOf := w.candidateOfLinks()
	sites := make([]site, len(target.area))
	credits := newTally(len(w.Candidates))
	values := newTally(len(w.Candidates))
	for first := 0; first < w.Screen.Trees; first += treeBatch {
		batch := make([]evidence, min(treeBatch, w.Screen.Trees-first))
		err := pool.each(ctx, len(batch), func(ctx context.Context, worker *scorer, i int) error {
			// These realizations follow those of the contests, which must not meet the screen's lucky chains again.
			tree, err := worker.grow(ctx, at, w.firstPair()+w.mostPairs()+first+i)
			if err == nil {
				batch[i] = w.evidenceOf(tree, target)
				w.bar.Add(1)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for _, e := range batch {
			for place := range sites {
				sites[place].add(e.sites[place])
			}
		}
		outlooks := target.outlooks(sites)
		for _, e := range batch {
			for _, c := range e.crossings {
				if candidate := candidateOf[c.link]; candidate >= 0 {
					credits.add(candidate, c.counted)
					values.add(candidate, (1-w.keep)*c.value(links[c.link], outlooks))
				}
			}
			credits.endTree()
			values.endTree()
		}
	}
	appraisals := make([]appraisal, len(w.Candidates))
	for i := range appraisals {
		appraisals[i] = appraisal{credits.mean(i), values.mean(i)}
	}
	return appraisals, nil
}

// grow returns the tree of a realization of the open network. It is valid until the worker's next realization.
func (w *scorer) grow(ctx context.Context, at *coupling, run int) ([]stochastic.Infection, error) {
	var before int64
	w.runner.Watch = func(day int, r *stochastic.Realization) bool {
		if day <= w.period.From {
			before = r.Groups[0].FinalSize
		}
		return r.Groups[0].FinalSize-before < treeLimit
	}
	realization, err := w.runner.Run(ctx, w.drawn(at, run), w.Scenario.Seed, run)
	if err != nil {
		return nil, err
	}
	return realization.Tree, nil
}

// candidateOfLinks returns the candidate of each link of the network, or -1.
func (s *Study) candidateOfLinks() []int {
	candidateOf := slices.Repeat([]int{-1}, len(s.Scenario.Network.Links()))
	for candidate, links := range s.links {
		for _, link := range links {
			candidateOf[link] = candidate
		}
	}
	return candidateOf
}

// tally averages a figure of every candidate over trees. Most candidates have no crossing in a given tree, so it
// visits only those that do.
type tally struct {
	trees         float64
	sums, squares []float64
	// current holds the figures of the tree under way, and crossed lists the candidates that have one.
	current []float64
	crossed []int
}

func newTally(candidates int) *tally {
	return &tally{sums: make([]float64, candidates), squares: make([]float64, candidates), current: make([]float64, candidates)}
}

func (t *tally) add(candidate int, x float64) {
	t.current[candidate] += x
	t.crossed = append(t.crossed, candidate)
}

func (t *tally) endTree() {
	for _, candidate := range t.crossed {
		x := t.current[candidate]
		t.sums[candidate] += x
		t.squares[candidate] += x * x
		t.current[candidate] = 0
	}
	t.crossed = t.crossed[:0]
	t.trees++
}

// mean returns a candidate's mean with a 95% interval. There are 100 trees or more, so Student's quantile is near 2.
func (t *tally) mean(candidate int) stats.Interval {
	mean := t.sums[candidate] / t.trees
	variance := max(t.squares[candidate]-t.trees*mean*mean, 0) / (t.trees - 1)
	margin := 2 * math.Sqrt(variance/t.trees)
	return stats.Interval{Estimate: mean, Low: mean - margin, High: mean + margin}
}

// appraisalSize is that of an appraisal in the checkpoint: its two intervals, as little-endian float64.
const appraisalSize = 6 * 8

func encodeAppraisals(appraisals []appraisal) (record []byte) {
	for _, a := range appraisals {
		record = appendFloats(record, a.credit.Estimate, a.credit.Low, a.credit.High, a.value.Estimate, a.value.Low, a.value.High)
	}
	return record
}

func decodeAppraisals(record []byte) (appraisals []appraisal) {
	interval := func(b []byte) stats.Interval {
		return stats.Interval{Estimate: floatAt(b, 0), Low: floatAt(b, 1), High: floatAt(b, 2)}
	}
	for one := range slices.Chunk(record, appraisalSize) {
		appraisals = append(appraisals, appraisal{interval(one), interval(one[appraisalSize/2:])})
	}
	return appraisals
}
