package calibrate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/numeric/lsq"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// assessment is the fitted model with the derivatives of every curve.
type assessment struct {
	*fitter
	*lsq.Uncertainty
	system *reportingSystem
	solver *reportingSolver
	free   []int
	rows   []dataRow
	// series gives, for an observation with data, the index of its noise.
	series map[int]int
}

func (f *fitter) result() (*FitResult, error) {
	observations := slices.Concat(f.Observations, f.hidden())
	system, err := f.compile(observations, nil)
	if err != nil {
		return nil, err
	}
	a := &assessment{fitter: f, system: system, free: f.choose(func(int) bool { return true }), rows: f.rows(observations, f.Scenario.Days)}
	a.solver = system.NewSolver(a.free, fine.integration)
	if err := a.solver.Solve(f.values, f.whole.Days, true); err != nil {
		return nil, fmt.Errorf("solving the fitted model: %w", err)
	}
	if err := a.assess(); err != nil {
		return nil, err
	}
	r := &FitResult{Scenario: f.scenarioWith(f.values), Points: len(a.rows), Rank: a.Rank, Estimates: a.estimates()}
	var curves []Curve
	for i, o := range observations {
		curves = append(curves, a.curve(i, o))
	}
	a.measureFit(r)
	a.widenToOtherMinima(r.Estimates, curves)
	for i, u := range f.Unknowns {
		r.Estimates[i].Determined = determined(r.Estimates[i].Interval, u)
	}
	for i := range curves {
		curves[i].Score = curves[i].score(f.Scenario.Days)
	}
	r.Curves = slices.Clip(curves[:len(f.Observations)])
	r.Hidden = curves[len(f.Observations):]
	r.Warnings = f.warnings(r)
	r.Sample = a.sample()
	return r, nil
}

// hidden returns the compartments that no observation with data names, in each set of places observed.
func (f *fitter) hidden() (hidden []Observation) {
	for i, o := range f.Observations {
		here := func(other Observation) bool { return slices.Equal(other.Places, o.Places) && other.Ages == o.Ages }
		if slices.ContainsFunc(f.Observations[:i], here) {
			continue
		}
		for _, name := range f.Scenario.Model.Compartments {
			if !slices.ContainsFunc(f.Observations, func(other Observation) bool {
				return here(other) && other.Values != nil && slices.Contains(namesIn(other.Expression), name)
			}) {
				hidden = append(hidden, Observation{Expression: name, Places: o.Places, Ages: o.Ages})
			}
		}
	}
	return hidden
}

// precision returns the weight that a value had in the fit, near a given mean.
func (a *assessment) precision(mean, weight float64) float64 {
	if a.noise != nil {
		return weight / a.noise.Variance(mean)
	}
	return weight
}

// noiseLevel is what the size of an error may grow with.
func noiseLevel(mean float64) float64 { return max(1, math.Abs(mean)) }

// assess linearizes the model at the estimates, and finds their covariance.
func (a *assessment) assess() (err error) {
	jacobian := mat.NewDense(len(a.rows), len(a.free), nil)
	residuals := make([]float64, len(a.rows))
	var series []lsq.Series
	a.series = map[int]int{}
	for i, row := range a.rows {
		mean := a.solver.Value(row.observation, row.day)
		root := math.Sqrt(a.precision(mean, row.weight))
		residuals[i] = root * (mean - row.value)
		floats.ScaleTo(jacobian.RawRowView(i), root, a.solver.Slopes(row.observation, row.day))
		if _, ok := a.series[row.observation]; !ok {
			a.series[row.observation] = len(series)
			series = append(series, lsq.Series{})
		}
		s := &series[a.series[row.observation]]
		s.Rows = append(s.Rows, i)
		s.Levels = append(s.Levels, noiseLevel(mean))
	}
	a.Uncertainty, err = lsq.Assess(jacobian, residuals, series, a.box(a.free))
	return err
}

func (a *assessment) estimates() []Estimate {
	estimates := make([]Estimate, len(a.free))
	unit := make([]float64, len(a.free))
	for lane, i := range a.free {
		clear(unit)
		unit[lane] = 1
		u := a.Unknowns[i]
		x := a.values[i]
		half := a.Quantile * a.StandardError(unit)
		estimates[i].Interval = Interval{x, max(u.Low, x-half), min(u.High, x+half)}
	}
	return estimates
}

