package scenario

import (
	"strings"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// SolverKeys are the keys under solver. Flags of the same names override them.
var SolverKeys = schema.Keys{
	schema.Optional("method", schema.TextSuchAs("dopri5", "euler", "rk4", "midpoint", "trapezoid"), "The method. Default: dopri5, which chooses its own steps."),
	schema.Optional("step", schema.Number, "The step in days."),
	schema.Optional("rtol", schema.Number, "The relative tolerance of an adaptive method."),
	schema.Optional("atol", schema.Number, "The absolute tolerance of an adaptive method, in people."),
}

var solverKey = schema.Optional("solver", schema.Object(SolverKeys), "How the scenario is solved as equations.")

// ReadSolver lays the keys of a node over Solver. It checks each value as it is read, so that a refusal has
// that value's position.
func (s *Scenario) ReadSolver(node *yamlfile.Node) error {
	f := node.Object(SolverKeys)
	numbers := map[string]*float64{"step": &s.Solver.Step, "rtol": &s.Solver.RelTol, "atol": &s.Solver.AbsTol}
	for _, key := range SolverKeys.Names() {
		value := f.Get(key)
		if value == nil {
			continue
		}
		if key == "method" {
			var method string
			f.Text(key, &method)
			s.Solver.Method = deterministic.Method(strings.ToLower(method))
		} else {
			f.Number(key, numbers[key])
			if *numbers[key] == 0 {
				f.Check(value.Fault(key+" is 0", "give a number above 0, or leave it out"))
			}
		}
		_, err := deterministic.NewSolver(s.Network, s.Solver)
		f.Check(value.Locate(err))
	}
	return f.Err()
}
