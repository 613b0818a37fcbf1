package topologies

import (
	"context"
	"crypto/sha256"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/mobility"
)

const (
	// A contest starts with firstPairs, and doubles them while it is close.
	firstPairs = 25
	// clearLead is the lead, in standard errors, that ends a contest early. Looking several times at 2 would let too
	// many links through by chance.
	clearLead = 3
	// negligibleShare is the share of a topology's benefit that is not worth more realizations.
	negligibleShare = 0.005
)

// firstPair is the number of the first realization of the contests. Those before it give the ranking of a search, and
// the drawn values of the fresh realizations.
func (p *Plan) firstPair() int { return p.Runs + p.FreshRuns }

// mostPairs is the number of pairs at which a contest ends, however close it is.
func (p *Plan) mostPairs() int { return max(4*p.Runs, 4*firstPairs) }

// judge compares topologies at one strength by paired realizations. It simulates none of them twice.
type judge struct {
	pool pool
	at   *coupling
	// bar counts the realizations.
	bar command.Bar
	// known holds the first realizations of each topology met so far.
	known map[digest][]figures
	// journal, unless nil, stores them in its free units.
	journal *checkpoint.Journal
	free    []int
}

// digest stands for a topology, whose letters may be a hundred thousand.
type digest [sha256.Size]byte

// figures are what a judge keeps of a trial.
type figures struct{ outcome, infections, peak float64 }

const figuresSize = 3 * 8

func newJudge(p pool, at *coupling, bar command.Bar) *judge {
	return &judge{pool: p, at: at, bar: bar, known: map[digest][]figures{}}
}

// resume reads the realizations that some units of a checkpoint hold, and has new ones stored in the others. A record
// is a topology's digest, and the figures of its next realizations.
func (j *judge) resume(journal *checkpoint.Journal, first, past int) error {
	j.journal = journal
	missing := journal.Missing()
	for unit := first; unit < past; unit++ {
		if _, absent := slices.BinarySearch(missing, unit); absent {
			j.free = append(j.free, unit)
			continue
		}
		record, err := journal.Read(unit)
		if err != nil {
			return err
		}
		if len(record) < sha256.Size || (len(record)-sha256.Size)%figuresSize != 0 {
			return errForeignRecord
		}
		key := digest(record)
		for one := range slices.Chunk(record[sha256.Size:], figuresSize) {
			j.known[key] = append(j.known[key], figures{floatAt(one, 0), floatAt(one, 1), floatAt(one, 2)})
		}
	}
	return nil
}

// realizations returns the first so many of a topology.
func (j *judge) realizations(ctx context.Context, closed mobility.Topology, count int) ([]figures, error) {
	key := digest(sha256.Sum256([]byte(closed.String())))
	known := j.known[key]
	if len(known) >= count {
		return known[:count], nil
	}
	trials, err := j.pool.trials(ctx, j.at, closed, j.pool.study.Scenario.Seed, j.pool.study.firstPair()+len(known), count-len(known))
	if err != nil {
		return nil, err
	}
	j.bar.Add(len(trials))
	record := slices.Clone(key[:])
	for _, t := range trials {
		known = append(known, figures{t.outcome, t.infections, t.peak})
		record = appendFloats(record, t.outcome, t.infections, t.peak)
	}
	j.known[key] = known
	if len(j.free) == 0 {
		return known, nil // a resumed study simulates these again
	}
	unit := j.free[0]
	j.free = j.free[1:]
	return known, j.journal.Append(unit, record)
}

// gains returns the benefit of one topology over another in so many pairs.
func (j *judge) gains(ctx context.Context, closed, reference mobility.Topology, pairs int) (*stats.Sample, error) {
	ours, err := j.realizations(ctx, closed, pairs)
	if err != nil {
		return nil, err
	}
	theirs, err := j.realizations(ctx, reference, pairs)
	if err != nil {
		return nil, err
	}
	gains := &stats.Sample{}
	for i := range pairs {
		gains.Add(j.pool.study.benefit(theirs[i].outcome, ours[i].outcome))
	}
	return gains, nil
}

// contest measures the benefit of one topology over another. It adds pairs until that benefit is clearly positive, or
// clearly negligible or worse, or the pairs are spent.
func (j *judge) contest(ctx context.Context, closed, reference mobility.Topology) (*stats.Sample, error) {
	plan := &j.pool.study.Plan
	stake, err := j.gains(ctx, reference, plan.allOpen(), firstPairs)
	if err != nil {
		return nil, err
	}
	negligible := negligibleShare * math.Abs(stake.Mean())
	for pairs := firstPairs; ; pairs = min(2*pairs, plan.mostPairs()) {
		gains, err := j.gains(ctx, closed, reference, pairs)
		if err != nil {
			return nil, err
		}
		isClear := math.Abs(gains.Mean()) > clearLead*gains.SE()
		// A small link seldom carries the infection, so a few pairs may miss all of its effect.
		isNegligible := pairs >= 4*firstPairs && gains.Interval().High <= negligible
		if isClear || isNegligible || pairs == plan.mostPairs() {
			return gains, nil
		}
	}
}

// measurable reports whether a benefit is positive beyond chance.
func measurable(gains *stats.Sample) bool { return gains.Interval().Low > 0 }

// score scores a topology as a search does, but on the contests' realizations.
func (j *judge) score(ctx context.Context, closed mobility.Topology) (score, error) {
	plan := &j.pool.study.Plan
	gains, err := j.gains(ctx, closed, plan.allOpen(), plan.Runs)
	if err != nil {
		return score{}, err
	}
	all, err := j.realizations(ctx, closed, plan.Runs)
	var outcomes, infections, peaks stats.Sample
	for _, f := range all {
		outcomes.Add(f.outcome)
		infections.Add(f.infections)
		peaks.Add(f.peak)
	}
	return score{outcomes.Mean(), infections.Mean(), peaks.Mean(), gains.Interval().High - gains.Mean(), math.NaN()}, err
}