func determined(i Interval, u Unknown) bool {
	width := i.High - i.Low
	allowed := u.High - u.Low
	if (i.Estimate == 0 || u.Low < 0) && width < allowed/100 {
		return true
	}
	return width < math.Abs(i.Estimate) && width < allowed/2
}

// curve returns a quantity with its band: for a new observation where it has data, and else for the model's value.
func (a *assessment) curve(index int, o Observation) Curve {
	c := Curve{Observation: o, Band: make([]Interval, a.whole.Days+1)}
	series, fitted := a.series[index]
	c.signed = slices.ContainsFunc(o.Values, func(v float64) bool { return v < 0 })
	weight := 1.0
	rows := slices.DeleteFunc(slices.Clone(a.rows), func(r dataRow) bool { return r.observation != index })
	near := 0
	gradient := make([]float64, len(a.free))
	for day := range c.Band {
		var spread float64
		mean := a.solver.Value(index, day)
		if o.weight(day) > 0 {
			weight = o.weight(day)
		}
		if fitted {
			if near+1 < len(rows) && rows[near+1].day <= day {
				near++
			}
			root := math.Sqrt(a.precision(mean, weight))
			gap := day - rows[near].day
			floats.ScaleTo(gradient, root, a.solver.Slopes(index, day))
			spread = a.PredictionError(series, near, max(gap, -gap)/o.period(), noiseLevel(mean), gradient) / root
		} else {
			spread = a.StandardError(a.solver.Slopes(index, day))
		}
		c.Band[day] = Interval{mean, mean - a.Quantile*spread, mean + a.Quantile*spread}
		c.modelError = append(c.modelError, a.Quantile*a.StandardError(a.solver.Slopes(index, day)))
		c.signed = c.signed || mean < -1e-3
	}
	for day, at := range c.Band {
		half := at.High - at.Estimate
		c.Band[day].Low = c.bound(at.Estimate, -half)
		c.Band[day].High = c.bound(at.Estimate, half)
	}
	if fitted {
		for _, row := range rows {
			c.RMSE = math.Hypot(c.RMSE, c.Band[row.day].Estimate-row.value)
		}
		c.RMSE /= math.Sqrt(float64(len(rows)))
		c.Correlation = a.Noise[series].Correlation
	}
	return c
}

// measureFit fills in the sum of squares, the log likelihood L, and AIC = 2 (k - L) for k estimated numbers. Under
// normal errors of variance σ²/w, σ² is one of those numbers, and at its best value
//
//	L = (Σ log w - n (1 + log(2π Σ w r² / n))) / 2
func (a *assessment) measureFit(r *FitResult) {
	var weighted, logWeights float64
	for _, row := range a.rows {
		mean := a.solver.Value(row.observation, row.day)
		square := (mean - row.value) * (mean - row.value)
		r.SSE += square
		weighted += row.weight * square
		logWeights += math.Log(row.weight)
		if a.noise != nil {
			r.LogLikelihood += row.weight * a.noise.LogLikelihood(mean, row.value)
		}
	}
	estimated := len(a.Unknowns)
	if n := float64(len(a.rows)); a.noise == nil {
		r.LogLikelihood = (logWeights - n*(1+math.Log(2*math.Pi*max(weighted, 1e-300)/n))) / 2
	} else {
		r.Dispersion = a.noise.Dispersion
	}
	if a.noise == nil || a.findsDispersion() {
		estimated++
	}
	r.AIC = 2 * (float64(estimated) - r.LogLikelihood)
}

// costOn returns the sum of squares as a function of all unknowns, which is infinite where they cannot be solved.
func (a *assessment) costOn(solver *reportingSolver) func(values []float64) float64 {
	problem := &misfit{solver: solver, rows: a.rows, noise: a.noise}
	residuals := make([]float64, len(a.rows))
	return func(values []float64) float64 {
		problem.values = values
		if problem.Evaluate(nil, residuals, nil) != nil {
			return math.Inf(1)
		}
		return floats.Dot(residuals, residuals)
	}
}

