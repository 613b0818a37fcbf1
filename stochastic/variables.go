package stochastic

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// variableTolerance is the error that one substep may add to a variable, as a share of its size.
	variableTolerance = 1e-4
	// No substep is shorter than shortestSubstep of its piece, which is how a jump in a derivative is passed. After
	// patientRounds of them the floor rises to hastySubstep, so that a state that slides along a switch gets on.
	shortestSubstep = 0x1p-30
	hastySubstep    = 0x1p-10
	patientRounds   = 200
)

// integrator advances the variables of a model's equations, x' = f(x, u), through one step. It runs after the step's
// transitions, so that the drivers u (the compartments, N and t) can move linearly from their old values to their new.
//
// The method is the exponential Rosenbrock method exprb32 (Hochbruck, Ostermann and Schweitzer 2009). With J = ∂f/∂x,
// and g the change of f per day that the drivers cause, a substep of length h is
//
//	X  = x + h φ1(hJ) f + h² φ2(hJ) g
//	x' = X + 2h φ3(hJ) (f(X) - f - J (X - x) - h g)
//
// X is exact for linear equations, however fast they are, so those take one substep. Otherwise the last term estimates
// the error, and sets the length of the substeps. Each place takes its own, and all unfinished places share a round.
//
// A model with equations has every place reached, in order, so the rates' columns are by cell. It reads the
// first of each place, since all its ages have the same totals.
type integrator struct {
	rates *rates
	n     int // the number of variables

	// program computes f, then g, then J by rows. Its inputs are the variables, the drivers, the drivers' slopes and
	// the parameters.
	program *expr.Program
	// drivers and parameters are those that the equations use, as indices among the rates' inputs and parameters.
	drivers, parameters []int
	// before and slopes are, by driver and place, the value at the step's start and its change per day.
	before, slopes [][]float64
	// presentBefore is the people in each place at the step's start.
	presentBefore []float64
	// here and ahead are the program's columns at the start and the end of a substep, by unfinished place.
	here, ahead [][]float64
	unfinished  []progress

	// These are scratch space for one place.
	phi                *phi
	f, g, z, remainder []float64
}

// progress is how far a place has come: the time since the step's start, and the length of its next substep.
type progress struct {
	place         int
	done, substep float64
}

// newIntegrator returns nil where no rate uses a variable.
func newIntegrator(r *rates) (*integrator, error) {
	c := r.chain
	n := len(c.Variables)
	if !c.readsVariables {
		return nil, nil
	}
	used := func(name string) bool {
		return slices.ContainsFunc(c.derivatives, func(f *expr.Node) bool { return slices.Contains(f.Names(), name) })
	}
	x := &integrator{rates: r, n: n, phi: newPhi(n)}
	var drivers, slopes, parameters []string
	for i, name := range c.inputs() {
		if used(name) && !slices.Contains(c.Variables, name) {
			x.drivers = append(x.drivers, i)
			drivers = append(drivers, name)
			slopes = append(slopes, name+"'")
		}
	}
	for i, name := range c.Parameters {
		if used(name) {
			x.parameters = append(x.parameters, i)
			parameters = append(parameters, name)
		}
	}
	var driven, jacobian []*expr.Node
	for _, f := range c.derivatives {
		g := expr.Number(0)
		for d, name := range drivers {
			g = expr.Add(g, expr.Mul(f.Derivative(name), expr.Name(slopes[d])))
		}
		driven = append(driven, g)
		for _, name := range c.Variables {
			jacobian = append(jacobian, f.Derivative(name))
		}
	}
	var err error
	x.program, err = expr.Compile(nil, slices.Concat(c.Variables, drivers, slopes, parameters), slices.Concat(c.derivatives, driven, jacobian))
	if err != nil {
		return nil, err
	}
	places := r.layout.Places()
	x.before = table[float64](len(drivers), places)
	x.slopes = table[float64](len(drivers), places)
	x.presentBefore = make([]float64, places)
	x.here = x.program.Columns(places)
	x.ahead = x.program.Columns(places)
	x.program.PrepareColumns(x.here, places)
	x.program.PrepareColumns(x.ahead, places)
	x.f = make([]float64, n)
	x.g = make([]float64, n)
	x.z = make([]float64, n*n)
	x.remainder = make([]float64, n)
	return x, nil
}

