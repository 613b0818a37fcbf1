package stochastic

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/internal/text"
)

// earlyPhase is a model while cases are few: x' = (F - V) x, where x holds the carriers of the infection, F the rates
// of new infections, and V those of all other changes. A carrier is a state at one age, or a variable such as a pathogen in
// the water.
type earlyPhase struct {
	carriers   []reproduction.Carrier
	isVariable []bool
	f, v       *mat.Dense
	// jacobian is F - V, and growth the largest real part of its eigenvalues.
	jacobian    mat.Dense
	eigenvalues []complex128
	growth      float64
}

// noGrowth is the rate per day below which growth is rounding error.
const noGrowth = 1e-9

// newEarlyPhase linearizes a model among some people, whose variables it may change. It returns nil where nobody can be
// infected, or the rates have no slope.
func newEarlyPhase(c *chain, people reproduction.Population) *earlyPhase {
	// A variable that carries the infection is zero in the disease-free state, whatever it starts from. The others keep
	// their values.
	zeroed := reproduction.Population{Mixing: people.Mixing}
	for _, group := range people.Groups {
		group.People = maps.Clone(group.People)
		for _, name := range c.Variables {
			group.People[name] = 0
		}
		zeroed.Groups = append(zeroed.Groups, group)
	}
	if len(c.Variables) > 0 {
		carriers, _, _ := zeroed.Linearize(c.System)
		for _, carrier := range carriers {
			for age, group := range people.Groups {
				group.People[carrier.Name] = zeroed.Groups[age].People[carrier.Name]
			}
		}
	}
	e := new(earlyPhase)
	e.carriers, e.f, e.v = people.Linearize(c.System)
	if e.carriers == nil || !text.Finite(mat.Sum(e.f)+mat.Sum(e.v)) {
		return nil
	}
	for _, carrier := range e.carriers {
		e.isVariable = append(e.isVariable, slices.Contains(c.Variables, carrier.Name))
	}
	e.jacobian.Sub(e.f, e.v)
	e.eigenvalues = eigenvalues(&e.jacobian)
	e.growth = largest(e.eigenvalues, func(value complex128) float64 { return real(value) })
	if !text.Finite(e.growth) {
		return nil
	}
	if math.Abs(e.growth) < noGrowth {
		e.growth = 0
	}
	return e
}

// eigenvalues returns a single NaN if it cannot find them.
func eigenvalues(m mat.Matrix) []complex128 {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return []complex128{cmplx.NaN()}
	}
	return eigen.Values(nil)
}

func largest(values []complex128, size func(complex128) float64) float64 {
	most := math.Inf(-1)
	for _, value := range values {
		most = max(most, size(value))
	}
	return most
}

func (e *earlyPhase) hasVariables() bool { return slices.Contains(e.isVariable, true) }

// stepMatrices are the parts of one step. With J = F - V, people and variables are the rows of dt J for the
// compartments and for the variables. phi1 and phi2 are those functions of its block between variables.
type stepMatrices struct {
	people, variables, phi1, phi2 *mat.Dense
}

func (e *earlyPhase) matrices(dt float64) stepMatrices {
	part := func(keep func(row, column int) bool) *mat.Dense {
		var m mat.Dense
		m.Apply(func(row, column int, value float64) float64 {
			return dt * value * float64(vector.OneIf[uint64](keep(row, column)))
		}, &e.jacobian)
		return &m
	}
	n := len(e.carriers)
	functions := newPhi(n)
	functions.set(part(func(row, column int) bool { return e.isVariable[row] && e.isVariable[column] }).RawMatrix().Data)
	return stepMatrices{
		people:    part(func(row, _ int) bool { return !e.isVariable[row] }),
		variables: part(func(row, _ int) bool { return e.isVariable[row] }),
		phi1:      mat.NewDense(n, n, functions.of[1]),
		phi2:      mat.NewDense(n, n, functions.of[2]),
	}
}

// steppedGrowth returns log(ρ) / dt, where ρ is the spectral radius of the matrix that advances the mean by one step:
//
//	I + people + phi1 variables + phi2 variables people
//
// The last two terms are the [integrator]'s. Without them, growth at the rate r becomes log(1 + r dt) / dt.
func (e *earlyPhase) steppedGrowth(dt float64) float64 {
	// The floor keeps the rate finite where every case ends within one step.
	return math.Log(max(e.stepRadius(dt), rounding)) / dt
}

