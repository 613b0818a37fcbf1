package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/metapop"
)

const (
	// mostTracedGroups is the most groups that get a reproduction number of their own.
	mostTracedGroups = 120
	daysInWeek       = 7
)

// tracer follows the reproduction number through fitted epidemics. It belongs to one goroutine.
//
// Each place counts as well mixed, with the parameters and contacts in force there. K(c) is its next-generation matrix with
// everyone in the compartment c, and a group has the mean of that over its residents. The group's effective number is the
// spectral radius of Σ share(c) K(c), where each row takes the share of its own age. Both numbers of the whole network are
// means over the groups, weighted by their infected.
type tracer struct {
	*fitspec.Fit
	// offspring is nil where the reproduction number is not known.
	*offspring
	timeline *schedule.Timeline
	// population is by row.
	population []float64
}

// people gives the count of one age in a compartment, in a row of an engine's results. Without ages, everyone's is 0.
type people func(row, age, day, compartment int) float64

// engineResults are a realization or a solution.
type engineResults[T int64 | float64] interface {
	Ages() int
	Row(group, day int) []T
	AgeRow(group, age, day int) []T
}

func peopleIn[T int64 | float64](results engineResults[T]) people {
	if results.Ages() == 0 {
		return func(row, _, day, compartment int) float64 { return float64(results.Row(row, day)[compartment]) }
	}
	return func(row, age, day, compartment int) float64 {
		return float64(results.AgeRow(row, age, day)[compartment])
	}
}

func newTracer(spec *fitspec.Fit) *tracer {
	t := &tracer{Fit: spec, offspring: newOffspring(spec.Scenario.Scenario), timeline: schedule.New(spec.Scenario.Network), population: residentsByRow(spec)}
	if len(t.population) > 1+mostTracedGroups {
		t.population = t.population[:1]
	}
	return t
}

// trace fills in the reproduction numbers of a course up to the end of the data, given its scenario and its people.
func (t *tracer) trace(c *course, s *metapop.Scenario, count people) error {
	return t.traceDays(c, s, count, 0, t.Last)
}

// traceDays is [tracer.trace] for the days from first to last.
func (t *tracer) traceDays(c *course, s *metapop.Scenario, count people, first, last int) error {
	if t.offspring == nil {
		return nil
	}
	days, err := t.matricesOn(s, first, last)
	if days == nil {
		return err
	}
	c.basic = make([][]float64, len(t.population))
	c.effective = make([][]float64, len(t.population))
	size := t.size()
	basicVector := slices.Repeat([]float64{1}, size)
	effectiveVector := slices.Clone(basicVector)
	sum := make([]float64, size*size)
	for row := range t.population {
		for i, byRow := range days {
			c.basic[row] = append(c.basic[row], reproduction.DominantEigenvalue(byRow[row][:size*size], basicVector))
			t.weigh(sum, byRow[row], func(age, compartment int) float64 { return count(row, age, first+i, compartment) })
			c.effective[row] = append(c.effective[row], reproduction.DominantEigenvalue(sum, effectiveVector))
		}
	}
	for i := range days {
		var basic, effective, weights float64
		for row := 1; row < len(t.population); row++ {
			infected := t.infected(count, row, first+i)
			basic += infected * c.basic[row][i]
			effective += infected * c.effective[row][i]
			weights += infected
		}
		if weights > 0 {
			c.basic[0][i] = basic / weights
			c.effective[0][i] = effective / weights
		}
	}
	return nil
}

// matricesOn returns the matrices by day and row, or nil if any is not defined. Where an intervention recurs on weekdays,
// a day has the mean of the week up to it, and the first days have that of the first week.
func (t *tracer) matricesOn(s *metapop.Scenario, first, last int) ([][][]float64, error) {
	if !slices.ContainsFunc(s.Interventions, func(v metapop.Intervention) bool { return v.Every != nil }) {
		return t.matricesInForce(s, first, last)
	}
	from := max(0, first-daysInWeek+1)
	days, err := t.matricesInForce(s, from, min(max(last, daysInWeek-1), s.Days))
	if days == nil {
		return nil, err
	}
	var means [][][]float64
	for day := first; day <= last; day++ {
		week := days[max(0, day-daysInWeek+1)-from:]
		week = week[:min(len(week), daysInWeek)]
		mean := t.emptyMatrices()
		for _, byRow := range week {
			for row := range mean {
				floats.AddScaled(mean[row], 1/float64(len(week)), byRow[row])
			}
		}
		means = append(means, mean)
	}
	return means, nil
}

