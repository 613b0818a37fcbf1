package calibrate

import (
	"math/rand/v2"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

func TestAnIntervalTakesInAnotherMinimumThatFitsAsWell(t *testing.T) {
	p := sirProblem("I")
	noise := rand.New(rand.NewPCG(1, 2))
	for day := range p.Observations[0].Values {
		p.Observations[0].Values[day] += 50 * noise.NormFloat64()
	}
	// The true rate of 0.4 comes from x = 0.3 and from x = 0.7 alike.
	p.Scenario.Model = testenv.Must(metapop.ParseModel("mirrored.yaml", []byte(`
compartments: [S, I, R]
infected: [I]
parameters: {x: 0.6}
transitions:
  - {from: S, to: I, rate: 10 * (x - 0.5)^2 * I / N}
  - {from: I, to: R, rate: 0.1}
`)))
	p.Scenario.Parameters = nil
	p.Unknowns = []Unknown{{Name: "x", Low: 0.25, High: 0.75}}
	x := testenv.Must(Fit(t.Context(), p, FitOptions{Starts: 20})).Estimates[0]
	testenv.Near(t, "the lower end", x.Low, 0.3, 0.005)
	testenv.Near(t, "the upper end", x.High, 0.7, 0.005)
}