// widenToOtherMinima widens the intervals to take in the ends of other descents that fit about as well. The
// linear approximation cannot see those, whether they are separate minima or lie along a curved ridge.
func (a *assessment) widenToOtherMinima(estimates []Estimate, curves []Curve) {
	cost := a.costOn(a.solver)
	widen := func(i *Interval, x float64) {
		i.Low = min(i.Low, x)
		i.High = max(i.High, x)
	}
	limit := cost(a.values) + a.Slack
	for _, other := range a.otherMinima {
		values := slices.Clone(a.values)
		for i, x := range other {
			values[i] = x
		}
		if !(cost(values) <= limit) || a.solver.Solve(values, a.whole.Days, false) != nil {
			continue
		}
		for i, x := range values {
			widen(&estimates[i].Interval, x)
		}
		for i, c := range curves {
			for day := range c.Band {
				widen(&c.Band[day], a.solver.Value(i, day))
			}
		}
	}
}

// score compares the curve with its values after the last day fitted.
func (c Curve) score(last int) *Score {
	if len(c.Values) <= last+1 {
		return nil
	}
	if !slices.ContainsFunc(c.Values[:last+1], text.Finite) {
		return nil
	}
	// The baseline runs through the last value fitted and the one a week before it.
	end := last
	for end > 0 && math.IsNaN(c.Values[end]) {
		end--
	}
	begin := max(0, end-7)
	for begin > 0 && (begin >= end || math.IsNaN(c.Values[begin])) {
		begin--
	}
	slope := (c.Values[end] - c.Values[begin]) / float64(end-begin)
	if math.IsNaN(slope) {
		slope = 0
	}
	var s Score
	size := 0.0
	for day := last + 1; day < min(len(c.Values), len(c.Band)); day++ {
		value := c.Values[day]
		band := c.Band[day]
		if math.IsNaN(value) {
			continue
		}
		outside := max(0, band.Low-value, value-band.High)
		if outside == 0 {
			s.Coverage++
		}
		s.Days++
		size += math.Abs(value)
		s.MAE += math.Abs(value - band.Estimate)
		s.BaselineMAE += math.Abs(value - c.Values[end] - slope*float64(day-end))
		s.IntervalScore += band.High - band.Low + 2/0.05*outside
	}
	if s.Days == 0 {
		return nil
	}
	s.RelativeError = s.MAE / cmp.Or(size, float64(s.Days))
	for _, sum := range []*float64{&s.MAE, &s.BaselineMAE, &s.Coverage, &s.IntervalScore} {
		*sum /= float64(s.Days)
	}
	return &s
}

// scenarioWith returns the scenario with a value for each unknown in it.
func (f *fitter) scenarioWith(values []float64) *metapop.Scenario {
	s := f.whole
	s.Parameters = slices.Clone(s.Parameters)
	s.Initial = slices.Clone(s.Initial)
	s.Migration = maps.Clone(s.Migration)
	for i, u := range f.Unknowns {
		x := values[i]
		switch {
		case s.Model.HasParameter(u.Name):
			s.Parameters = append(s.Parameters, metapop.Setting{Name: u.Name, Value: x, Period: u.Period, Places: u.Places, Ages: u.Ages})
		case s.Model.HasState(u.Name):
			for place := range f.Network.Places() {
				if overlap(u.Places, []int{place}) {
					s.Initial = withInitial(s.Initial, s.Ages, metapop.Initial{Place: place, Compartment: u.Name, Count: x, Ages: u.Ages})
				}
			}
		case f.isMigration(u.Name):
			for name := range s.Migration {
				s.Migration[name] *= x
			}
		}
	}
	return &s
}

// withInitial returns an initial state in which one value replaces what its place and ages had. Other ages keep their part.
func withInitial(initial []metapop.Initial, ages *metapop.Ages, value metapop.Initial) (replaced []metapop.Initial) {
	for _, in := range initial {
		if in.Place != value.Place || in.Compartment != value.Compartment || !shareAnAge(in.Ages, value.Ages) {
			replaced = append(replaced, in)
			continue
		}
		var others []int
		var all, kept int64
		for age := 0; ages != nil && age < ages.Count(); age++ {
			if !in.Ages.Has(age) {
				continue
			}
			all += ages.Residents[in.Place][age]
			if !value.Ages.Has(age) {
				others = append(others, age)
				kept += ages.Residents[in.Place][age]
			}
		}
		if others != nil {
			in.Ages = metapop.SelectAges(others...)
			in.Count *= float64(kept) / float64(max(all, 1))
			replaced = append(replaced, in)
		}
	}
	return append(replaced, value)
}
