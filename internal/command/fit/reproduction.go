package fit

import (
	"encoding/binary"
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
	// mostRemembered bounds the reproduction numbers that a tracer keeps.
	mostRemembered = 10_000
)

// tracer follows the reproduction number through fitted epidemics. It belongs to one goroutine.
//
// Each place counts as well mixed, with the parameters in force there. A group's R0 is the mean over its residents. Its
// effective number is Σ share(c) × R0(c), over the compartments c in which people can be infected, where R0(c) has
// everyone in c. That of the whole network is the mean over the groups, weighted by their infected.
type tracer struct {
	*fitspec.Fit
	// system is nil where the parameters alone do not give the reproduction number.
	system      *compile.System
	timeline    *schedule.Timeline
	susceptible []int
	residents   []float64

	// A next-generation matrix costs far more than a day of simulation. So the tracer leaves out the parameters that no
	// transition names, divides out those to which R0 is proportional, and remembers the rest.
	named, proportional []bool
	remembered          map[string][]float64
}

func newTracer(spec *fitspec.Fit) *tracer {
	t := &tracer{Fit: spec, timeline: schedule.New(spec.Scenario.Network), residents: residentsByRow(spec), remembered: map[string][]float64{}}
	s := spec.Scenario
	triggered := slices.ContainsFunc(s.Interventions, func(v metapop.Intervention) bool { return v.When != nil && len(v.Scale) > 0 })
	system, err := compile.New(s.Model)
	if err != nil || triggered || s.Ages != nil {
		return t
	}
	t.named = make([]bool, len(system.Parameters))
	for _, transition := range system.Transitions {
		for _, name := range transition.Flow.Names() {
			if name == "t" || slices.Contains(system.Variables, name) {
				return t
			}
			if i := slices.Index(system.Parameters, name); i >= 0 {
				t.named[i] = true
			}
		}
	}
	t.susceptible = reproduction.Susceptible(system)
	// Results sum the stages of a compartment, so the people in a later stage are not known.
	if len(t.susceptible) == 0 || slices.Max(t.susceptible) >= len(s.Model.Compartments) {
		return t
	}
	t.system = system
	t.findProportional()
	if len(t.residents) > 1+mostTracedGroups {
		t.residents = t.residents[:1]
	}
	return t
}

// findProportional doubles each parameter at a point where none is zero, and no two are alike.
func (t *tracer) findProportional() {
	point := make([]float64, len(t.named))
	for i := range point {
		point[i] = 0.2 + 0.1*math.Sin(float64(1+i))
	}
	before := t.compute(point)
	t.proportional = make([]bool, len(point))
	for i := range point {
		if !t.named[i] || before == nil {
			continue
		}
		point[i] *= 2
		after := t.compute(point)
		point[i] /= 2
		floats.Scale(0.5, after)
		t.proportional[i] = floats.Sum(before) > 0 && floats.EqualApprox(after, before, 1e-9)
	}
}

// compute returns R0 with everyone in each susceptible compartment, or nil if it is not defined.
func (t *tracer) compute(parameters []float64) (numbers []float64) {
	for _, compartment := range t.susceptible {
		r0, defined := reproduction.WithEveryoneIn(t.system, parameters, compartment)
		if !defined {
			return nil
		}
		numbers = append(numbers, r0)
	}
	return numbers
}

// numbers is [tracer.compute], from memory where it can be.
func (t *tracer) numbers(parameters []float64) []float64 {
	reduced := slices.Clone(parameters)
	factor := 1.0
	var key []byte
	for i, value := range parameters {
		if t.proportional[i] {
			factor *= value
			reduced[i] = 1
		} else if t.named[i] {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(value))
		}
	}
	numbers, known := t.remembered[string(key)]
	if !known {
		if len(t.remembered) == mostRemembered {
			clear(t.remembered)
		}
		numbers = t.compute(reduced)
		t.remembered[string(key)] = numbers
	}
	numbers = slices.Clone(numbers)
	floats.Scale(factor, numbers)
	return numbers
}

// byRow returns the mean over each row's residents of the numbers now in force, or nil if any is not defined.
func (t *tracer) byRow() [][]float64 {
	means := make([][]float64, len(t.residents))
	for row := range means {
		means[row] = make([]float64, len(t.susceptible))
	}
	var numbers, previous []float64
	for i, place := range t.Scenario.Network.Places() {
		if parameters := t.timeline.Parameters(i); numbers == nil || !slices.Equal(parameters, previous) {
			previous = parameters
			if numbers = t.numbers(parameters); numbers == nil {
				return nil
			}
		}
		if place.Population == 0 {
			continue
		}
		floats.AddScaled(means[0], place.Population/t.residents[0], numbers)
		if len(means) > 1 {
			row := 1 + t.Scenario.Groups[i]
			floats.AddScaled(means[row], place.Population/t.residents[row], numbers)
		}
	}
	return means
}

// trace fills in the reproduction numbers of a course, given its scenario and the people in each compartment.
func (t *tracer) trace(c *course, s *metapop.Scenario, people func(row, day, compartment int) float64) error {
	if t.system == nil {
		return nil
	}
	if err := t.timeline.Start(s, t.system); err != nil {
		return err
	}
	basic := make([][]float64, len(t.residents))
	effective := make([][]float64, len(t.residents))
	var numbers [][]float64
	for day := range t.Last + 1 {
		change, err := t.timeline.Dawn(day, func(compile.Measure, []int) float64 { return math.Inf(-1) })
		if err != nil {
			return err
		}
		if change.Parameters {
			if numbers = t.byRow(); numbers == nil {
				return nil
			}
		}
		var weighted, weights float64
		for row := range numbers {
			number, infected := t.effective(numbers[row], func(compartment int) float64 { return people(row, day, compartment) })
			basic[row] = append(basic[row], numbers[row][0])
			effective[row] = append(effective[row], number)
			if row > 0 {
				weighted += infected * number
				weights += infected
			}
		}
		if weights > 0 {
			effective[0][day] = weighted / weights
		}
	}
	c.basic = basic
	c.effective = effective
	return nil
}

// effective returns the effective reproduction number of some people, and how many of them are infected.
func (t *tracer) effective(numbers []float64, people func(compartment int) float64) (number, infected float64) {
	everyone := 0.0
	for compartment := range t.Scenario.Model.Compartments {
		everyone += people(compartment)
		if t.system.Infected[compartment] {
			infected += people(compartment)
		}
	}
	for i, compartment := range t.susceptible {
		if everyone > 0 {
			number += numbers[i] * people(compartment) / everyone
		}
	}
	return number, infected
}