func (e *earlyPhase) stepRadius(dt float64) float64 {
	if !e.hasVariables() {
		return largest(e.eigenvalues, func(value complex128) float64 { return cmplx.Abs(1 + complex(dt, 0)*value) })
	}
	m := e.matrices(dt)
	var step, driven mat.Dense
	step.Mul(m.phi1, m.variables)
	driven.Product(m.phi2, m.variables, m.people)
	step.Add(&step, &driven)
	step.Add(&step, m.people)
	for i := range e.carriers {
		step.Set(i, i, step.At(i, i)+1)
	}
	return largest(eigenvalues(&step), cmplx.Abs)
}

func (e *earlyPhase) growthError(dt float64) float64 {
	if e.growth == 0 {
		return 0
	}
	return e.steppedGrowth(dt)/e.growth - 1
}

// diesOut returns the chance that the multitype branching process from one case ends, with steps of length dt, or in
// continuous time for dt = 0. The case is in the given compartment, and of each age with the given chance.
//
// Let s_j be the chance that the line of a case in compartment j lasts. The case starts lasting lines at the rate
// a = Σ_i F_ij s_i, leaves j at the rate V_jj, and moves on to a lasting line at the rate m = -Σ_{i≠j} V_ij s_i. So
//
//	s_j = (a + m) / (a + V_jj)
//
// In a step it infects a Poisson number and then moves, which gives the same with (exp(a dt) - 1) / dt in place of a.
// For a variable, s_j is the mean number of lasting lines that one unit of it starts, (a + m) / V_jj, and what a case
// sheds of it adds to the case's a. Iterating from s = 1 finds the solution that is not zero, if there is one.
func (e *earlyPhase) diesOut(compartment string, shareByAge []float64, dt float64) float64 {
	const maxIterations = 100_000 // only an R0 within 0.01% of 1 needs so many
	if e.growth <= 0 {
		return 1
	}
	lasts := slices.Repeat([]float64{1}, len(e.carriers))
	for range maxIterations {
		change := 0.0
		for j, old := range lasts {
			lasts[j] = e.lasting(j, lasts, dt)
			change = max(change, math.Abs(lasts[j]-old))
		}
		if change < rounding {
			break
		}
	}
	chance := 0.0
	for age, share := range shareByAge {
		if share > 0 {
			j := slices.Index(e.carriers, reproduction.Carrier{Name: compartment, Age: age})
			chance += share * min((1-lasts[j])*math.Exp(e.shedOnArrival(j, lasts, dt)), 1)
		}
	}
	return chance
}

// shedOnArrival returns the mean number of lasting lines from what a case sheds during the step that brings it into
// compartment j: s' phi1⁻¹ phi2 variables e_j. An introduced case has no such step.
func (e *earlyPhase) shedOnArrival(j int, lasts []float64, dt float64) float64 {
	if !e.hasVariables() {
		return 0
	}
	m := e.matrices(dt)
	var shed, units mat.VecDense
	shed.MulVec(m.phi2, m.variables.ColView(j))
	if units.SolveVec(m.phi1, &shed) != nil {
		return 0
	}
	return mat.Dot(mat.NewVecDense(len(lasts), lasts), &units)
}

// lasting returns s_j, given the current values of all s.
func (e *earlyPhase) lasting(j int, lasts []float64, dt float64) float64 {
	var infects, movesOn float64
	for i, s := range lasts {
		infects += e.f.At(i, j) * s
		switch {
		case i == j:
		case e.isVariable[i]:
			infects -= e.v.At(i, j) * s
		default:
			movesOn -= e.v.At(i, j) * s
		}
	}
	leaves := max(e.v.At(j, j), rounding)
	if e.isVariable[j] {
		return (infects + movesOn) / leaves
	}
	if dt > 0 {
		const certain = 50 // so many lasting lines in a step that more change nothing
		infects = math.Expm1(min(infects*dt, certain)) / dt
	}
	return (infects + movesOn) / (infects + leaves)
}
