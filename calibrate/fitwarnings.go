package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// persistent is the correlation of neighbouring errors above which a fit misses the shape of the data.
const persistent = 0.8

func (f *fitter) warnings(r *FitResult) (warnings []string) {
	add := func(format string, names []string) {
		if len(names) > 0 {
			warnings = append(warnings, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	add("the data do not determine %s: very different values fit about as well; fix some from other sources, or observe more",
		f.tally(func(i int) bool { return !r.Estimates[i].Determined }))
	add("the data do not determine the number of people in %s, which nothing observes", curveNames(r.Hidden, func(c Curve) bool {
		last := c.Band[f.Scenario.Days]
		return last.High-last.Low > max(1, math.Abs(last.Estimate))
	}))
	add("the estimate of %s ends on a bound other than zero; widen it unless it is a real limit", f.tally(func(i int) bool {
		return f.values[i] != 0 && (f.values[i] == f.Unknowns[i].Low || f.values[i] == f.Unknowns[i].High)
	}))
	add("the residuals of %s run in long swings: the intervals allow for that roughly, but AIC overstates every difference",
		curveNames(r.Curves, func(c Curve) bool { return c.Correlation > persistent }))
	if f.unfinished {
		warnings = append(warnings, fmt.Sprintf("the fit was still improving after %d iterations; raise iterations to go on", f.options.Iterations))
	}
	return warnings
}

// tally names the unknowns that meet a condition, with their number where only some of a name do.
func (f *fitter) tally(condition func(i int) bool) []string {
	var names []string
	all := map[string]int{}
	met := map[string]int{}
	for i, u := range f.Unknowns {
		all[u.Name]++
		if condition(i) {
			met[u.Name]++
			if met[u.Name] == 1 {
				names = append(names, u.Name)
			}
		}
	}
	for i, name := range names {
		if f.Scenario.Model.HasState(name) {
			names[i] += "(0)"
		}
		if met[name] < all[name] {
			names[i] += fmt.Sprintf(" (%d of %d values)", met[name], all[name])
		}
	}
	return names
}

func curveNames(curves []Curve, condition func(Curve) bool) (names []string) {
	for _, c := range curves {
		if condition(c) && !slices.Contains(names, c.Expression) {
			names = append(names, c.Expression)
		}
	}
	return names
}
