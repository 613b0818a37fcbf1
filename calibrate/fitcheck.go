package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/derivative"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// Limits on a fit, which bound its memory and time.
const (
	mostUnknowns = 1000
	mostStarts   = 100_000
	// mostDerivatives bounds the days times the curves times the unknowns.
	mostDerivatives = 50_000_000
)

func (o FitOptions) check() error {
	switch {
	case o.Likelihood < FitNormal || o.Likelihood > FitNegativeBinomial:
		return fault.New("unknown likelihood", "use the normal, Poisson or negative binomial one")
	case !(o.Tikhonov >= 0) || math.IsInf(o.Tikhonov, 0):
		return fault.New("tikhonov must be finite and not negative", "", fault.Key("tikhonov"))
	case !(o.Dispersion >= 0) || math.IsInf(o.Dispersion, 0):
		return fault.New("dispersion must be finite and not negative", "", fault.Key("dispersion"))
	case o.Dispersion > 0 && o.Likelihood != FitNegativeBinomial:
		return fault.New("only the negative binomial likelihood has a dispersion", "choose it, or leave out dispersion", fault.Key("dispersion"))
	case o.Starts < 0 || o.Starts > mostStarts || o.Iterations < 0 || o.Workers < 0 || o.Draws < 0:
		return fault.New(fmt.Sprintf("starts, iterations, draws and workers cannot be negative, nor starts above %d", mostStarts), "")
	}
	return nil
}

func (f *fitter) check() error {
	switch {
	case f.Network == nil || f.Scenario == nil:
		return errors.New("a fit needs a network and a scenario")
	case len(f.Unknowns) == 0 || len(f.Unknowns) > mostUnknowns:
		return fault.New(fmt.Sprintf("there are %d unknowns", len(f.Unknowns)),
			fmt.Sprintf("estimate from 1 to %d; sharing a parameter between places or periods saves some", mostUnknowns), fault.Key("estimate"))
	case f.Forecast < 0 || f.Forecast > metapop.MaxDays-f.Scenario.Days:
		return fault.New(fmt.Sprintf("cannot forecast %d days", f.Forecast),
			fmt.Sprintf("give from 0 to %d", metapop.MaxDays-f.Scenario.Days))
	}
	f.whole = *f.Scenario
	f.whole.Days += f.Forecast
	if err := cmp.Or(f.options.check(), f.whole.Validate(len(f.Network.Places()), len(f.Network.Links()))); err != nil {
		return err
	}
	if err := f.checkObservations(f.Observations); err != nil {
		return err
	}
	for i := range f.Unknowns {
		if err := f.checkUnknown(i); err != nil {
			return fault.About(err, fault.Unknown(f.Unknowns[i].Name))
		}
	}
	return f.checkStages()
}

func (f *fitter) checkPlaces(what string, places []int) error {
	outside := func(p int) bool { return p < 0 || p >= len(f.Network.Places()) }
	if places != nil && len(places) == 0 || slices.ContainsFunc(places, outside) {
		return fault.New(what+" names no place, or one that the network lacks", "")
	}
	return nil
}

func (f *fitter) checkAges(what string, ages metapop.AgeSet) error {
	if !ages.All() && (f.Scenario.Ages == nil || slices.Max(slices.Collect(ages.Among(metapop.MaxAges))) >= f.Scenario.Ages.Count()) {
		return fault.New(what+" selects an age group that the scenario lacks", "")
	}
	return nil
}

func (f *fitter) checkUnknown(i int) error {
	u := f.Unknowns[i]
	model := f.Scenario.Model
	initial := model.HasState(u.Name)
	migration := f.isMigration(u.Name)
	clashes := func(other Unknown) bool {
		return other.Name == u.Name && (other.Contains(u.From) || u.Contains(other.From)) && overlap(other.Places, u.Places) &&
			shareAnAge(other.Ages, u.Ages)
	}
	switch {
	case !(u.Low < u.High) || math.IsInf(u.High-u.Low, 0):
		return fault.New(fmt.Sprintf("%s has the bounds %v and %v", u.Name, u.Low, u.High), "give two finite numbers, the lower first")
	case u.Start != nil && !(*u.Start >= u.Low && *u.Start <= u.High):
		return fault.New(fmt.Sprintf("%s starts at %v, outside its bounds", u.Name, *u.Start), "move the start or widen the bounds")
	case u.Low < 0 && (migration || slices.Contains(model.Compartments, u.Name)):
		return fault.New(u.Name+" cannot be negative", "raise its lower bound to 0")
	case u.From < 0 || u.From >= f.Scenario.Days || u.Until != 0 && u.Until <= u.From:
		return fault.New(fmt.Sprintf("a period of %s starts on day %d and holds no data", u.Name, u.From), "start it before the last day fitted")
	case (initial || migration) && u.Period != metapop.Period{}, migration && u.Places != nil:
		return fault.New(u.Name+" has one value, which cannot change by period or place in this way", "")
	case !u.Ages.All() && (migration || isVariable(model, u.Name)):
		return fault.New(u.Name+" belongs to a whole place, so it cannot select ages", "leave the ages out")
	case migration && (len(f.Scenario.Migration) == 0 || len(f.Network.Links()) == 0):
		return fault.New("migration is estimated, but nobody migrates", "give flows, and the compartments that move under migration")
	case slices.ContainsFunc(f.Unknowns[:i], clashes):
		return fault.New(u.Name+" is estimated twice for the same days and places", "keep one")
	case !initial && !migration && !model.HasParameter(u.Name) && (u.Name == "N" || u.Name == "t" || !f.observed(u.Name)):
		names := slices.Clone(model.Compartments)
		for _, p := range slices.Concat(model.Parameters, model.Equations) {
			names = append(names, p.Name)
		}
		return fault.New(fmt.Sprintf("the model has no parameter or compartment %q to estimate", u.Name), fault.Suggest(u.Name, names))
	}
	return cmp.Or(f.checkPlaces(u.Name, u.Places), f.checkAges(u.Name, u.Ages))
}

