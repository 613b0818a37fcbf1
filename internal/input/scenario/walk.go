package scenario

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

const (
	week = 7
	// localMemory is the share of a group's departure from the common walk that is left after a week.
	localMemory = 0.7
	// damping is the factor by which a walk's steps shrink with each week that they lie beyond the data. So does log R.
	damping = 0.7
	// largestStep keeps a slip, such as a percentage, from overflowing the parameter.
	largestStep = 3
)

var walkKeys = schema.Keys{
	schema.Optional("from", schema.Day, "The day of the first step, or its date. Default: one step after day 0."),
	schema.Optional("until", schema.Day, "No step is taken from this day or date on. Default: the last day."),
	schema.Optional("every", schema.Int, "The days between steps. Default: 7."),
	schema.Optional("sd", schema.Number, "The standard deviation of a step that is common to all places, in the logarithm. Default: 0.2."),
	schema.Optional("local", schema.Number, "That of a step of each group's own. Default: 0."),
}

// walk makes a parameter change in time. During step k it is, in group g,
//
//	first × exp(common[k] + local[g][k])
//	common[k]   = common[k-1] + Normal(0, sd)
//	local[g][k] = memory × local[g][k-1] + Normal(0, local sd)
//
// where memory is localMemory for each week of a step.
type walk struct {
	from, until, every int
	sd, local          float64
}

func (w *walk) steps() int { return (w.until - w.from + w.every - 1) / w.every }

func (w *walk) day(step int) int { return w.from + step*w.every }

// readWalk fills in the values of a parameter that walks, of which u is the first.
func (s *Scenario) readWalk(v *Varied, u Uncertain) error {
	if err := v.refuse("a parameter that walks", "give its days under walk, and its groups as by", "from", "until", "place", "places"); err != nil {
		return err
	}
	node := v.Fields.Get("walk")
	w, err := s.readSteps(node)
	if err != nil {
		return err
	}
	v.walk = w
	v.Domain.Low = 0
	if w.local > 0 {
		err = v.readGroups(s, nil, cmp.Or(s.By, "node"))
	} else {
		err = v.refuse("a walk without a local part", "give local under walk", "by")
	}
	if err != nil {
		return err
	}
	if w.local > 0 && v.groups == nil {
		s.Warn(node.Get("local"), "the walk has no local part, since there is one group of places", "")
		w.local = 0
	}
	if count := w.steps() * max(len(v.groups), 1); count > maxVariedValues {
		return node.Fault(fmt.Sprintf("the walk has %d values, past the limit of %d", count, maxVariedValues), "take longer steps, or larger groups with by")
	}
	v.Values = []Uncertain{u}
	for k := range w.steps() {
		step := Uncertain{Name: u.Name + " from " + s.dayTree(w.day(k)).Value, role: setsBackground, setting: u.setting}
		step.setting.From = w.day(k)
		if k+1 < w.steps() {
			step.setting.Until = w.day(k + 1)
		}
		v.Values = append(v.Values, v.inEachGroup(step)...)
	}
	return nil
}

func (s *Scenario) readSteps(node *yamlfile.Node) (*walk, error) {
	w := &walk{until: s.Days, every: week, sd: 0.2}
	f := node.Object(walkKeys)
	f.Check(f.Get("every").Count("the days between steps", 1, metapop.MaxDays, &w.every))
	f.Number("sd", &w.sd)
	f.Number("local", &w.local)
	readDay := func(key string, target *int) {
		if day := f.Get(key); day != nil {
			var err error
			*target, err = s.Day(day)
			f.Check(err)
		}
	}
	w.from = w.every
	readDay("from", &w.from)
	readDay("until", &w.until)
	if min(w.sd, w.local) < 0 || max(w.sd, w.local) > largestStep {
		f.Check(fault.New(fmt.Sprintf("a walk cannot have the sd %g and the local %g", w.sd, w.local),
			fmt.Sprintf("give each from 0 to %d; 0.1 makes steps of about 10%%", largestStep)))
	}
	if w.from < 1 || w.from >= w.until || w.until > metapop.MaxDays {
		f.Check(fault.New(fmt.Sprintf("a walk cannot last from day %d until day %d", w.from, w.until), "start it after day 0, and before the last day"))
	}
	return w, f.Err()
}

