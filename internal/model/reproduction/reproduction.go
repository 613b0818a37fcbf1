// Package reproduction gives the reproduction number of a model in one well-mixed place, by the next-generation
// matrix (van den Driessche and Watmough 2002).
//
// Near a disease-free state, the states x that carry the infection obey x' = (F - V) x. F holds the rates of new
// infections, and V those of every other change. R0 is the spectral radius of F V⁻¹.
//
// A lag counts as the present value, which leaves lifetime totals as they are. A comparison is decided as with two
// people in each infected compartment.
//
// reproduction.go finds F and V from the slopes of a model's expressions, and ages.go joins those of several age groups.
// offspring.go gives the matrix itself, for those who need R on many days.
package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/spectral"
	"github.com/pendolo/pendolo/internal/text"
)

// WithEveryoneIn returns R0 where everyone is in one compartment, as [AtShares] does.
func WithEveryoneIn(sys *compile.System, parameters []float64, compartment int) (r0 float64, defined bool) {
	if len(sys.States) == 0 {
		return 0, false
	}
	return AtShares(sys, Population{Groups: []AgeGroup{{parameters, map[string]float64{sys.States[compartment]: 1 << 24}}}})
}

// Susceptible returns the compartments in which people can be infected by others.
func Susceptible(sys *compile.System) (compartments []int) {
	for _, t := range sys.Transitions {
		contagion := slices.ContainsFunc(t.Flow.Names(), func(name string) bool {
			return slices.Contains(sys.Model.Infected, name) || slices.Contains(sys.Variables, name)
		})
		if from := sys.CompartmentOf[t.From]; sys.Infects(t) && contagion && !slices.Contains(compartments, from) {
			compartments = append(compartments, from)
		}
	}
	slices.Sort(compartments)
	return compartments
}

// Linearize is [Population.Linearize] without ages.
func Linearize(sys *compile.System, parameters []float64, people map[string]float64) (carriers []string, f, v *mat.Dense) {
	rows, f, v := Population{Groups: []AgeGroup{{parameters, people}}}.Linearize(sys)
	for _, row := range rows {
		carriers = append(carriers, row.Name)
	}
	return carriers, f, v
}

// equilibrium is the equations of one age group at a disease-free state.
type equilibrium struct {
	*compile.System
	// values are those of the parameters, and of the states, their totals and the variables that are not zero.
	values map[string]float64
	// everyone is the pooling under which the states add up to N.
	everyone compile.Pooling
}

func newEquilibrium(sys *compile.System, group AgeGroup, everyone compile.Pooling) equilibrium {
	e := equilibrium{sys, map[string]float64{expr.Time: group.People[expr.Time]}, everyone}
	for i, name := range sys.Parameters {
		e.values[name] = group.Parameters[i]
	}
	for _, name := range sys.Variables {
		if value, given := group.People[name]; given {
			e.values[name] = value
		} else if history := sys.History[name]; history != nil {
			e.values[name] = history.Eval(e.value)
		}
	}
	return e
}

// settle puts people in their states, but those in the given ones in the first.
func (e equilibrium) settle(people map[string]float64, emptied []string) {
	for _, name := range e.States {
		e.values[name] = 0
	}
	for _, name := range e.States {
		if slices.Contains(emptied, name) {
			e.values[e.States[0]] += people[name]
		} else {
			e.values[name] += people[name]
		}
	}
}

func (e equilibrium) value(name string) float64 { return e.values[name] }

// withCases is the value of a name with two people in each infected compartment.
func (e equilibrium) withCases(name string) float64 {
	if state, _ := compile.Unpool(name); slices.Contains(e.Model.Infected, state) {
		return 2
	}
	return e.values[name]
}

// justAbove is the value of a name just after the first case: what was empty holds next to nothing.
func (e equilibrium) justAbove(name string) float64 {
	if e.values[name] == 0 && name != expr.Time && !slices.Contains(e.Parameters, name) {
		return 1e-12
	}
	return e.values[name]
}

// decide replaces the comparisons in an expression by their outcomes.
func decide(n *expr.Node, value func(name string) float64) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		if node.Op == expr.OpLess || node.Op == expr.OpLessEqual || node.Op == expr.OpEqual {
			return expr.Number(node.Eval(value))
		}
		return nil
	})
}

