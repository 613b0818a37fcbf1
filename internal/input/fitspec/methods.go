package fitspec

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// Method is a value of the key method.
type Method string

// The methods. The first two are least squares.
const (
	LevenbergMarquardt Method = "levenberg-marquardt"
	GaussNewton        Method = "gauss-newton"
	ABC                Method = "abc"
)

// Stochastic tells the methods that fit the stochastic engine from those that fit the equations.
func (m Method) Stochastic() bool { return m == ABC }

// The keys that a fit file adds to a scenario's.
var (
	commonKeys       = []string{"method", "data", "observe", "estimate", "forecast"}
	leastSquaresKeys = []string{"report", "periods", "stages", "what_if", "weights", "likelihood", "dispersion", "tikhonov", "starts", "iterations"}
	abcKeys          = []string{reportingKey, delayKey, "window", "scale", "particles", "simulations", "generations", "acceptance", "tolerance"}
)

func (m Method) keys() []string {
	if m == ABC {
		return slices.Concat(commonKeys, abcKeys)
	}
	return slices.Concat(commonKeys, leastSquaresKeys)
}

func readMethod(tree *yamlfile.Node) (Method, error) {
	const either = "least-squares"
	method, err := choice(tree.Get("method"), "method", either, either, string(LevenbergMarquardt), string(GaussNewton), string(ABC))
	if method == either {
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
	return nil
}

// require refuses a file that lacks a key. A misspelling is the likeliest cause, so it looks for one.
func (f *Fit) require(key, cause, remedy string) error {
	if f.tree.Get(key) != nil {
		return nil
	}
	others := keysOf(f.tree.Without(key, "days").Without(f.Method.keys()...))
	if slip, found := fault.Nearest(key, others); found && f.tree.Get(slip) != nil {
		return f.tree.Get(slip).Fault(fmt.Sprintf("unknown key %q", slip), fault.Suggest(slip, []string{key}))
	}
	return fault.New(cause, remedy)
}
