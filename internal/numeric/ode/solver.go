package ode

import (
	"context"
	"math"
	"slices"
)

const (
	// instant is the distance below which two times count as one.
	instant = 1e-9
	// stiffLimit is the number of adaptive steps within one unit of time that marks a stiff problem.
	stiffLimit = 20_000
	// longestPast is the limit on the polynomials remembered by a delay equation: about 1 GB.
	longestPast = 25_000_000
)

// Solver integrates one problem after another, in the same storage. The zero value is ready for Start.
// It belongs to one goroutine.
type Solver struct {
	// T and Y are the time reached and the state there. Call Restart after changing Y.
	T float64
	Y []float64
	// Steps counts the steps tried since Start, and Events those that a switch has cut short.
	Steps, Events int

	problem Problem
	options Options
	active  int // the components that Derivative reads

	// The latest step runs from start over width. An event may have cut it short at T.
	start, width float64
	from, to     []float64
	k            [7][]float64 // stages: k[0] is the slope at the step's start, and k[6] at its end
	stage, probe []float64
	storage      []float64
	curve        curve

	stale    bool    // k[6] is not the slope at T
	proposed float64 // the next adaptive step
	origin   float64 // fixed steps count from here, so that rounding does not add up
	taken    int
	worst    int // the component with the largest error
	// recent holds a time within about one unit before T, and the steps tried until then.
	recent struct {
		since float64
		steps int
	}

	past   past
	newton newton
}

// Start sets the problem, with the state y at time 0.
func (s *Solver) Start(problem Problem, options Options, y []float64) {
	n := len(y)
	s.problem = problem
	s.options = options
	s.active = n - problem.Integrals
	if problem.Controlled == 0 {
		s.problem.Controlled = n
	}
	s.storage = partition(s.storage, n, &s.Y, &s.from, &s.to, &s.stage, &s.probe, &s.curve.b, &s.curve.c, &s.curve.d,
		&s.k[0], &s.k[1], &s.k[2], &s.k[3], &s.k[4], &s.k[5], &s.k[6])
	copy(s.Y, y)
	s.T = 0
	s.Steps = 0
	s.Events = 0
	s.proposed = 0
	s.worst = 0
	s.recent.since = 0
	s.recent.steps = 0
	s.past.reset()
	s.Restart()
}

// partition points each vector at n zeros, in storage if that is large enough, and returns the storage.
func partition(storage []float64, n int, vectors ...*[]float64) []float64 {
	storage = slices.Grow(storage[:0], n*len(vectors))[:n*len(vectors)]
	clear(storage)
	for i, vector := range vectors {
		*vector = storage[i*n : (i+1)*n : (i+1)*n]
	}
	return storage
}

// Restart tells the solver that the equations or Y have changed at T.
func (s *Solver) Restart() {
	s.stale = true
	s.origin = s.T
	s.taken = 0
	if s.problem.Delay != nil {
		s.past.mark(s.T, s.jumpOrder())
	}
}

// Advance integrates up to a time, and lands on it. After each step it calls visit, unless that is nil.
func (s *Solver) Advance(ctx context.Context, until float64, visit func()) error {
	for s.T < until {
		if err := s.checkLimits(ctx); err != nil {
			return err
		}
		s.begin()
		step := s.fixedStep
		if s.options.Method == DormandPrince {
			step = s.adaptiveStep
		}
		stop := until
		if s.problem.NextStop != nil {
			stop = min(stop, s.problem.NextStop(s.T))
		}
		end, err := step(s.nextBreak(stop))
		if err != nil {
			return err
		}
		s.finish(end)
		if visit != nil {
			visit()
		}
	}
	return nil
}

// checkLimits fails where the steps are too many, for one unit of time or in all.
func (s *Solver) checkLimits(ctx context.Context) error {
	if s.T > s.recent.since+1 {
		s.recent.since = s.T
		s.recent.steps = s.Steps
	}
	allowed := float64(stiffLimit)
	if s.options.Step > 0 {
		allowed += 1 / s.options.Step
	}
	switch {
	case float64(s.Steps-s.recent.steps) > allowed:
		return s.fail(Stiff)
	case s.options.MaxSteps > 0 && s.Steps >= s.options.MaxSteps, s.past.full(s.problem.Delay):
		return s.fail(Exhausted)
	}
	return ctx.Err()
}

func (s *Solver) fail(cause Cause) error { return &Failure{cause, s.T, s.worst} }

// begin opens a step at T. The slope there is that of the last step's end, unless something changed.
func (s *Solver) begin() {
	s.start = s.T
	s.past.trial = false
	copy(s.from, s.Y)
	s.k[0], s.k[6] = s.k[6], s.k[0]
	if s.stale {
		s.past.side = instant
		if s.problem.Switches != nil {
			s.problem.Switches.Settle(s.T, s.from)
		}
		s.problem.Derivative(s.T, s.from, s.k[0])
		s.stale = false
	}
	s.past.side = -instant
}

// try computes the step to end. It reports false if an iteration in it did not converge.
func (s *Solver) try(end float64) bool {
	s.Steps++
	s.width = end - s.start
	s.past.trial = false
	s.past.overlap = false
	return s.scheme() && (!s.past.overlap || s.iterate())
}

// scheme applies the method once, which sets to and the stages.
func (s *Solver) scheme() bool {
	s.curve.ready = false
	switch s.options.Method {
	case DormandPrince:
		s.dormandPrince()
	case Euler:
		s.euler()
	case RK4:
		s.rk4()
	default:
		return s.implicit()
	}
	return true
}

// finish accepts the step to end, or to the first event in it.
func (s *Solver) finish(end float64) {
	if s.problem.Delay != nil {
		s.past.trial = true
		s.remember()
	}
	if at, found := s.firstEvent(end); found {
		s.Events++
		s.At(at, s.Y)
		s.T = at
		s.past.commit(at)
		s.Restart()
		return
	}
	copy(s.Y, s.to)
	s.T = end
	if s.problem.Delay != nil {
		s.propagate()
		s.past.commit(end)
	}
}

// distance returns the largest difference between two states, in units of the tolerance.
func (s *Solver) distance(a, b []float64, n int) (largest float64) {
	for i, value := range a[:n] {
		d := math.Abs(value-b[i]) / (s.options.AbsTol + s.options.RelTol*math.Abs(value))
		if !(d <= largest) {
			largest = d
			s.worst = i
			if math.IsNaN(d) {
				return math.Inf(1)
			}
		}
	}
	return largest
}

// finite reports whether all of y is finite. If not, it blames a component.
func (s *Solver) finite(y []float64) bool {
	i := slices.IndexFunc(y, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if i >= 0 {
		s.worst = i
	}
	return i < 0
}
