package stochastic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

const (
	// smallBias is the error in early growth that FewestSteps allows, and largeBias the one that deserves a warning.
	smallBias = 0.01
	largeBias = 0.05
	// maxBiasPlaces limits the sets of parameters that are compared on one day.
	maxBiasPlaces = 50
	// maxBiasRows limits the infected states times the ages. Beyond it the ages are pooled, since eigenvalues would take minutes.
	maxBiasRows = 400
)

// StepBias compares the start of an epidemic under an engine's steps with the same model in continuous time. It is
// computed, not simulated, for one well-mixed place in its initial state, on the day of the first cases. Where
// parameters differ by place, it is for those with the fastest growth. Where nothing grows on that day, it is for the
// first day on which the schedule lets it.
type StepBias struct {
	StepsPerDay int `json:"steps_per_day"`
	// Growth is the exponential rate per day at which cases grow under the steps, and ContinuousGrowth that of the
	// model's equations. Both are negative where cases decline.
	Growth           float64 `json:"growth"`
	ContinuousGrowth float64 `json:"continuous_growth"`
	// GrowthError is Growth / ContinuousGrowth - 1, so -0.14 means 14% slower.
	GrowthError float64 `json:"growth_error"`
	// DiesOut is the chance that the chain of infections from one case in the compartment Seed dies out under the
	// steps, and ContinuousDiesOut that in continuous time.
	Seed              string  `json:"seed"`
	DiesOut           float64 `json:"dies_out"`
	ContinuousDiesOut float64 `json:"continuous_dies_out"`
	// SeedAges are the age groups of the first cases, and both chances are means over those cases. It is empty without
	// ages, and where there are too many to tell apart.
	SeedAges []string `json:"seed_ages,omitempty"`
}

// Large reports whether early growth is off by more than 5%. [FewestSteps] is the remedy.
func (b *StepBias) Large() bool { return math.Abs(b.GrowthError) > largeBias }

// String states the bias in a sentence, without a capital or a full stop.
func (b *StepBias) String() string {
	pace := "slower"
	if b.GrowthError > 0 {
		pace = "faster"
	}
	gap := text.Percent(math.Abs(b.GrowthError))
	if b.ContinuousGrowth <= 0 {
		return fmt.Sprintf("at %d steps a day, cases decline %s %s than in the equations", b.StepsPerDay, gap, pace)
	}
	return fmt.Sprintf("at %d steps a day, early growth is %s %s than in the equations, and %s dies out with chance %s in place of %s",
		b.StepsPerDay, gap, pace, b.describeSeed(), text.Percent(b.DiesOut), text.Percent(b.ContinuousDiesOut))
}

// describeSeed says which case the chances of dying out belong to.
func (b *StepBias) describeSeed() string {
	switch len(b.SeedAges) {
	case 0:
		return "one case in " + b.Seed
	case 1:
		return fmt.Sprintf("one case in %s of the age group %s", b.Seed, b.SeedAges[0])
	}
	return fmt.Sprintf("one case in %s, on average over the ages of the first cases,", b.Seed)
}

// StepBias returns the bias that the engine's steps give a scenario. It is nil where the model has no early phase of
// exponential growth or decline, as where nobody can be infected.
func (e *Engine) StepBias(scenario *metapop.Scenario) (*StepBias, error) {
	r := e.NewRunner()
	if err := r.Check(scenario); err != nil {
		return nil, err
	}
	early, err := r.earlyPhase()
	if early == nil {
		return nil, err
	}
	first := r.plan.firstCases()
	dt := 1 / float64(e.steps)
	bias := &StepBias{
		StepsPerDay:      e.steps,
		Growth:           early.steppedGrowth(dt),
		ContinuousGrowth: early.growth,
		GrowthError:      early.growthError(dt),
		Seed:             r.chain.States[first.compartment],
	}
	bias.DiesOut = early.diesOut(bias.Seed, first.shareByAge, dt)
	bias.ContinuousDiesOut = early.diesOut(bias.Seed, first.shareByAge, 0)
	for age, share := range first.shareByAge {
		if share > 0 && len(first.shareByAge) > 1 {
			bias.SeedAges = append(bias.SeedAges, scenario.Ages.Labels[age])
		}
	}
	return bias, nil
}

// FewestSteps returns the fewest steps a day that keep a scenario's early growth within 1% of the equations', and that
// are short enough for its constant rates. Where no number does the former, it returns the limit of 1,440.
func FewestSteps(network *mobility.Network, scenario *metapop.Scenario) (int, error) {
	e, err := NewEngine(network, Options{StepsPerDay: maxStepsPerDay})
	if err != nil {
		return 0, err
	}
	r := e.NewRunner()
	if err := r.Check(scenario); err != nil {
		return 0, err
	}
	early, err := r.earlyPhase()
	if err != nil {
		return 0, err
	}
	steps := 2 + 2*sort.Search(maxStepsPerDay/2-1, func(i int) bool { return !e.isTooLong(2+2*i, scenario) })
	for early != nil && steps < maxStepsPerDay && math.Abs(early.growthError(1/float64(steps))) > smallBias {
		steps += 2
	}
	return steps, nil
}

// isTooLong reports whether a scenario would be refused for the length of its steps, with so many a day.
func (e *Engine) isTooLong(steps int, scenario *metapop.Scenario) bool {
	other := *e
	other.steps = steps
	bad, ok := errors.AsType[*fault.Error](other.Check(scenario))
	return ok && slices.Contains(bad.Subjects, fault.Option("steps_per_day"))
}