func (t *tracer) matricesInForce(s *metapop.Scenario, first, last int) (days [][][]float64, err error) {
	if err := t.timeline.Start(s, t.system); err != nil {
		return nil, err
	}
	noTrigger := func(compile.Measure, []int) float64 { return math.Inf(-1) }
	if first > 0 {
		if _, err := t.timeline.Dawn(0, noTrigger); err != nil {
			return nil, err
		}
	}
	var byRow [][]float64
	for day := first; day <= last; day++ {
		change, err := t.timeline.Dawn(day, noTrigger)
		if err != nil {
			return nil, err
		}
		if day == first || change.Parameters || change.Contacts {
			byRow = t.meanByRow()
			if byRow == nil {
				return nil, nil
			}
		}
		days = append(days, byRow)
	}
	return days, nil
}

func (t *tracer) emptyMatrices() [][]float64 {
	byRow := make([][]float64, len(t.population))
	for row := range byRow {
		byRow[row] = make([]float64, len(t.susceptible)*t.size()*t.size())
	}
	return byRow
}

// meanByRow returns the mean over each row's residents of the matrices now in force, or nil if any is not defined.
func (t *tracer) meanByRow() [][]float64 {
	means := t.emptyMatrices()
	places := t.Scenario.Network.Places()
	byAge := make([][]float64, t.ages())
	// Neighbours are mostly alike, and are taken together.
	for first, next := 0, 0; first < len(places); first = next {
		residents := 0.0
		for ; next < len(places) && t.alike(first, next); next++ {
			residents += places[next].Population
		}
		if residents == 0 {
			continue
		}
		for age := range byAge {
			byAge[age] = t.timeline.ParametersOf(first, age)
		}
		cells, factor := t.matrices(byAge, t.timeline.DailyMixing(first))
		if cells == nil {
			return nil
		}
		floats.AddScaled(means[0], factor*residents/t.population[0], cells)
		if len(means) > 1 {
			row := 1 + t.Scenario.Groups[first]
			floats.AddScaled(means[row], factor*residents/t.population[row], cells)
		}
	}
	return means
}

// alike reports whether two places count in the same row, and have the same parameters and contacts.
func (t *tracer) alike(a, b int) bool {
	if len(t.population) > 1 && t.Scenario.Groups[a] != t.Scenario.Groups[b] {
		return false
	}
	for age := range t.ages() {
		if !slices.Equal(t.timeline.ParametersOf(a, age), t.timeline.ParametersOf(b, age)) {
			return false
		}
	}
	return slices.Equal(t.timeline.Mixing(a, true), t.timeline.Mixing(b, true)) && slices.Equal(t.timeline.Mixing(a, false), t.timeline.Mixing(b, false))
}

// weigh sets sum to Σ share(c) K(c).
func (t *tracer) weigh(sum, matrices []float64, count func(age, compartment int) float64) {
	clear(sum)
	cellsOfAge := len(sum) / t.ages()
	for age := range t.ages() {
		everyone := 0.0
		for compartment := range t.Scenario.Model.Compartments {
			everyone += count(age, compartment)
		}
		if everyone == 0 {
			continue
		}
		from := age * cellsOfAge
		for i, compartment := range t.susceptible {
			floats.AddScaled(sum[from:][:cellsOfAge], max(0, count(age, compartment))/everyone, matrices[i*len(sum)+from:][:cellsOfAge])
		}
	}
}

func (t *tracer) infected(count people, row, day int) (sum float64) {
	for compartment := range t.Scenario.Model.Compartments {
		for age := range t.ages() {
			if t.system.Infected[compartment] {
				sum += count(row, age, day, compartment)
			}
		}
	}
	return sum
}
