package calibrate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/lsq"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/metapop"
)

// fitter is a fit in progress.
type fitter struct {
	FitProblem
	options FitOptions
	// whole is the scenario up to the end of the forecast.
	whole  metapop.Scenario
	random *rand.Rand
	// noise is nil for the normal likelihood.
	noise *observe.Noise

	// values holds every unknown, and searched tells those that a stage has fitted.
	values   []float64
	searched []bool
	// otherMinima are the ends of other descents: the values of those unknowns that they had free.
	otherMinima []map[int]float64
	unfinished  bool
	done        float64
}

func newFitter(problem FitProblem, options FitOptions) (*fitter, error) {
	var stream random.Stream
	stream.Seed(options.Seed, 0)
	f := &fitter{FitProblem: problem, options: options, random: rand.New(&stream)}
	if err := f.check(); err != nil {
		return nil, err
	}
	// What only the final curves would show to be wrong must not wait for the search.
	if _, err := f.compile(f.Observations, nil); err != nil {
		return nil, err
	}
	f.options.Iterations = cmp.Or(options.Iterations, 400)
	f.options.Workers = min(cmp.Or(options.Workers, math.MaxInt), runtime.GOMAXPROCS(0))
	if options.Likelihood != FitNormal {
		f.noise = &observe.Noise{Dispersion: options.Dispersion}
	}
	if f.findsDispersion() {
		f.noise.Dispersion = 0.1
	}
	f.searched = make([]bool, len(f.Unknowns))
	return f, f.guess()
}

func (f *fitter) findsDispersion() bool {
	return f.options.Likelihood == FitNegativeBinomial && f.options.Dispersion == 0
}

// guess sets each unknown to its start, or else to what the scenario or the model says, within bounds.
func (f *fitter) guess() error {
	model, err := compile.New(f.Scenario.Model)
	if err != nil {
		return err
	}
	defaults, err := model.Defaults()
	if err != nil {
		return err
	}
	for _, u := range f.Unknowns {
		x := math.Sqrt(max(u.Low, u.High/1000) * u.High)
		if u.Low < 0 {
			x = (u.Low + u.High) / 2
		}
		if i := slices.Index(model.Parameters, u.Name); i >= 0 {
			x = defaults[i]
		} else if f.isMigration(u.Name) {
			x = 0
		}
		for _, s := range f.Scenario.Parameters {
			if s.Name == u.Name && s.Contains(u.From) && overlap(s.Places, u.Places) && shareAnAge(s.Ages, u.Ages) {
				x = s.Value
			}
		}
		if u.Start != nil {
			x = *u.Start
		}
		f.values = append(f.values, min(max(x, u.Low), u.High))
	}
	return nil
}

// choose returns the unknowns that meet a condition, those that act earliest first.
func (f *fitter) choose(condition func(i int) bool) (chosen []int) {
	for i := range f.Unknowns {
		if condition(i) {
			chosen = append(chosen, i)
		}
	}
	slices.SortStableFunc(chosen, func(a, b int) int { return f.Unknowns[a].From - f.Unknowns[b].From })
	return chosen
}

func (f *fitter) box(free []int) (box lsq.Box) {
	for _, i := range free {
		box.Low = append(box.Low, f.Unknowns[i].Low)
		box.High = append(box.High, f.Unknowns[i].High)
	}
	return box
}

func (f *fitter) advance(share float64) {
	f.done += share
	if f.options.Progress != nil {
		f.options.Progress(min(f.done, 1))
	}
}

// searching is roughly the share of a stage's time that passes before its last descent.
const searching = 0.7

// fitStage fits one stage, which is the given share of all the work.
func (f *fitter) fitStage(ctx context.Context, stage Stage, share float64) error {
	observations := stage.Observations
	if observations == nil {
		observations = f.Observations
	}
	observations = slices.DeleteFunc(slices.Clone(observations), func(o Observation) bool { return o.Values == nil })
	free := f.choose(func(i int) bool { return slices.Contains(stage.Unknowns, f.Unknowns[i].Name) })
	together, err := f.newTask(observations, nil, free)
	if err != nil {
		return err
	}
	if f.separable(observations, free) {
		err = f.fitPlaceByPlace(ctx, together, observations, share*searching)
	} else {
		err = together.search(ctx, share*searching)
	}
	if err == nil {
		err = together.refine(ctx)
		f.advance(share * (1 - searching))
	}
	if err == nil && f.findsDispersion() {
		err = together.fitDispersion(ctx)
	}
	for _, i := range free {
		f.searched[i] = true
	}
	return err
}

// separable reports whether places have unknowns and data of their own. A search among the minima of
// several places at once would need the product of the starts that each needs, in place of their sum.
func (f *fitter) separable(observations []Observation, free []int) bool {
	return len(f.Network.Places()) > 1 &&
		!slices.ContainsFunc(observations, func(o Observation) bool { return len(o.Places) != 1 }) &&
		slices.ContainsFunc(free, func(i int) bool { return !f.searched[i] && len(f.Unknowns[i].Places) == 1 })
}

// fitPlaceByPlace fits each place without its links, and then joins them. A shared unknown starts from the
// median of its estimates.
func (f *fitter) fitPlaceByPlace(ctx context.Context, together *fitTask, observations []Observation, share float64) error {
	before := slices.Clone(f.values)
	found := map[int][]float64{}
	for place := range f.Network.Places() {
		alone := []int{place}
		own := slices.DeleteFunc(slices.Clone(observations), func(o Observation) bool { return o.Places[0] != place })
		free := slices.DeleteFunc(slices.Clone(together.free), func(i int) bool {
			return !overlap(f.Unknowns[i].Places, alone) || f.isMigration(f.Unknowns[i].Name)
		})
		task, err := f.newTask(own, alone, free)
		if err == nil {
			err = task.search(ctx, share/2/float64(len(f.Network.Places())))
		}
		if err != nil {
			return err
		}
		for _, i := range free {
			found[i] = append(found[i], f.values[i])
		}
		copy(f.values, before)
	}
	for i, values := range found {
		f.values[i] = stats.NewWeighted(values, nil).Quantile(0.5)
	}
	return together.join(ctx, share/2)
}