// earlyPhase linearizes the loaded scenario where and when [StepBias] says. No trigger fires. It may return nil.
func (r *Runner) earlyPhase() (*earlyPhase, error) {
	scenario := r.plan.scenario
	if err := r.timeline.Start(scenario, r.chain.System); err != nil {
		return nil, err
	}
	seeds := r.plan.firstCases()
	places := FirstRuns(r.plan.layout.Places())
	residents := r.plan.layout.Residents
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(residents[b], residents[a]) })
	places = slices.Insert(places, 0, seeds.place)

	var first *earlyPhase
	for day := 0; day < scenario.Days; day = r.timeline.Next(day) {
		change, err := r.timeline.Dawn(day, func(compile.Measure, []int) float64 { return math.Inf(-1) })
		if err != nil {
			return nil, err
		}
		if r.timeline.Next(day) <= seeds.day || day > seeds.day && !change.Parameters && !change.Contacts {
			continue
		}
		fastest := r.fastestPhase(places, max(day, seeds.day))
		if fastest != nil && fastest.growth > 0 {
			return fastest, nil
		}
		first = cmp.Or(first, fastest)
	}
	return first, nil
}

// fastestPhase compares the first places that have each set of the parameters and contacts in force.
func (r *Runner) fastestPhase(places []int, day int) (fastest *earlyPhase) {
	var seen [][]float64
	var conditions []float64
	for _, place := range places {
		conditions = append(conditions[:0], r.timeline.Mixing(place, true)...)
		conditions = append(conditions, r.timeline.Mixing(place, false)...)
		for age := range r.plan.layout.Ages {
			conditions = append(conditions, r.timeline.ParametersOf(place, age)...)
		}
		isSeen := slices.ContainsFunc(seen, func(other []float64) bool { return slices.Equal(other, conditions) })
		if isSeen || r.plan.layout.Residents[place] == 0 {
			continue
		}
		phase := newEarlyPhase(r.chain, r.initialPeople(place, float64(day)+instant))
		if phase != nil && (fastest == nil || phase.growth > fastest.growth) {
			fastest = phase
		}
		seen = append(seen, slices.Clone(conditions))
		if len(seen) == maxBiasPlaces {
			break
		}
	}
	return fastest
}

// firstCases describes the cases with which an epidemic starts.
type firstCases struct {
	// The place and the compartment are those of the largest number of cases on that day.
	day, place, compartment int
	// shareByAge divides that day's cases in the compartment among the ages that the early phase tells apart.
	shareByAge []float64
}

// firstCases finds the earliest cases. Without any, it imagines them on day 0 in the first infected compartment, among
// all residents alike.
func (p *plan) firstCases() firstCases {
	day, cases := p.earliestCases()
	if len(cases) == 0 {
		infected := max(slices.Index(p.chain.Infected, true), 0)
		for cell, residents := range p.layout.ResidentsByAge {
			cases = append(cases, placement{cell, infected, float64(residents)})
		}
	}
	largest := slices.MaxFunc(cases, func(a, b placement) int { return cmp.Compare(a.count, b.count) })
	shares := make([]float64, p.agesInBias())
	for _, in := range cases {
		if in.index == largest.index {
			shares[in.site%len(shares)] += in.count
		}
	}
	total := floats.Sum(shares)
	for age := range shares {
		shares[age] /= total
	}
	return firstCases{day: day, place: p.layout.placeOf(largest.site), compartment: largest.index, shareByAge: shares}
}

// earliestCases returns the first day on which infected people are placed or introduced, and those people by cell.
func (p *plan) earliestCases() (day int, cases []placement) {
	consider := func(on int, in placement) {
		if in.count <= 0 || !p.chain.Infected[in.index] {
			return
		}
		if len(cases) == 0 || on < day {
			day = on
			cases = cases[:0]
		}
		if on == day {
			cases = append(cases, in)
		}
	}
	for _, in := range p.people {
		consider(0, in)
	}
	for _, in := range p.scenario.Introductions {
		for age, share := range p.layout.Shares(in.Place, in.Ages) {
			consider(in.Day, placement{p.layout.Cell(in.Place, age), slices.Index(p.chain.States, in.Compartment), in.Count * share})
		}
	}
	return day, cases
}

// agesInBias returns the number of age groups that the early phase tells apart: all, or one.
func (p *plan) agesInBias() int {
	infected := 0
	for _, isInfected := range p.chain.Infected {
		infected += vector.OneIf[int](isInfected)
	}
	if infected*p.layout.Ages > maxBiasRows {
		return 1
	}
	return p.layout.Ages
}

// initialPeople returns the residents of a place before any introduction, with the variables that the scenario sets
// there, and the parameters and the day's mean contacts in force.
func (r *Runner) initialPeople(place int, time float64) (population reproduction.Population) {
	p := r.plan
	ages := p.agesInBias()
	for age := range ages {
		people := map[string]float64{expr.Time: time}
		for _, in := range p.values {
			if in.site == place {
				people[p.chain.Variables[in.index]] = in.count
			}
		}
		population.Groups = append(population.Groups, reproduction.AgeGroup{Parameters: r.timeline.ParametersOf(place, age), People: people})
	}
	first := p.chain.States[0]
	for cell, past := p.layout.cellsOf(place); cell < past; cell++ {
		population.Groups[cell%ages].People[first] += float64(p.layout.ResidentsByAge[cell])
	}
	for _, in := range p.people {
		if p.layout.placeOf(in.site) == place {
			people := population.Groups[in.site%ages].People
			people[p.chain.States[in.index]] += in.count
			people[first] -= in.count
		}
	}
	if ages == p.layout.Ages {
		for i, byDay := range r.timeline.Mixing(place, true) {
			population.Mixing = append(population.Mixing, (byDay+r.timeline.Mixing(place, false)[i])/2)
		}
	}
	return population
}
