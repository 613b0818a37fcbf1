package lsq

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/testenv"
)

// curve is a problem given by a function that returns residual i and its gradient.
type curve struct {
	rows int
	at   func(i int, x []float64) (float64, []float64)
}

func (c curve) Len() int { return c.rows }

func (c curve) Evaluate(x, residuals []float64, jacobian *mat.Dense) error {
	for i := range residuals {
		r, gradient := c.at(i, x)
		if math.IsNaN(r) {
			return errors.New("outside the domain")
		}
		residuals[i] = r
		if jacobian != nil {
			jacobian.SetRow(i, gradient)
		}
	}
	return nil
}

var (
	rosenbrock = curve{2, func(i int, x []float64) (float64, []float64) {
		if i == 0 {
			return 10 * (x[1] - x[0]*x[0]), []float64{-20 * x[0], 10}
		}
		return 1 - x[0], []float64{-1, 0}
	}}
	thorough = Options{Iterations: 200, Tolerance: 1e-12}
)

func square(n int, low, high float64) Box {
	return Box{slices.Repeat([]float64{low}, n), slices.Repeat([]float64{high}, n)}
}

func linear(a *mat.Dense, b []float64) curve {
	return curve{len(b), func(i int, x []float64) (float64, []float64) {
		return floats.Dot(a.RawRowView(i), x) - b[i], a.RawRowView(i)
	}}
}

func TestBothMethodsFindRosenbrocksMinimumInsideAndOnABound(t *testing.T) {
	for _, gaussNewton := range []bool{false, true} {
		options := thorough
		options.GaussNewton = gaussNewton
		for _, top := range []float64{2, 0.5} {
			end, err := Minimize(t.Context(), rosenbrock, square(2, -2, top), []float64{-1.2, 1}, options)
			want := []float64{min(top, 1), min(top*top, 1)}
			if err != nil || !end.Converged || !floats.EqualApprox(end.X, want, 1e-6) {
				t.Errorf("Gauss-Newton %v, top %v: got %+v, %v; want %v", gaussNewton, top, end, err, want)
			}
		}
	}
}

func TestBoundedLinearProblemsEndWhereNoFeasibleDirectionDescends(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		m := 1 + random.IntN(20)
		n := 1 + random.IntN(10)
		a := mat.NewDense(m, n, nil)
		b := make([]float64, m)
		a.Apply(func(int, int, float64) float64 { return 1 + random.NormFloat64() }, a)
		for i := range b {
			b[i] = 3 * random.NormFloat64()
		}
		p := linear(a, b)
		box := square(n, 0, 1)
		end, err := Minimize(t.Context(), p, box, box.Draw(random), thorough)
		residuals := make([]float64, m)
		if err := errors.Join(err, p.Evaluate(end.X, residuals, nil)); err != nil {
			t.Fatal(err)
		}
		for j, x := range end.X {
			slope := floats.Dot(mat.Col(nil, j, a), residuals)
			if x < 0 || x > 1 || x > 0 && slope > 1e-5 || x < 1 && slope < -1e-5 {
				t.Fatalf("unknown %d of %v has slope %v", j, end.X, slope)
			}
		}
	}
}

func TestTikhonovGivesTheRidgeEstimate(t *testing.T) {
	// (x - 3)^2 + 200 ((x - 1) / 10)^2 is least at 5/3.
	box := square(1, 0, 10)
	p := Tikhonov(linear(mat.NewDense(1, 1, []float64{1}), []float64{3}), box, []float64{1}, 200)
	if end, err := Minimize(t.Context(), p, box, []float64{9}, thorough); err != nil || !testenv.Within(end.X[0], 5.0/3, 1e-7) {
		t.Errorf("got %v, %v; want 5/3", end.X, err)
	}
}

