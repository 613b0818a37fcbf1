package fitspec

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// Method is a value of the key method.
type Method string

// The methods. The first two are least squares.
const (
	LevenbergMarquardt Method = "levenberg-marquardt"
	GaussNewton        Method = "gauss-newton"
	ABC                Method = "abc"
	Ensemble           Method = "ensemble"
)

const leastSquares = "least-squares"

var methodNames = []string{leastSquares, string(LevenbergMarquardt), string(GaussNewton), string(ABC), string(Ensemble)}

// Stochastic tells the methods that fit the stochastic engine from those that fit the equations.
func (m Method) Stochastic() bool { return m == ABC || m == Ensemble }

// String names the method in a message.
func (m Method) String() string {
	if m.Stochastic() {
		return "method: " + string(m)
	}
	return "least squares"
}

var commonKeys = slices.Concat(schema.Keys{
	schema.Optional("method", schema.Choice(methodNames...), "How to fit. Default: least-squares."),
	schema.Required("estimate", schema.MapOf(schema.Either(boundsType, scenario.VariedType(priorKeys))), "The unknowns, each with its bounds or its prior."),
	schema.Optional("forecast", schema.Int, "The days to run on past the data. Default: 0."),
	schema.Optional("likelihood", schema.Choice(normal, poisson, negativeBinomial), "The noise of the reports."),
	schema.Optional("dispersion", schema.Number, "d in the negative binomial's variance, mean + d × mean². Default: estimated."),
}, scenario.ReportingKeys)

// Keys returns those that a fit file of any method adds to a scenario's.
func Keys() schema.Keys {
	return slices.Concat(commonKeys, leastSquaresKeys, abcKeys, ensembleKeys, schema.Keys{windowKey})
}

func (m Method) keys() schema.Keys {
	switch m {
	case ABC:
		return slices.Concat(commonKeys, abcKeys, schema.Keys{windowKey})
	case Ensemble:
		return slices.Concat(commonKeys, ensembleKeys, schema.Keys{windowKey})
	}
	return slices.Concat(commonKeys, leastSquaresKeys)
}

func readMethod(tree *yamlfile.Node) (Method, error) {
	method, err := choice(tree.Get("method"), "method", leastSquares, methodNames...)
	if method == leastSquares {
		return LevenbergMarquardt, err
	}
	return Method(method), err
}

// checkKeys checks what must hold before the data and the scenario can be read.
func (f *Fit) checkKeys() error {
	for _, key := range []string{"estimate", "observe", "data"} {
		cause := "a fit file needs the keys data, observe and estimate, and this has no " + key
		if err := f.require(key, cause, `"pendolo init fit" writes one to start from`); err != nil {
			return err
		}
	}
	for _, other := range []Method{LevenbergMarquardt, Ensemble, ABC} {
		if err := f.refuseKeys(f.tree, f.Method.keys(), other.keys(), other.String()); err != nil {
			return err
		}
	}
	if f.Method.Stochastic() {
		if err := f.require("start", `the key "start" is missing`, "give the date of day 0, shortly before the data"); err != nil {
			return err
		}
	}
	if days := f.tree.Get("days"); days != nil {
		return days.Fault("a fit lasts as long as its data", "give the last date as to under data, and the days beyond it as forecast")
	}
	if draw := f.tree.Get("draw"); draw != nil {
		return draw.Fault("a fit draws no values", "move them under estimate, or fix them under parameters")
	}
	if shift := f.tree.Get("shift"); shift != nil {
		return shift.Fault("a fit takes its dates as they were", "shift the fitted scenario instead")
	}
	return nil
}

// refuseKeys refuses those keys of a map that another method takes, and the file's does not.
func (f *Fit) refuseKeys(node *yamlfile.Node, own, others schema.Keys, otherMethod string) error {
	for _, key := range others.Names() {
		if value := node.Get(key); value != nil && !slices.Contains(own.Names(), key) {
			return value.Fault(fmt.Sprintf("%s cannot use the key %q", f.Method, key), "remove it, or fit by "+otherMethod)
		}
	}
	return nil
}

// require refuses a file that lacks a key. A misspelling is the likeliest cause, so it looks for one.
func (f *Fit) require(key, cause, remedy string) error {
	if f.tree.Get(key) != nil {
		return nil
	}
	others := keysOf(f.tree.Without(slices.Concat(Keys(), scenario.Keys()).Names()...))
	if slip, found := fault.Nearest(key, others); found && f.tree.Get(slip) != nil {
		return f.tree.Get(slip).Fault(fmt.Sprintf("unknown key %q", slip), fault.Suggest(slip, []string{key}))
	}
	return fault.New(cause, remedy)
}
