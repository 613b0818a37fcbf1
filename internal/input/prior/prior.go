// Package prior reads the distributions that scenario and fit files give for uncertain values.
//
// A distribution is written [low, high], which is uniform, or as a map:
//
//	{distribution: lognormal, mean: 3, sd: 0.5, high: 5}
package prior

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// Keys are those of a distribution's map.
var Keys = schema.Keys{
	schema.Optional("distribution", schema.Choice(families...), "The family. Default: uniform."),
	schema.Optional("low", schema.Number, "The lowest value. For a day it may be a date."),
	schema.Optional("high", schema.Number, "The highest value. For a day it may be a date."),
	schema.Optional("mean", schema.Number, "The mean, before low and high cut the distribution off."),
	schema.Optional("sd", schema.Number, "The standard deviation, before low and high cut the distribution off."),
}

// Type is that of a distribution whose map has the given keys: [Keys], and perhaps more.
func Type(keys schema.Keys) schema.Type {
	return schema.Either(schema.ListOf(schema.Number), schema.Object(keys))
}

var families = []string{"uniform", "loguniform", "normal", "lognormal", "gamma", "beta"}

// Domain is the values that a quantity can take.
type Domain struct {
	// Low and High cut off every distribution. A bound that the user gives must lie between them.
	Low, High float64
	// Whole rounds the values, giving each bound its full share.
	Whole bool
	// Read reads a bound or a mean.
	Read func(*yamlfile.Node) (float64, error)
}

// Numbers is the domain of all numbers between two limits.
func Numbers(low, high float64) Domain {
	return Domain{Low: low, High: high, Read: (*yamlfile.Node).Number}
}

// Distribution is a family's distribution, cut off at two bounds.
type Distribution struct {
	family    family
	low, high float64
	whole     bool
	// below and within are the family's probabilities below the low bound and between the two.
	below, within float64
}

type family interface {
	CDF(x float64) float64
	Quantile(p float64) float64
}

// Quantile is the inverse of the distribution function, for 0 < p < 1.
func (d Distribution) Quantile(p float64) float64 {
	value := d.family.Quantile(min(max(d.below+p*d.within, 1e-300), 1-1e-16))
	if d.whole {
		value = math.Floor(value + 0.5)
	}
	return min(max(value, d.low), d.high)
}

// ChanceOf returns the chance of a whole number, in a distribution whose values are rounded.
func (d Distribution) ChanceOf(value float64) float64 {
	if value < d.low || value > d.high {
		return 0
	}
	return (d.probabilityBelow(value+0.5) - d.probabilityBelow(value-0.5)) / d.within
}

// Expand returns a distribution as a map, whichever way it is written.
func Expand(node *yamlfile.Node) (*yamlfile.Node, error) {
	switch {
	case node.Kind == yamlfile.KindMap:
		return node, nil
	case len(node.Items) != 2:
		return nil, node.Fault("this is no distribution", "write [low, high], or such as {distribution: lognormal, mean: 3, sd: 0.5}")
	}
	expanded := yamlfile.Map().With("low", node.Items[0]).With("high", node.Items[1])
	expanded.Position = node.Position
	return expanded, nil
}