func (s *Scenario) walkTree(w *walk) *yamlfile.Node {
	return yamlfile.Map().With("from", s.dayTree(w.from)).With("until", s.dayTree(w.until)).With("every", yamlfile.Number(float64(w.every))).
		With("sd", yamlfile.Number(w.sd)).With("local", yamlfile.Number(w.local))
}

// Quantiler is a distribution.
type Quantiler interface {
	Quantile(p float64) float64
}

// Part is one of the independent random numbers that an entry's values are made of.
type Part struct {
	Distribution Quantiler
	// From is the first day on which it acts.
	From int
	// Places are those of the one group on which it acts, or nil.
	Places []int
}

// Walks reports whether the entry is a parameter that walks.
func (v Varied) Walks() bool { return v.walk != nil }

// Parts returns the entry's random numbers, given its distribution. Without a walk they are its values. With one they are
// the first value, and then for each step the common change and that of each group. Steps from the day lastKnown on
// are damped.
func (v Varied) Parts(distribution Quantiler, lastKnown int) (parts []Part) {
	if v.walk == nil {
		for _, u := range v.Values {
			part := Part{Distribution: distribution, From: u.From()}
			if v.groups != nil {
				part.Places = u.setting.Places
			}
			parts = append(parts, part)
		}
		return parts
	}
	parts = []Part{{Distribution: distribution}}
	for k := range v.walk.steps() {
		day := v.walk.day(k)
		size := 1.0
		if day >= lastKnown {
			size = math.Pow(damping, float64(day+v.walk.every-lastKnown)/week)
		}
		parts = append(parts, Part{distuv.Normal{Sigma: size * v.walk.sd}, day, nil})
		for _, g := range v.groups {
			parts = append(parts, Part{distuv.Normal{Sigma: size * v.walk.local}, day, g.places})
		}
	}
	return parts
}

// WalksOn reports whether the entry takes a step on a day or later.
func (v Varied) WalksOn(day int) bool { return v.walk != nil && v.walk.day(v.walk.steps()-1) >= day }

// Damp changes the common steps among an entry's [Varied.Parts], from the day lastKnown on, so that the walk returns to a
// level. Its logarithm lies excess above that level before those steps, and keeps the share damping of that each week.
func (v Varied) Damp(parts []float64, lastKnown int, excess float64) {
	lost := 1 - math.Pow(damping, float64(v.walk.every)/week)
	for k := range v.walk.steps() {
		if v.walk.day(k) >= lastKnown {
			step := &parts[1+k*(1+len(v.groups))]
			*step -= lost * excess
			excess += *step
		}
	}
}

// Compose returns the entry's values, given its [Varied.Parts] at the start of some numbers. It also returns the rest
// of those.
func (v Varied) Compose(parts []float64) (values, rest []float64) {
	if v.walk == nil {
		return parts[:len(v.Values)], parts[len(v.Values):]
	}
	first := parts[0]
	rest = parts[1:]
	values = append(make([]float64, 0, len(v.Values)), first)
	memory := math.Pow(localMemory, float64(v.walk.every)/week)
	common := 0.0
	local := make([]float64, max(len(v.groups), 1))
	for range v.walk.steps() {
		common += rest[0]
		for g, step := range rest[1 : 1+len(v.groups)] {
			local[g] = memory*local[g] + step
		}
		for _, departure := range local {
			values = append(values, first*math.Exp(common+departure))
		}
		rest = rest[1+len(v.groups):]
	}
	return values, rest
}
