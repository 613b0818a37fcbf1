package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/stochastic"
)

// A seed gives one stream to the epidemic and another to its reporting. Further attempts at the epidemic take the
// streams after those.
const (
	epidemicStream = iota
	reportingStream
)

// simulator turns values of the unknowns into the observed quantities and their reports. It belongs to one goroutine.
type simulator struct {
	*fitspec.Fit
	// noise is that of the reports. If it is nil, each case is reported or not, where that is all that a series'
	// reporting does, and the noise is Poisson's elsewhere.
	noise  *observe.Noise
	runner *stochastic.Runner
	stream random.Stream
	// The slices follow the order of Observed. countsCases tells a quantity that is one new_X.
	evaluators  []*observe.Evaluator[int64]
	countsCases []bool

	// candidate is being simulated. quantities and reports are by series and day.
	candidate           fitspec.Candidate
	quantities, reports [][]float64
}

func newSimulator(spec *fitspec.Fit, noise *observe.Noise) *simulator {
	s := &simulator{Fit: spec, noise: noise, runner: spec.Engine.NewRunner()}
	compartments := spec.Scenario.Model.Compartments
	columns := measure.Columns(compartments)
	for _, o := range spec.Observed {
		s.evaluators = append(s.evaluators, observe.NewEvaluator[int64](o.Quantity, compartments, columns))
		s.countsCases = append(s.countsCases, slices.Contains(columns[len(compartments):], o.Tree.Name))
		s.quantities = append(s.quantities, make([]float64, spec.Scenario.Days+1))
		s.reports = append(s.reports, make([]float64, spec.Scenario.Days+1))
	}
	return s
}

// simulate runs an epidemic until visit returns false. It fills in the quantities of each day before it calls visit.
// The realization is valid until the next call.
func (s *simulator) simulate(ctx context.Context, values []float64, seed uint64, attempt int,
	visit func(day int, r *stochastic.Realization) bool,
) (*stochastic.Realization, error) {
	s.candidate = s.Assign(values)
	s.stream.Seed(seed, reportingStream)
	for i, evaluator := range s.evaluators {
		evaluator.Constants = s.candidate.Constants
		clear(s.reports[i])
	}
	s.runner.Watch = func(day int, r *stochastic.Realization) bool {
		if day == 1 {
			s.evaluate(0, r)
		}
		s.evaluate(day, r)
		return visit(day, r)
	}
	stream := epidemicStream
	if attempt > 0 {
		stream = reportingStream + attempt
	}
	r, err := s.runner.Run(ctx, s.candidate.Scenario, seed, stream)
	if err != nil {
		return nil, s.BlamePriors(values, err)
	}
	return r, nil
}

func (s *simulator) evaluate(day int, r *stochastic.Realization) {
	for i, o := range s.Observed {
		s.quantities[i][day] = s.evaluators[i].ValueAmong(r, o.Region.Row, o.Ages, day)
	}
}

// expected returns the mean report of a series on a day that has been simulated.
func (s *simulator) expected(series, day int) float64 {
	return s.candidate.Reporting[series].Expected(s.quantities[series], day)
}

// drawReports adds the reports that follow from a day just simulated. It returns the day up to which all the reports are
// now complete. Those of later days can only grow.
func (s *simulator) drawReports(day int) (complete int) {
	complete = math.MaxInt
	for i, reporting := range s.candidate.Reporting {
		lag, fixed := reporting.Lag()
		if s.noise == nil && s.countsCases[i] && fixed && reporting.Weekdays == nil {
			if due, ok := s.reportCovering(day+lag, reporting); ok {
				s.reports[i][due] += float64(s.stream.Binomial(int64(s.quantities[i][day]), reporting.Share))
			}
			complete = min(complete, day+lag)
			continue
		}
		if day >= s.First && (day-s.First)%s.Data.Period == 0 {
			noise := cmp.Or(s.noise, &observe.Noise{})
			s.reports[i][day] = noise.Draw(s.expected(i, day), &s.stream)
		}
		complete = min(complete, day)
	}
	return complete
}

// reportCovering returns the day of the report that covers a day, if there is one within the scenario.
func (s *simulator) reportCovering(day int, reporting observe.Reporting) (due int, ok bool) {
	if day <= reporting.Backlog {
		return reporting.Backlog, true
	}
	period := s.Data.Period
	due = day + ((s.First-day)%period+period)%period
	return due, due >= s.First && due <= s.Scenario.Days
}
