package fitspec

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/model/observe"
)

// An entry of observe fixes its reporting by these keys. At the top of a fit file they hold for each entry that lacks
// them, and so do the first two as names under estimate.
const (
	reportingKey = "reporting"
	delayKey     = "delay"
	weekdaysKey  = "weekdays"
)

// The values of the key likelihood.
const (
	normal           = "normal"
	poisson          = "poisson"
	negativeBinomial = "negative-binomial"
)

const (
	leastShare   = 1e-9
	longestDelay = 365
	// delayTail is the chance of the longest delays that a distribution is cut off before.
	delayTail = 1e-4
)

// readReporting reads how a source's quantity reaches the data, from its own keys or else from the file's.
func (f *Fit) readReporting(s *Source) error {
	s.Reporting = observe.Reporting{Share: 1, Period: 1}
	if s.Events {
		s.Reporting.Period = f.Data.Period
	}
	for _, key := range []string{reportingKey, delayKey} {
		if f.tree.Get(key) != nil && f.estimates(key) {
			return f.tree.Get("estimate").Get(key).Fault(key+" is both fixed and estimated", "keep one")
		}
	}
	return cmp.Or(f.readShare(s), f.readDelay(s), f.readWeekdays(s))
}

// reportingNode returns a source's value of a key, or else the file's.
func (f *Fit) reportingNode(s *Source, key string) *yamlfile.Node {
	return cmp.Or(s.node.Get(key), f.tree.Get(key))
}

// estimates reports whether a name under estimate is an unknown of the observations. A parameter of the model keeps its
// name.
func (f *Fit) estimates(name string) bool {
	return slices.Contains(keysOf(f.tree.Get("estimate")), name) && !f.Scenario.Model.HasParameter(name) && !f.Scenario.Model.HasState(name)
}

func (f *Fit) readShare(s *Source) error {
	node := f.reportingNode(s, reportingKey)
	switch {
	case node == nil:
		if f.estimates(reportingKey) && !slices.Contains(s.Tree.Names(), reportingKey) {
			s.shareUnknown = reportingKey
		}
		return nil
	case node.Kind != yamlfile.KindText:
		return node.Fault(reportingKey+" is a number here", "move its distribution under estimate")
	case f.estimates(node.Value):
		s.shareUnknown = node.Value
		return nil
	}
	return readNumber(node, reportingKey, leastShare, 1, &s.Reporting.Share)
}

func (f *Fit) readDelay(s *Source) error {
	node := f.reportingNode(s, delayKey)
	switch {
	case node == nil:
		s.delayUnknown = f.estimates(delayKey) && !slices.Contains(s.Tree.Names(), delayKey)
		if s.delayUnknown && !f.Method.Stochastic() {
			return f.tree.Get("estimate").Get(delayKey).Fault("least squares cannot estimate a delay", "fix it, or fit by method: ensemble")
		}
		return nil
	case node.Kind == yamlfile.KindText:
		var days int
		err := node.Count(delayKey, 0, min(max(f.Last-1, 0), longestDelay), &days)
		s.Reporting.Delay = observe.FixedDelay(days)
		return err
	}
	node, err := prior.Expand(node)
	if err != nil {
		return err
	}
	days := prior.Numbers(0, longestDelay)
	days.Whole = true
	distribution, err := prior.Read(node.Object(prior.Keys), days)
	if err != nil {
		return err
	}
	// A case falls anywhere within its day, so a delay of x days brings its report round(x) days later, on average.
	var chances []float64
	for day := 0.0; day <= distribution.Quantile(1-delayTail); day++ {
		chances = append(chances, distribution.ChanceOf(day))
	}
	floats.Scale(1/floats.Sum(chances), chances)
	s.Reporting.Delay = chances
	return nil
}

// readWeekdays reads factors that are given. Those to estimate wait for the data.
func (f *Fit) readWeekdays(s *Source) error {
	node := f.reportingNode(s, weekdaysKey)
	switch {
	case node == nil:
		return nil
	case f.Data.Period > 1:
		return node.Fault("weekly reports show no effect of the weekdays", "remove the key")
	case strings.EqualFold(node.Value, "estimate"):
		s.findsWeekdays = true
		return nil
	case len(node.Items) != observe.Week:
		return node.Fault("weekdays needs seven factors, from Monday to Sunday", `give them, or write "estimate"`)
	}
	factors := make([]float64, observe.Week)
	for day := range factors {
		fromMonday := (int(f.Date(day).Weekday()) + observe.Week - 1) % observe.Week
		if err := readNumber(node.Items[fromMonday], "a weekday's factor", 0, 1e6, &factors[day]); err != nil {
			return err
		}
	}
	if floats.Sum(factors) == 0 {
		return node.Fault("every weekday has the factor 0", "give some above 0")
	}
	floats.Scale(observe.Week/floats.Sum(factors), factors)
	s.Reporting.Weekdays = factors
	return nil
}

// findWeekdays gives the series of one source the factors that their data show together.
func (f *Fit) findWeekdays(observed []Observed) error {
	var series [][]float64
	for _, o := range observed {
		values := slices.Clone(o.Values[:f.Last+1])
		values[o.Reporting.Backlog] = math.NaN()
		series = append(series, values)
	}
	factors := observe.WeekdayFactors(series...)
	if factors == nil {
		return f.reportingNode(&observed[0].Source, weekdaysKey).Fault("the data are too few to show the effects of the weekdays",
			"give two whole weeks with cases, or remove the key")
	}
	for i := range observed {
		observed[i].Reporting.Weekdays = factors
	}
	return nil
}

// readNoise reads the keys likelihood and dispersion of a stochastic method.
func (f *Fit) readNoise(fallback string) (likelihood string, noise observe.Noise, err error) {
	node := f.tree.Get("likelihood")
	if likelihood, err = choice(node, "likelihood", fallback, normal, poisson, negativeBinomial); err != nil {
		return "", noise, err
	}
	if likelihood == normal {
		return "", noise, node.Fault(fmt.Sprintf("%s cannot use the normal likelihood", f.Method), "give poisson or negative-binomial, or fit by least squares")
	}
	dispersion := f.tree.Get("dispersion")
	if dispersion != nil && likelihood != negativeBinomial {
		return "", noise, dispersion.Locate(fault.New("only the negative binomial likelihood has a dispersion", "choose it, or leave out dispersion"))
	}
	err = readNumber(dispersion, "dispersion", 1e-9, 100, &noise.Dispersion)
	return likelihood, noise, err
}
