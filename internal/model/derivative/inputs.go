package derivative

import (
	"fmt"
	"slices"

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

// rule gives an input's value on a day, or the unknown that supplies it.
type rule func(day int, keep []float64) (value float64, unknown int)

// segment is a stretch of days in which no input changes.
type segment struct {
	from, until int
	// keep is the share kept on each link, or nil for all.
	keep []float64
	// daytime is the index, among the rates, of those from dawn to dusk.
	daytime int
	// values and unknowns are by input.
	values   []float64
	unknowns []int
}

func (in *inputs) add(role, name string, place int, r rule) *expr.Node {
	// No name in a model can hold a blank.
	key := fmt.Sprintf("%s %s %d", role, name, place)
	if _, ok := in.index[key]; !ok {
		in.index[key] = len(in.names)
		in.names = append(in.names, key)
		in.rules = append(in.rules, r)
	}
	return expr.Name(key)
}

func covers(places []int, place int) bool { return places == nil || slices.Contains(places, place) }

// source is a setting or an unknown. Of those in force, the last holds.
type source struct {
	metapop.Period
	value   float64
	unknown int
}

func (b *builder) sources(name string, place int) (sources []source) {
	for _, s := range b.Scenario.Parameters {
		if s.Name == name && covers(s.Places, place) {
			sources = append(sources, source{s.Period, s.Value, known})
		}
	}
	for i, u := range b.Unknowns {
		if u.Name == name && covers(u.Places, place) {
			sources = append(sources, source{u.Period, 0, i})
		}
	}
	return sources
}

// given returns the value of a name in a place where a setting or an unknown gives it, and else formula.
func (b *builder) given(name string, place int, formula *expr.Node) *expr.Node {
	sources := b.sources(name, place)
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
	value := b.inputs.add("value", name, place, func(day int, _ []float64) (float64, int) {
		s, _ := inForce(day)
		return s.value, s.unknown
	})
	b.inputs.estimated[value.Name] = sources[len(sources)-1].unknown != known
	if formula.Op == expr.OpNumber {
		return value
	}
	set := b.inputs.add("set", name, place, func(day int, _ []float64) (float64, int) {
		if _, ok := inForce(day); ok {
			return 1, known
		}
		return 0, known
	})
	return expr.Apply(expr.OpIf, set, value, formula)
}

// parameter returns a parameter of the model in a place, in terms of inputs.
func (b *builder) parameter(index, place int) *expr.Node {
	name := b.model.Parameters[index]
	value := b.given(name, place, b.withParameters(b.model.Formulas[index], place))
	scaling := slices.DeleteFunc(slices.Clone(b.Scenario.Interventions), func(v metapop.Intervention) bool {
		_, scales := v.Scale[name]
		return !scales || !covers(v.Places, place)
	})
	if len(scaling) == 0 {
		return value
	}
	return expr.Mul(value, b.inputs.add("scale", name, place, func(day int, _ []float64) (float64, int) {
		scale := 1.0
		for _, v := range scaling {
			if v.Contains(day) {
				scale *= v.Scale[name]
			}
		}
		return scale, known
	}))
}

func (b *builder) withParameters(n *expr.Node, place int) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		if i := slices.Index(b.model.Parameters, node.Name); i >= 0 && node.Op == expr.OpName {
			return b.parameter(i, place)
		}
		return nil
	})
}

// kept returns the share of a link that restrictions leave.
func (b *builder) kept(link int) *expr.Node {
	if len(b.Scenario.Interventions) == 0 {
		return expr.Number(1)
	}
	return b.inputs.add("keep", "link", link, func(_ int, keep []float64) (float64, int) {
		if keep == nil {
			return 1, known
		}
		return keep[link], known
	})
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
		s := segment{from: day, until: max(line.Next(day), day+1), keep: slices.Clone(line.Keep())}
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
		value, unknown := r(s.from, s.keep)
		s.values = append(s.values, value)
		s.unknowns = append(s.unknowns, unknown)
	}
}