// slope returns the derivative of a flow or of a variable's equation with respect to a name. At a corner, such as that
// of max(0, W), it is the derivative from above.
func (e equilibrium) slope(n *expr.Node, name string) float64 {
	if names := n.Names(); !slices.Contains(names, name) && !slices.Contains(names, "N") {
		return 0
	}
	present := n.Rewrite(func(node *expr.Node) *expr.Node {
		switch {
		case node.Op == expr.OpLag:
			return expr.Name(node.Name)
		case node.Name == "N":
			everyone := expr.Number(0)
			for _, state := range e.States {
				everyone = expr.Add(everyone, expr.Name(e.everyone.Of(state)))
			}
			return everyone
		}
		return nil
	})
	return decide(decide(present, e.withCases).Derivative(name), e.justAbove).Eval(e.value)
}

// carriers names what the infection passes through: the infected states, and whatever else is empty and feeds them in
// proportion to its size. That may be a latent stage that does not count in prevalence, or a pathogen in the water.
func (e equilibrium) carriers() (names []string) {
	for state, name := range e.States {
		if e.Infected[state] {
			names = append(names, name)
		}
	}
	all := slices.Concat(e.States, e.Variables)
	for i := 0; i < len(names); i++ {
		for _, gain := range e.gains(names[i]) {
			for _, name := range all {
				if !slices.Contains(names, name) && e.feeds(name, gain) {
					names = append(names, name)
				}
			}
		}
	}
	return names
}

// feeds reports whether a state or variable is empty at every age, and a gain grows with it.
func (e equilibrium) feeds(name string, gain *expr.Node) bool {
	total := compile.Total.Of(name)
	if e.values[name] != 0 || e.values[total] != 0 {
		return false
	}
	return e.slope(gain, name) > 0 || e.everyone == compile.Total && e.slope(gain, total) > 0
}

// gains returns the flows into a state, or the equation of a variable.
func (e equilibrium) gains(name string) (gains []*expr.Node) {
	if v := slices.Index(e.Variables, name); v >= 0 {
		return e.Derivatives[v : v+1]
	}
	for _, t := range e.Transitions {
		if e.States[t.To] == name {
			gains = append(gains, t.Flow)
		}
	}
	return gains
}

// matrices returns F and V between the carriers, through what the equations read of them under one pooling.
func (e equilibrium) matrices(carriers []string, pooling compile.Pooling) (infections, departures *mat.Dense) {
	n := len(carriers)
	infections = mat.NewDense(n, n, nil)
	departures = mat.NewDense(n, n, nil)
	add := func(m *mat.Dense, row string, sign float64, speed *expr.Node) {
		i := slices.Index(carriers, row)
		for j := 0; i >= 0 && j < n; j++ {
			m.Set(i, j, m.At(i, j)+sign*e.slope(speed, pooling.Of(carriers[j])))
		}
	}
	for _, t := range e.Transitions {
		from := e.States[t.From]
		to := e.States[t.To]
		add(departures, from, 1, t.Flow)
		if slices.Contains(carriers, from) {
			add(departures, to, -1, t.Flow)
		} else {
			add(infections, to, 1, t.Flow)
		}
	}
	for v, name := range e.Variables {
		add(departures, name, -1, e.Derivatives[v])
	}
	return infections, departures
}

// spectralRadius returns that of F V⁻¹, or NaN if there is none.
func spectralRadius(infections, departures *mat.Dense) float64 {
	if sum := mat.Sum(infections) + mat.Sum(departures); !text.Finite(sum) {
		return math.NaN()
	}
	next, ok := nextGeneration(infections, departures)
	if !ok {
		return math.NaN()
	}
	return spectral.Radius(next)
}

// nextGeneration returns a matrix with the nonzero eigenvalues of F V⁻¹. Where there are many carriers, it keeps only
// those that infection leads to, whose rows of F are not zero.
func nextGeneration(infections, departures *mat.Dense) (next *mat.Dense, ok bool) {
	const few = 32
	next = new(mat.Dense)
	n, _ := infections.Dims()
	if n <= few {
		return next, next.Solve(departures, infections) == nil
	}
	var units, rows []float64
	for i := range n {
		if row := infections.RawRowView(i); i == 0 || floats.Norm(row, 1) > 0 {
			unit := make([]float64, n)
			unit[i] = 1
			units = append(units, unit...)
			rows = append(rows, row...)
		}
	}
	var stays mat.Dense
	if stays.Solve(departures, mat.NewDense(len(units)/n, n, units).T()) != nil {
		return nil, false
	}
	next.Mul(mat.NewDense(len(rows)/n, n, rows), &stays)
	return next, true
}