// start gives each variable its initial value, or else that of its history on day 0, or zero.
func (x *integrator) start(variables [][]float64, initial []placement) {
	for v := range variables {
		for place := range variables[v] {
			variables[v][place] = x.rates.chain.historyAtZero(v, x.rates.timeline.Parameters(place))
		}
	}
	for _, in := range initial {
		variables[in.index][in.site] = in.count
	}
}

// beginStep keeps the drivers, while the rates hold the state at the step's start.
func (x *integrator) beginStep(time float64) {
	x.rates.setTime(time)
	for place := range x.presentBefore {
		x.presentBefore[place] = x.rates.present()[x.rowOf(place)]
		for d, input := range x.drivers {
			x.before[d][place] = x.rates.input(input)[x.rowOf(place)]
		}
	}
}

// rowOf returns the first of a place's rows in the rates' columns.
func (x *integrator) rowOf(place int) int { return place * x.rates.layout.Ages }

// endStep advances the variables through the step's pieces, once the rates hold the state at its end.
func (x *integrator) endStep(variables [][]float64, pieces []float64) error {
	x.rates.setTime(pieces[len(pieces)-1])
	for d, input := range x.drivers {
		for place := range x.slopes[d] {
			after := x.rates.input(input)[x.rowOf(place)]
			x.slopes[d][place] = (after - x.before[d][place]) / x.rates.dt
		}
	}
	start := pieces[0]
	for i := 1; i < len(pieces); i++ {
		if err := x.advance(variables, start, pieces[i-1]-start+instant/2, pieces[i]-start-instant/2); err != nil {
			return err
		}
	}
	return nil
}

// advance integrates every place between two times, which count from the step's start.
func (x *integrator) advance(variables [][]float64, start, from, to float64) error {
	x.unfinished = x.unfinished[:0]
	for place := range variables[0] {
		x.unfinished = append(x.unfinished, progress{place, from, to - from})
	}
	floor := shortestSubstep * x.rates.dt
	for round := 0; len(x.unfinished) > 0; round++ {
		if round == patientRounds {
			floor = hastySubstep * x.rates.dt
		}
		x.predict(variables)
		left := x.unfinished[:0]
		for row, p := range x.unfinished {
			isShortest := p.substep <= floor
			excess := x.correct(row, p.substep)
			if v := x.undefined(row, isShortest); v >= 0 {
				if x.isEmpty(p.place) {
					continue
				}
				return x.failure(v, row, p.place, start+p.done)
			}
			if excess <= 1 || isShortest {
				x.accept(variables, row, p.place, excess <= 1)
				p.done += p.substep
			}
			p.substep = min(max(p.substep*substepFactor(excess), floor), to-p.done)
			if p.substep > shortestSubstep*x.rates.dt/2 {
				left = append(left, p)
			}
		}
		x.unfinished = left
	}
	return nil
}

// substepFactor scales a substep whose error was this multiple of the tolerance. The error goes as h³.
func substepFactor(excess float64) float64 {
	const least, most, safety = 0.1, 5, 0.9
	switch {
	case excess < 1e-3:
		return most
	case excess < 1e3:
		return min(max(safety/math.Cbrt(excess), least), most)
	}
	return least
}

// predict evaluates the equations at the start of each place's substep, and at its predicted end X.
func (x *integrator) predict(variables [][]float64) {
	x.loadDrivers()
	for v, values := range variables {
		for row, p := range x.unfinished {
			x.here[v][row] = values[p.place]
		}
	}
	x.program.RunColumns(x.here, len(x.unfinished))
	for row, p := range x.unfinished {
		h := p.substep
		x.linearize(row, h)
		for v := range x.n {
			x.ahead[v][row] = x.here[v][row] + h*x.phi.times(1, v, x.f) + h*h*x.phi.times(2, v, x.g)
		}
	}
	x.program.RunColumns(x.ahead, len(x.unfinished))
}

