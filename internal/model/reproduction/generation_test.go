package reproduction_test

import (
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

func TestTheGenerationTimeOfSEIRIsTheSumOfTwoStays(t *testing.T) {
	sys := testenv.Must(compile.New(testenv.Must(metapop.Builtin("seir"))))
	weights := reproduction.GenerationTime(sys, testenv.Must(sys.Defaults()), 1e6, 60)
	const sigma, gamma = 1.0 / 3, 1.0 / 12
	later := func(days float64) float64 {
		return (sigma*math.Exp(-gamma*days) - gamma*math.Exp(-sigma*days)) / (sigma - gamma)
	}
	testenv.Near(t, "day 1", weights[0], 1-later(1.5), 1e-9)
	testenv.Near(t, "day 10", weights[9], later(9.5)-later(10.5), 1e-9)
}