// Read reads the [Keys] of a map.
func Read(f *yamlfile.Fields, domain Domain) (Distribution, error) {
	d := Distribution{low: domain.Low, high: domain.High, whole: domain.Whole}
	name := "uniform"
	mean := 0.0
	sd := 0.0
	f.Text("distribution", &name)
	f.Number("sd", &sd)
	f.Check(cmp.Or(domain.read(f.Get("low"), &d.low), domain.read(f.Get("high"), &d.high), domain.read(f.Get("mean"), &mean)))
	if !(d.low < d.high) {
		f.Check(fault.New("the low bound is not below the high one", "give the lower first, or fix the value instead"))
	}
	low, high := d.low, d.high
	if d.whole {
		low, high = low-0.5, high+0.5
	}
	var err error
	switch name = strings.ReplaceAll(strings.ToLower(name), "-", ""); name {
	case "uniform", "loguniform":
		if f.Get("mean") != nil || f.Get("sd") != nil {
			f.Check(fault.New("a "+name+" distribution has no mean or sd to give", "name another distribution, such as normal, or give low and high alone"))
		}
		f.Require("low", "high")
		d.family, err = byBounds(name, low, high)
	case "normal", "lognormal", "gamma", "beta":
		f.Require("mean", "sd")
		d.family, err = byMoments(name, mean, sd)
	default:
		err = fault.New(fmt.Sprintf("unknown distribution %q", name), fault.Suggest(name, families))
	}
	f.Check(err)
	if f.Err() != nil {
		return d, f.Err()
	}
	d.below = d.probabilityBelow(low)
	d.within = d.probabilityBelow(high) - d.below
	if !(d.within > 1e-6) {
		f.Check(fault.New("the distribution lies almost wholly outside its bounds", "check the mean, or widen the bounds"))
	}
	return d, f.Err()
}

func (d Domain) read(node *yamlfile.Node, target *float64) (err error) {
	if node == nil {
		return nil
	}
	if *target, err = d.Read(node); err != nil {
		return err
	}
	return node.Locate(d.Check(*target))
}

// Check refuses a value that lies outside the domain.
func (d Domain) Check(value float64) error {
	if value >= d.Low && value <= d.High {
		return nil
	}
	if d.Whole {
		return fault.New(fmt.Sprintf("day %.10g is out of range", value), fmt.Sprintf("keep to the days %g to %g", d.Low, d.High))
	}
	return fault.New(fmt.Sprintf("%.10g is out of range", value), fmt.Sprintf("keep between %g and %g", d.Low, d.High))
}

// probabilityBelow spares gonum the arguments for which its functions panic or give NaN.
func (d Distribution) probabilityBelow(x float64) float64 {
	switch _, normal := d.family.(distuv.Normal); {
	case math.IsInf(x, 1):
		return 1
	case math.IsInf(x, -1), !normal && x <= d.family.Quantile(0):
		return 0
	}
	return d.family.CDF(x)
}

func byBounds(name string, low, high float64) (family, error) {
	switch {
	case math.IsInf(high-low, 0):
		return nil, fault.New("the bounds are too far apart", "narrow them")
	case name == "uniform":
		return distuv.Uniform{Min: low, Max: high}, nil
	case low <= 0:
		return nil, fault.New("a loguniform distribution cannot reach down to 0", "give a low bound above 0")
	}
	return logUniform{distuv.Uniform{Min: math.Log(low), Max: math.Log(high)}}, nil
}

type logUniform struct{ logs distuv.Uniform }

func (u logUniform) CDF(x float64) float64      { return u.logs.CDF(math.Log(x)) }
func (u logUniform) Quantile(p float64) float64 { return math.Exp(u.logs.Quantile(p)) }

func byMoments(name string, mean, sd float64) (family, error) {
	refuse := func(remedy string) (family, error) {
		return nil, fault.New(fmt.Sprintf("a %s distribution cannot have mean %g and sd %g", name, mean, sd), remedy)
	}
	spread := sd / mean
	switch {
	case !(sd > 0 && sd < 1e100):
		return refuse("give an sd above 0")
	case name == "normal":
		return distuv.Normal{Mu: mean, Sigma: sd}, nil
	case !(spread >= 1e-3 && spread <= 10):
		return refuse("give a mean above 0, and an sd from 0.001 to 10 times that")
	case name == "lognormal":
		variance := math.Log1p(spread * spread)
		return distuv.LogNormal{Mu: math.Log(mean) - variance/2, Sigma: math.Sqrt(variance)}, nil
	case name == "gamma":
		return distuv.Gamma{Alpha: 1 / (spread * spread), Beta: 1 / (spread * sd)}, nil
	}
	size := mean*(1-mean)/(sd*sd) - 1
	if !(size > 0) {
		return refuse("give a mean below 1, and an sd below sqrt(mean * (1 - mean))")
	}
	return distuv.Beta{Alpha: mean * size, Beta: (1 - mean) * size}, nil
}
