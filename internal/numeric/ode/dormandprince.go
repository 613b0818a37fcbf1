package ode

import (
	"math"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// stages has, for each stage after the first, its time within the step and the weights of the slopes before it.
var stages = [...]struct {
	numerator, denominator float64
	weights                []float64
}{
	{1, 5, []float64{1.0 / 5}},
	{3, 10, []float64{3.0 / 40, 9.0 / 40}},
	{4, 5, []float64{44.0 / 45, -56.0 / 15, 32.0 / 9}},
	{8, 9, []float64{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729}},
	{1, 1, []float64{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656}},
}

// stepWeights are those of the slopes in the step's end, and quarticWeights those in [Solver.quartic].
var (
	stepWeights    = [7]float64{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84, 0}
	quarticWeights = [7]float64{
		-12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
		701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
	}
)

// manyComponents is the size from which vector instructions beat the fused loops.
const manyComponents = 32

// dormandPrinceWide is [Solver.dormandPrince] with vector instructions. It gives the same numbers.
func (s *Solver) dormandPrinceWide() {
	h := s.width
	for i := range stages {
		stage := &stages[i]
		vector.Combine(s.stage[:s.active], s.from, h, stage.weights, s.k[:], 0)
		s.problem.Derivative(s.start+h*stage.numerator/stage.denominator, s.stage, s.k[1+i])
	}
	vector.Combine(s.to, s.from, h, stepWeights[:6], s.k[:], 0)
	s.problem.Derivative(s.start+h, s.to, s.k[6])
}

// Sample is [Solver.At] for a caller who reads a step of many components only once or twice. It weighs the slopes
// directly, and so spares the coefficients of the curve. The two differ by rounding.
func (s *Solver) Sample(t float64, out []float64) {
	if s.options.Method != DormandPrince || t >= s.start+s.width {
		s.At(t, out)
		return
	}
	x := (t - s.start) / s.width
	var weights [7]float64
	for i := range weights {
		weights[i] = weightCurves[i].at(x)
	}
	vector.Combine(out, s.from, s.width, weights[:], s.k[:], 0)
}

// weightCurves give the weight of each slope in the dense output, which is linear in them.
var weightCurves = func() (curves [7]polynomial) {
	leaving := [7]float64{0: 1}
	arriving := [7]float64{6: 1}
	for i := range curves {
		curves[i] = hermite(0, stepWeights[i], leaving[i], arriving[i])
		curves[i].d = quarticWeights[i]
	}
	return curves
}()

// dormandPrince takes a step of the 5(4) pair of Dormand and Prince (1980). Each stage is one fused loop
// with constant weights, because for small models these sums cost as much as the derivative.
func (s *Solver) dormandPrince() {
	if vector.AVX2 && len(s.from) >= manyComponents {
		s.dormandPrinceWide()
		return
	}
	f := s.problem.Derivative
	t := s.start
	h := s.width
	n := len(s.from)
	y := s.from
	z := s.stage[:n]
	to := s.to[:n]
	k1 := s.k[0][:n]
	k2 := s.k[1][:n]
	k3 := s.k[2][:n]
	k4 := s.k[3][:n]
	k5 := s.k[4][:n]
	k6 := s.k[5][:n]
	active := y[:s.active:n]
	for i, v := range active {
		z[i] = v + h*(1.0/5*k1[i])
	}
	f(t+h/5, z, k2)
	for i, v := range active {
		z[i] = v + h*(3.0/40*k1[i]+9.0/40*k2[i])
	}
	f(t+h*3/10, z, k3)
	for i, v := range active {
		z[i] = v + h*(44.0/45*k1[i]-56.0/15*k2[i]+32.0/9*k3[i])
	}
	f(t+h*4/5, z, k4)
	for i, v := range active {
		z[i] = v + h*(19372.0/6561*k1[i]-25360.0/2187*k2[i]+64448.0/6561*k3[i]-212.0/729*k4[i])
	}
	f(t+h*8/9, z, k5)
	for i, v := range active {
		z[i] = v + h*(9017.0/3168*k1[i]-355.0/33*k2[i]+46732.0/5247*k3[i]+49.0/176*k4[i]-5103.0/18656*k5[i])
	}
	f(t+h, z, k6)
	for i, v := range y {
		to[i] = v + h*(35.0/384*k1[i]+500.0/1113*k3[i]+125.0/192*k4[i]-2187.0/6784*k5[i]+11.0/84*k6[i])
	}
	f(t+h, to, s.k[6])
}

// localError returns the largest estimated error of the step, in units of the tolerance. A mean over
// components would let one place among thousands go wrong unseen.
func (s *Solver) localError() (largest float64) {
	n := s.problem.Controlled
	k1 := s.k[0][:n]
	k3 := s.k[2][:n]
	k4 := s.k[3][:n]
	k5 := s.k[4][:n]
	k6 := s.k[5][:n]
	k7 := s.k[6][:n]
	to := s.to[:n]
	for i, v := range s.from[:n] {
		e := math.Abs(71.0/57600*k1[i] - 71.0/16695*k3[i] + 71.0/1920*k4[i] - 17253.0/339200*k5[i] +
			22.0/525*k6[i] - 1.0/40*k7[i])
		tolerance := s.options.AbsTol + s.options.RelTol*(math.Abs(v)+math.Abs(to[i]))/2
		if !(e <= largest*tolerance) {
			largest = e / tolerance
			s.worst = i
			if math.IsNaN(largest) {
				return math.Inf(1)
			}
		}
	}
	return largest * s.width
}

// quartic sets the term that raises the cubic through a step's ends to Shampine's (1986) dense output.
func (s *Solver) quartic(d []float64) {
	n := len(d)
	k1 := s.k[0][:n]
	k3 := s.k[2][:n]
	k4 := s.k[3][:n]
	k5 := s.k[4][:n]
	k6 := s.k[5][:n]
	k7 := s.k[6][:n]
	w := quarticWeights
	for i := range d {
		d[i] = s.width * (w[0]*k1[i] + w[2]*k3[i] + w[3]*k4[i] + w[4]*k5[i] + w[5]*k6[i] + w[6]*k7[i])
	}
}

// adaptiveStep tries steps towards stop until one meets the tolerance, and returns its end. With the error err in units
// of the tolerance, a step h is followed by 0.9 h err^(-1/5), which is held between h/10 and 10 h.
func (s *Solver) adaptiveStep(stop float64) (float64, error) {
	if s.proposed == 0 {
		s.proposed = s.firstStep()
	}
	for growth := 10.0; ; growth = 1 {
		if s.options.Step > 0 {
			s.proposed = min(s.proposed, s.options.Step)
		}
		end := stop
		// Equal steps up to a stop leave no sliver before it.
		if steps := math.Ceil((stop - s.start) / s.proposed); steps > 1 {
			end = s.start + (stop-s.start)/steps
		}
		planned := end
		end, converged := s.tryUpToBreak(end)
		excess := math.Inf(1)
		if converged {
			excess = s.localError()
		}
		// Two stops may bracket a jump of the derivative. No shorter step would cross it better.
		if end == stop && s.width < instant && !math.IsInf(excess, 1) {
			return end, nil
		}
		best := s.width * max(0.9*math.Exp(-0.2*math.Log(excess)), 0.1)
		if excess <= 1 {
			if end == planned && end < stop || best < s.proposed && s.width > s.proposed/2 {
				s.proposed = min(best, growth*s.proposed)
			} else {
				// A step cut short says little about longer ones.
				s.proposed = max(s.proposed, min(best, growth*s.width))
			}
			return end, s.checkProgress()
		}
		s.proposed = best
		if err := s.checkProgress(); err != nil {
			return 0, err
		}
	}
}

// checkProgress fails once steps are lost in the rounding of time, as they are at a singularity.
func (s *Solver) checkProgress() error {
	if s.proposed > 1e-14*max(s.start, 1e-6) {
		return nil
	}
	return s.fail(Exploded)
}

// firstStep guesses a step from the time in which the fastest component changes by its own size.
// Components that start from zero have no size yet, so they are left to the error control.
func (s *Solver) firstStep() float64 {
	span := 10.0
	for i, v := range s.from[:s.problem.Controlled] {
		if size, speed := math.Abs(v), math.Abs(s.k[0][i]); size > s.options.AbsTol && speed*span > size {
			span = size / speed
		}
	}
	return max(span*math.Pow(s.options.RelTol, 0.2), 1e-6)
}
