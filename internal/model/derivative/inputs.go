package derivative

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// known marks an input that no unknown supplies.
const known = -1

// inputs are the numbers that expressions use and that stay constant between two changes of schedule.
type inputs struct {
	names []string
	rules []rule
	index map[string]int
	// estimated holds those that an unknown supplies on some day.
	estimated map[string]bool
}

// rule gives an input's value in a segment, or the unknown that supplies it.
type rule func(s *segment) (value float64, unknown int)

// segment is a stretch of days in which no input changes.
type segment struct {
	from, until int
	// keep is the share kept of each age on each link, or nil for all.
	keep [][]float64
	// byDay and byNight are the matrices of contacts in each place.
	byDay, byNight [][]float64
	// daytime is the index, among the rates, of those from dawn to dusk.
	daytime int
	// values and unknowns are by input.
	values   []float64
	unknowns []int
}

func (in *inputs) add(role, name string, c cell, r rule) *expr.Node {
	// No name in a model can hold a blank.
	key := fmt.Sprintf("%s %s %d %d", role, name, c.place, c.age)
	if _, ok := in.index[key]; !ok {
		in.index[key] = len(in.names)
		in.names = append(in.names, key)
		in.rules = append(in.rules, r)
	}
	return expr.Name(key)
}

// among reports whether a cell is of some places, of which nil means all, and of some ages.
func (c cell) among(places []int, ages metapop.AgeSet) bool {
	return ages.Has(c.age) && (places == nil || slices.Contains(places, c.place))
}

// source is a setting or an unknown. Of those in force, the last holds.
type source struct {
	metapop.Period
	value   float64
	unknown int
}

func (b *builder) sources(name string, c cell) (sources []source) {
	for _, s := range b.Scenario.Parameters {
		if s.Name == name && c.among(s.Places, s.Ages) {
			sources = append(sources, source{s.Period, s.Value, known})
		}
	}
	for i, u := range b.Unknowns {
		if u.Name == name && c.among(u.Places, u.Ages) {
			sources = append(sources, source{u.Period, 0, i})
		}
	}
	return sources
}

// given returns the value of a name in a cell where a setting or an unknown gives it, and else formula.
func (b *builder) given(name string, c cell, formula *expr.Node) *expr.Node {
	sources := b.sources(name, c)
	if sources == nil {
		return formula
	}
	inForce := func(day int) (source, bool) {
		for _, s := range slices.Backward(sources) {
			if s.Contains(day) {
				return s, true
			}
		}
		return source{value: formula.Value, unknown: known}, false
	}
	value := b.inputs.add("value", name, c, func(now *segment) (float64, int) {
		s, _ := inForce(now.from)
		return s.value, s.unknown
	})
	b.inputs.estimated[value.Name] = sources[len(sources)-1].unknown != known
	if formula.Op == expr.OpNumber {
		return value
	}
	set := b.inputs.add("set", name, c, func(now *segment) (float64, int) {
		if _, ok := inForce(now.from); ok {
			return 1, known
		}
		return 0, known
	})
	return expr.Apply(expr.OpIf, set, value, formula)
}

// parameter returns a parameter of the model in a cell, in terms of inputs.
func (b *builder) parameter(index int, c cell) *expr.Node {
	name := b.model.Parameters[index]
	value := b.given(name, c, b.withParameters(b.model.Formulas[index], c))
	scaling := slices.DeleteFunc(slices.Clone(b.Scenario.Interventions), func(v metapop.Intervention) bool {
		_, scales := v.Scale[name]
		return !scales || !c.among(v.Places, v.Ages)
	})
	if len(scaling) == 0 {
		return value
	}
	return expr.Mul(value, b.inputs.add("scale", name, c, func(now *segment) (float64, int) {
		scale := 1.0
		for _, v := range scaling {
			if v.Contains(now.from) && schedule.OnWeekday(&v, now.from) {
				scale *= v.Scale[name]
			}
		}
		return scale, known
	}))
}

func (b *builder) withParameters(n *expr.Node, c cell) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		if i := slices.Index(b.model.Parameters, node.Name); i >= 0 && node.Op == expr.OpName {
			return b.parameter(i, c)
		}
		return nil
	})
}

