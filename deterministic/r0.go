package deterministic

import (
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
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
	r0, defined = reproduction.WithEveryoneIn(sys, values, 0)
	return r0, defined, nil
}

// HerdImmunity returns the share of people who must be immune for cases to decline: 1 - 1/r0, or 0 if
// they decline anyway.
func HerdImmunity(r0 float64) float64 { return max(1-1/r0, 0) }