func isVariable(model *metapop.Model, name string) bool {
	return model.HasState(name) && !slices.Contains(model.Compartments, name)
}

func (f *fitter) isMigration(name string) bool {
	return name == derivative.Migration && !f.Scenario.Model.HasParameter(name)
}

// overlap reports whether two sets of places, of which nil means all, share one.
func overlap(a, b []int) bool {
	return a == nil || b == nil || slices.ContainsFunc(a, func(p int) bool { return slices.Contains(b, p) })
}

func shareAnAge(a, b metapop.AgeSet) bool {
	return slices.ContainsFunc(slices.Collect(a.Among(metapop.MaxAges)), b.Has)
}

// namesIn returns the names that an expression uses, or none if it cannot be read.
func namesIn(expression string) []string {
	node, err := expr.Parse(expression)
	if err != nil {
		return nil
	}
	return node.Names()
}

func (f *fitter) observed(name string) bool {
	return slices.ContainsFunc(f.Observations, func(o Observation) bool { return slices.Contains(namesIn(o.Expression), name) })
}

func (f *fitter) checkObservations(observations []Observation) error {
	for _, o := range observations {
		if _, err := expr.Parse(o.Expression); err != nil {
			return err
		}
		if o.Weights != nil && len(o.Weights) != len(o.Values) {
			return fault.New(fmt.Sprintf("%s has %d values and %d weights", o.Expression, len(o.Values), len(o.Weights)), "")
		}
		if err := o.Reporting.check(); err != nil {
			return fault.About(err, fault.Observation(o.Expression))
		}
		for day, value := range o.Values {
			where := fmt.Sprintf("%s on day %d", o.Expression, day)
			switch weight := o.weight(day); {
			case math.IsNaN(value):
			case math.IsInf(value, 0) || !(weight >= 0) || math.IsInf(weight, 0):
				return fault.New(fmt.Sprintf("%s has the value %v and the weight %v", where, value, weight), "both must be finite, and the weight not negative",
					fault.Observation(o.Expression))
			case value < 0 && f.options.Likelihood != FitNormal && day <= f.Scenario.Days:
				return fault.New(fmt.Sprintf("%s is %v, which is no count", where, value), "correct it, or use the normal likelihood", fault.Observation(o.Expression))
			}
		}
		if err := cmp.Or(f.checkPlaces(o.Expression, o.Places), f.checkAges(o.Expression, o.Ages)); err != nil {
			return err
		}
	}
	if points := len(f.rows(observations, f.Scenario.Days)); points <= len(f.Unknowns) {
		return fault.New(fmt.Sprintf("%d values cannot determine %d unknowns", points, len(f.Unknowns)), "fit more days, or estimate less", fault.Key("estimate"))
	}
	if curves := len(observations) + len(f.hidden()); curves*(f.whole.Days+1)*len(f.Unknowns) > mostDerivatives {
		return fault.New(fmt.Sprintf("%d curves of %d days with %d unknowns are past the limit of %d derivatives",
			curves, f.whole.Days+1, len(f.Unknowns), mostDerivatives), "fit fewer days or places", fault.Key("estimate"))
	}
	return nil
}

func (f *fitter) checkStages() error {
	var names, staged []string
	for _, u := range f.Unknowns {
		names = append(names, u.Name)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if f.Stages == nil {
		f.Stages = []Stage{{Unknowns: names}}
	}
	for i, stage := range f.Stages {
		if len(stage.Unknowns) == 0 {
			return fault.New(fmt.Sprintf("stage %d estimates nothing", i+1), "name its unknowns", fault.Stage(i))
		}
		for _, name := range stage.Unknowns {
			if !slices.Contains(names, name) {
				return fault.New(fmt.Sprintf("stage %d names %q, which is no unknown", i+1, name), fault.Suggest(name, names), fault.Stage(i))
			}
		}
		if stage.Observations != nil {
			if err := f.checkObservations(stage.Observations); err != nil {
				return fault.About(err, fault.Stage(i))
			}
		}
		staged = append(staged, stage.Unknowns...)
	}
	for _, name := range names {
		if !slices.Contains(staged, name) {
			return fault.New(fmt.Sprintf("no stage estimates %s", name), "add it to one", fault.Unknown(name))
		}
	}
	return nil
}
