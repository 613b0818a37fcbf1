package fitspec

import (
	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// The values of the key method.
const (
	LevenbergMarquardt = "levenberg-marquardt"
	GaussNewton        = "gauss-newton"
	ABC                = "abc"
)

// Method returns the method that a fit file asks for.
func Method(tree *yamlfile.Node) (string, error) {
	const either = "least-squares"
	method, err := choice(tree.Get("method"), "method", either, either, LevenbergMarquardt, GaussNewton, ABC)
	if method == either {
		method = LevenbergMarquardt
	}
	return method, err
}

var likelihoods = map[string]calibrate.FitLikelihood{
	"normal": calibrate.FitNormal, "poisson": calibrate.FitPoisson, "negative-binomial": calibrate.FitNegativeBinomial,
}

func (f *Fit) readOptions() error {
	fields := f.tree.Fields(keysOf(f.tree)...)
	o := &f.Options
	var err error
	f.Method, err = Method(f.tree)
	fields.Check(err)
	f.Likelihood, err = choice(f.tree.Get("likelihood"), "likelihood", "normal", "normal", "poisson", "negative-binomial")
	fields.Check(err)
	f.Weights, err = choice(f.tree.Get("weights"), "kind of weights", "equal", "equal", "series", "relative")
	fields.Check(err)
	o.GaussNewton = f.Method == GaussNewton
	o.Likelihood = likelihoods[f.Likelihood]
	o.Seed = f.Scenario.Seed
	o.Workers = f.Scenario.Workers
	if o.Likelihood != calibrate.FitNormal && f.Weights != "equal" {
		fields.Check(f.tree.Get("weights").Fault("a likelihood for counts already weighs each value by its variance", "leave out weights or likelihood"))
	}

	fields.Check(ReadCount(f.tree, "starts", 1, 100_000, &o.Starts))
	fields.Check(ReadCount(f.tree, "iterations", 1, 1_000_000, &o.Iterations))
	amount := func(key string, target *float64) {
		if node := f.tree.Get(key); node != nil {
			*target, err = node.Number()
			fields.Check(err)
			f.blame(node, key)
		}
	}
	amount("tikhonov", &o.Tikhonov)
	amount("dispersion", &o.Dispersion)
	return fields.Err()
}