// kept returns the share of a link that restrictions leave at one age.
func (b *builder) kept(link, age int) *expr.Node {
	if len(b.Scenario.Interventions) == 0 {
		return expr.Number(1)
	}
	return b.inputs.add("keep", strconv.Itoa(link), cell{age: age}, func(now *segment) (float64, int) {
		if now.keep == nil {
			return 1, known
		}
		return now.keep[age][link], known
	})
}

// contacts returns M_ab of [metapop.Ages], for the people of a cell and another age.
func (b *builder) contacts(c cell, other int, daytime bool) *expr.Node {
	meets := func(setting metapop.Contacts) bool { return setting.Matrix[c.age][other] > 0 }
	if !slices.ContainsFunc(b.Scenario.Ages.Contacts, meets) {
		return expr.Number(0)
	}
	byPlace := func(v metapop.Intervention) bool { return len(v.Contacts) > 0 && v.Places != nil }
	if !slices.ContainsFunc(b.Scenario.Interventions, byPlace) {
		c.place = 0
	}
	return b.inputs.add("contacts", fmt.Sprint(other, daytime), c, func(now *segment) (float64, int) {
		matrices := now.byNight
		if daytime {
			matrices = now.byDay
		}
		return matrices[c.place][c.age*b.census.Ages+other], known
	})
}

// doseRole starts the names of the inputs of [builder.doseRate].
const doseRole = "doses"

// doseRate returns [campaign.Batch.RateAt] for the residents of a cell. With campaigns, each segment is one day.
func (b *builder) doseRate(k int, home cell) *expr.Node {
	input := func(name string, of func(batch campaign.Batch, day float64) float64) *expr.Node {
		return b.inputs.add(doseRole, fmt.Sprint(name, k), home, func(now *segment) (float64, int) {
			batches := b.doses.Day(k, now.from).Batches
			batch := campaign.Batch{Pool: 1}
			byCell := func(batch campaign.Batch, cell int) int { return cmp.Compare(batch.Cell, cell) }
			if i, found := slices.BinarySearchFunc(batches, b.census.Cell(home.place, home.age), byCell); found {
				batch = batches[i]
			}
			return of(batch, float64(now.from)), known
		})
	}
	doses := input("given", func(batch campaign.Batch, _ float64) float64 { return float64(batch.Doses) })
	dawn := input("dawn", func(_ campaign.Batch, day float64) float64 { return day })
	pool := input("pool", func(batch campaign.Batch, _ float64) float64 { return batch.PoolAt(0) })
	growth := input("growth", func(batch campaign.Batch, _ float64) float64 { return batch.PoolAt(1) - batch.PoolAt(0) })
	pool = expr.Add(pool, expr.Mul(expr.Sub(expr.Name(expr.Time), dawn), growth))
	return expr.Div(doses, expr.Apply(expr.OpMax, pool, expr.Div(doses, expr.Number(campaign.FastestRate))))
}

// segments cuts time at every change of the schedule.
func (b *builder) segments() ([]segment, error) {
	line := schedule.New(b.Network)
	if err := line.Start(b.Scenario, b.model); err != nil {
		return nil, err
	}
	var segments []segment
	for day := 0; day == 0 || day < b.Scenario.Days; day = segments[len(segments)-1].until {
		if _, err := line.Dawn(day, nil); err != nil {
			return nil, err
		}
		s := segment{from: day, until: max(line.Next(day), day+1)}
		if len(b.Scenario.Campaigns) > 0 {
			s.until = day + 1
		}
		for _, keep := range line.KeepOfEach() {
			s.keep = append(s.keep, slices.Clone(keep))
		}
		for place := range b.Network.Places() {
			s.byDay = append(s.byDay, line.Mixing(place, true))
			s.byNight = append(s.byNight, line.Mixing(place, false))
		}
		edges := []int{}
		for _, u := range b.Unknowns {
			edges = append(edges, u.From, u.Until)
		}
		for _, in := range b.Scenario.Introductions {
			edges = append(edges, in.Day)
		}
		for _, edge := range edges {
			if edge > day {
				s.until = min(s.until, edge)
			}
		}
		segments = append(segments, s)
	}
	return segments, nil
}

// evaluate gives a segment the value of every input.
func (in *inputs) evaluate(s *segment) {
	for _, r := range in.rules {
		value, unknown := r(s)
		s.values = append(s.values, value)
		s.unknowns = append(s.unknowns, unknown)
	}
}