// loadDrivers sets all inputs but the variables. At the end of a substep only f is used, which needs no slopes.
func (x *integrator) loadDrivers() {
	for d := range x.drivers {
		input := x.n + d
		for row, p := range x.unfinished {
			slope := x.slopes[d][p.place]
			value := x.before[d][p.place] + slope*p.done
			x.here[input][row] = value
			x.ahead[input][row] = value + slope*p.substep
			x.here[input+len(x.drivers)][row] = slope
		}
	}
	for i, parameter := range x.parameters {
		input := x.n + 2*len(x.drivers) + i
		for row, p := range x.unfinished {
			x.here[input][row] = x.rates.columns[parameter][x.rowOf(p.place)]
			x.ahead[input][row] = x.here[input][row]
		}
	}
}

// linearize sets f, g, z = hJ and its φ functions for one row. An infinite slope, as that of sqrt at 0, is taken as 0,
// and left to the error estimate.
func (x *integrator) linearize(row int, h float64) {
	outputs := x.program.Outputs
	for v := range x.n {
		x.f[v] = x.here[outputs[v]][row]
		x.g[v] = finiteOrZero(x.here[outputs[x.n+v]][row])
	}
	for i := range x.z {
		x.z[i] = h * finiteOrZero(x.here[outputs[2*x.n+i]][row])
	}
	x.phi.set(x.z)
}

func finiteOrZero(value float64) float64 {
	if text.Finite(value) {
		return value
	}
	return 0
}

// correct sets the remainder, 2h (f(X) - f - J (X - x) - h g), and returns the error as a multiple of the tolerance.
func (x *integrator) correct(row int, h float64) (excess float64) {
	x.linearize(row, h)
	for v := range x.n {
		linear := h * (x.f[v] + h*x.g[v])
		for j := range x.n {
			linear += x.z[v*x.n+j] * (x.ahead[j][row] - x.here[j][row])
		}
		x.remainder[v] = 2 * (h*x.ahead[x.program.Outputs[v]][row] - linear)
	}
	for v := range x.n {
		size := max(math.Abs(x.here[v][row]), math.Abs(x.ahead[v][row]))
		excess = max(excess, math.Abs(x.phi.times(3, v, x.remainder))/(variableTolerance*size+rounding))
	}
	return excess
}

// accept takes the end of a substep as the new state. Where the error estimate is too large to trust, it is left out.
func (x *integrator) accept(variables [][]float64, row, place int, withCorrection bool) {
	for v, values := range variables {
		value := x.ahead[v][row]
		if withCorrection {
			value += x.phi.times(3, v, x.remainder)
		}
		// What decays to nothing within the substep must not come out as a rounding error below zero.
		if math.Abs(value) < rounding*math.Abs(values[place]) {
			value = 0
		}
		values[place] = value
	}
}

// undefined returns a variable that no shorter substep can keep finite, or -1.
func (x *integrator) undefined(row int, isShortest bool) int {
	for v := range x.n {
		if !text.Finite(x.f[v]) {
			return v
		}
	}
	for v := 0; isShortest && v < x.n; v++ {
		if !text.Finite(x.ahead[v][row]) {
			return v
		}
	}
	return -1
}

// isEmpty reports whether nobody is in a place, where it does not matter that an equation divides by N.
func (x *integrator) isEmpty(place int) bool {
	return x.presentBefore[place] == 0 || x.rates.present()[x.rowOf(place)] == 0
}

func (x *integrator) failure(v, row, place int, time float64) error {
	for i := range x.n {
		x.rates.variable(i)[x.rowOf(place)] = x.here[i][row]
	}
	what := fmt.Sprintf("the derivative of %s is %v", x.rates.chain.Variables[v], x.f[v])
	if text.Finite(x.f[v]) {
		what = x.rates.chain.Variables[v] + " grows without bound"
	}
	return fault.New(x.rates.describe(x.rowOf(place), time)+", "+what, "write its equation so that it stays finite", fault.Key("model"))
}
