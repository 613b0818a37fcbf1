package deterministic

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// R0 returns the basic reproduction number of a model in one well-mixed place: the spectral radius of its
// next-generation matrix (van den Driessche and Watmough 2002) on day 0, with everyone in the first
// compartment. The given parameters replace the model's own.
//
// A lag counts as the present value, which leaves lifetime totals as they are, and a comparison is decided
// as with two people in each infected compartment. R0 is not defined if nobody can be infected, if some
// cases never end, or if it depends on the size of the population.
func R0(model *metapop.Model, parameters map[string]float64) (r0 float64, defined bool, err error) {
	if err := model.Validate(); err != nil {
		return 0, false, err
	}
	sys, err := compile.New(model)
	if err != nil {
		return 0, false, err
	}
	values := slices.Repeat([]float64{math.NaN()}, len(sys.Parameters))
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		i, err := sys.Parameter(name)
		if err != nil {
			return 0, false, err
		}
		values[i] = parameters[name]
	}
	if err := sys.Resolve(values, nil); err != nil {
		return 0, false, err
	}
	if !slices.ContainsFunc(sys.Transitions, sys.Infects) || sys.Infected[0] {
		return 0, false, nil
	}
	r0 = spectralRadius(linearize(sys, values, 1<<24))
	if larger := spectralRadius(linearize(sys, values, 1<<25)); !(math.Abs(larger-r0) <= 1e-9*r0) {
		return 0, false, nil
	}
	return r0, true, nil
}

// HerdImmunity returns the share of people who must be immune for cases to decline: 1 - 1/r0, or 0 if
// they decline anyway.
func HerdImmunity(r0 float64) float64 { return max(1-1/r0, 0) }

// linearize returns the matrices F and V: the rates of new infections, and of all other departures, between the infected
// compartments of an untouched population.
func linearize(sys *compile.System, parameters []float64, population float64) (infections, departures *mat.Dense) {
	model := sys.Model
	free := map[string]float64{model.Compartments[0]: population}
	for i, name := range sys.Parameters {
		free[name] = parameters[i]
	}
	atRest := func(name string) float64 { return free[name] }
	for _, name := range sys.Variables {
		if history := sys.History[name]; history != nil {
			free[name] = history.Eval(atRest)
		}
	}
	withCases := func(name string) float64 {
		if slices.Contains(model.Infected, name) {
			return 2
		}
		return free[name]
	}
	n := len(model.Infected)
	infections = mat.NewDense(n, n, nil)
	departures = mat.NewDense(n, n, nil)
	for _, t := range sys.Transitions {
		flow := t.Flow.Rewrite(func(node *expr.Node) *expr.Node {
			switch {
			case node.Op == expr.OpLag:
				return expr.Name(node.Name)
			case node.Op == expr.OpLess, node.Op == expr.OpLessEqual, node.Op == expr.OpEqual:
				return expr.Number(node.Eval(withCases))
			case node.Name == "N":
				return everyone(model.Compartments)
			}
			return nil
		})
		from := slices.Index(model.Infected, model.Compartments[t.From])
		to := slices.Index(model.Infected, model.Compartments[t.To])
		for j, name := range model.Infected {
			rate := flow.Derivative(name).Eval(atRest)
			if from >= 0 {
				departures.Set(from, j, departures.At(from, j)+rate)
			}
			if sys.Infects(t) {
				infections.Set(to, j, infections.At(to, j)+rate)
			} else if to >= 0 {
				departures.Set(to, j, departures.At(to, j)-rate)
			}
		}
	}
	return infections, departures
}

// spectralRadius returns that of V⁻¹ F, which has the eigenvalues of the next-generation matrix F V⁻¹,
// or NaN if there is none.
func spectralRadius(infections, departures *mat.Dense) float64 {
	if sum := mat.Sum(infections) + mat.Sum(departures); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return math.NaN()
	}
	var next mat.Dense
	var eigen mat.Eigen
	if next.Solve(departures, infections) != nil || !eigen.Factorize(&next, mat.EigenNone) {
		return math.NaN()
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}