func TestARaceFindsTheGlobalMinimumWhateverTheWorkers(t *testing.T) {
	// The frequency of a sine has many local minima, and this one cannot be evaluated above 9.
	wave := curve{30, func(i int, x []float64) (float64, []float64) {
		at := float64(i) / 5
		return math.Sin(x[0]*at) - math.Sin(4.2*at) + 0*math.Sqrt(9-x[0]), []float64{at * math.Cos(x[0]*at)}
	}}
	var results [][]Point
	for _, workers := range []int{1, 3} {
		s := Search{slices.Repeat([]Problem{wave}, workers), square(1, 1, 10), thorough}
		random := rand.New(rand.NewPCG(7, 0))
		var draws [][]float64
		for range 40 {
			draws = append(draws, s.Box.Draw(random))
		}
		starts, screenErr := s.Screen(t.Context(), draws, 12)
		ends, err := s.Race(t.Context(), starts)
		if err := errors.Join(screenErr, err); err != nil || !testenv.Within(ends[0].X[0], 4.2, 1e-8) {
			t.Fatalf("got %+v, %v", ends, err)
		}
		results = append(results, ends)
	}
	if !slices.EqualFunc(results[0], results[1], func(a, b Point) bool { return a.X[0] == b.X[0] }) {
		t.Errorf("one worker gives %v, three give %v", results[0], results[1])
	}
}

func assessLine(t *testing.T, a *mat.Dense, b, levels []float64) ([]float64, *Uncertainty) {
	t.Helper()
	m, n := a.Dims()
	p := linear(a, b)
	box := square(n, -1000, 1000)
	end, err := Minimize(t.Context(), p, box, make([]float64, n), thorough)
	residuals := make([]float64, m)
	rows := make([]int, m)
	for i := range rows {
		rows[i] = i
	}
	if err := errors.Join(err, p.Evaluate(end.X, residuals, nil)); err != nil {
		t.Fatal(err)
	}
	u, err := Assess(a, residuals, []Series{{rows, levels}}, box)
	if err != nil {
		t.Fatal(err)
	}
	return end.X, u
}

func TestIntervalsOfASlopeCoverUnderPlainGrowingAndCorrelatedErrors(t *testing.T) {
	const days, trials = 100, 600
	for _, truth := range []Noise{{1, 0, 0}, {0.01, 2, 0}, {1, 0, 0.8}, {1, 1, 0.6}} {
		random := rand.New(rand.NewPCG(3, 0))
		covered := 0
		a := mat.NewDense(days, 2, nil)
		b := make([]float64, days)
		levels := make([]float64, days)
		for range trials {
			e := random.NormFloat64()
			for i := range days {
				levels[i] = 1 + 2*float64(i)
				a.SetRow(i, []float64{1, float64(i)})
				b[i] = levels[i] + e*math.Sqrt(truth.Variance(levels[i]))
				e = truth.Correlation*e + math.Sqrt(1-truth.Correlation*truth.Correlation)*random.NormFloat64()
			}
			if x, u := assessLine(t, a, b, levels); math.Abs(x[1]-2) < u.Quantile*u.StandardError([]float64{0, 1}) {
				covered++
			}
		}
		share := float64(covered) / trials
		t.Logf("%+v: %.3f", truth, share)
		if share < 0.915 || share > 0.975 {
			t.Errorf("under %+v, 95%% intervals cover %.3f", truth, share)
		}
	}
}

func TestUnknownsThatOnlyActAsASumAreUncertainThoughTheSumIsNot(t *testing.T) {
	a := mat.NewDense(6, 2, slices.Repeat([]float64{1}, 12))
	_, u := assessLine(t, a, []float64{4, 6, 4, 6, 4, 6}, slices.Repeat([]float64{1}, 6))
	if got, want := u.StandardError([]float64{1, 1}), math.Sqrt(1.2/6); !testenv.Within(got, want, 1e-6) {
		t.Errorf("the sum has the standard error %v, want that of a mean, %v", got, want)
	}
	if got := u.StandardError([]float64{1, 0}); got < 500 || u.Rank != 1 {
		t.Errorf("a term has the standard error %v, and the rank is %d", got, u.Rank)
	}
}
