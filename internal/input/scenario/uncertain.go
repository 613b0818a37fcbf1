package scenario

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/metapop"
)

// introductionName stands for the day of the first introduction, which the others follow at their distances.
// With _1, _2 ... it stands for the day of one entry of the key introduce.
const introductionName = "introduction"

// TargetKeys say, beside a distribution, which parameter it is for, when and where.
var TargetKeys = slices.Concat(schema.Keys{
	schema.Optional("parameter", schema.Text, "The parameter that gets the value. Default: the one of this name."),
}, PeriodKeys, PlaceKeys)

// Uncertain is a value of a scenario that is drawn or estimated: a parameter, or the day of an introduction.
type Uncertain struct {
	Name   string
	Domain prior.Domain

	setting metapop.Setting
	// moved are the indices of introductions, and first is the earliest of their days.
	moved []int
	first int
}

// IsDay tells the day of an introduction from a parameter.
func (u Uncertain) IsDay() bool { return u.moved != nil }

// isUnlimited reports whether a setting holds always and everywhere.
func isUnlimited(setting metapop.Setting) bool {
	return setting.Period == metapop.Period{} && setting.Places == nil
}

// HasParameter reports whether the model has a parameter of that name.
func (s *Scenario) HasParameter(name string) bool {
	return slices.ContainsFunc(s.Model.Parameters, func(p metapop.Formula) bool { return p.Name == name })
}

// ReadUncertain finds what a name and the [TargetKeys] stand for, and refuses it if one of the others stands
// for the same. Further names, which the caller reads itself, serve to correct a misspelling.
func (s *Scenario) ReadUncertain(name string, f *yamlfile.Fields, others []Uncertain, further ...string) (Uncertain, error) {
	u := Uncertain{Name: name, Domain: prior.Numbers(math.Inf(-1), math.Inf(1)), setting: metapop.Setting{Name: name}}
	f.Text("parameter", &u.setting.Name)
	switch {
	case s.HasParameter(u.setting.Name):
		f.Check(s.readTarget(&u, f))
	case strings.HasPrefix(name, introductionName) && f.Get("parameter") == nil:
		f.Check(s.readMoved(&u, f))
	default:
		known := append(slices.Clone(further), introductionName)
		for _, p := range s.Model.Parameters {
			known = append(known, p.Name)
		}
		f.Check(fault.New(fmt.Sprintf("the model %s has no parameter %q", s.Model.Name, u.setting.Name), fault.Suggest(u.setting.Name, known)))
	}
	if i := slices.IndexFunc(others, u.repeats); i >= 0 {
		f.Check(fault.New(fmt.Sprintf("%s and %s set the same value", others[i].Name, name), "keep one of them"))
	}
	return u, f.Err()
}

// repeats reports whether two uncertain values set the same thing.
func (u Uncertain) repeats(other Uncertain) bool {
	a := u.setting
	b := other.setting
	return a.Name == b.Name && a.Period == b.Period && slices.Equal(a.Places, b.Places) ||
		slices.ContainsFunc(u.moved, func(i int) bool { return slices.Contains(other.moved, i) })
}

// readTarget reads when and where an uncertain parameter holds.
func (s *Scenario) readTarget(u *Uncertain, f *yamlfile.Fields) (err error) {
	if u.setting.Period, err = s.Period(f); err != nil {
		return err
	}
	if u.setting.Places, err = s.Places(f); err != nil {
		return err
	}
	given := s.given.Get("parameters").Get(u.setting.Name).List()
	if isUnlimited(u.setting) && len(given) > 0 && given[0].Kind != yamlfile.KindMap {
		s.Warn(given[0], fmt.Sprintf("this value of %s is not used, since %s has a distribution", u.setting.Name, u.Name), "remove one of them")
	}
	return nil
}

// readMoved finds the introductions that an uncertain day moves, and the days that it may take.
func (s *Scenario) readMoved(u *Uncertain, f *yamlfile.Fields) error {
	for _, key := range TargetKeys.Names() {
		if node := f.Get(key); node != nil {
			return node.Fault(fmt.Sprintf("the day of an introduction has no %s", key), "give its places under introduce, and its days as low and high")
		}
	}
	entries := s.given.Get("introduce").List()
	if len(entries) == 0 {
		return fault.New(fmt.Sprintf("%s has no cases to move", u.Name), "add them with the key introduce")
	}
	known := []string{introductionName}
	next := 0 // an index of s.Introductions, which has an item for each place of each entry
	last := 0
	u.first = s.Days
	for i, entry := range entries {
		known = append(known, introductionName+"_"+strconv.Itoa(i+1))
		one, places, err := s.readIntroduction(entry)
		if err != nil {
			return err
		}
		for range places {
			if u.Name == introductionName || u.Name == known[i+1] {
				u.moved = append(u.moved, next)
				u.first = min(u.first, one.Day)
				last = max(last, one.Day)
			}
			next++
		}
	}
	if u.moved == nil {
		return fault.New(fmt.Sprintf("%q names no entry of introduce", u.Name), fault.Suggest(u.Name, known))
	}
	u.Domain = prior.Domain{High: float64(s.Days - (last - u.first)), Whole: true, Read: func(node *yamlfile.Node) (float64, error) {
		day, err := s.Day(node)
		if err == nil && day < 0 {
			err = node.Fault(fmt.Sprintf("%s comes before day 0", node.Value), "introduce later, or start earlier")
		}
		return float64(day), err
	}}
	return nil
}

// Assign returns a copy of a scenario with a value for each uncertain one. A value for everywhere and always
// leaves in force the scenario's own for some periods or places.
func Assign(base *metapop.Scenario, uncertain []Uncertain, values []float64) *metapop.Scenario {
	s := *base
	s.Parameters = slices.Clone(s.Parameters)
	s.Introductions = slices.Clone(s.Introductions)
	for i, u := range uncertain {
		u.setting.Value = values[i]
		switch {
		case u.IsDay():
			for _, at := range u.moved {
				s.Introductions[at].Day += int(values[i]) - u.first
			}
		case isUnlimited(u.setting):
			s.Parameters = slices.DeleteFunc(s.Parameters, func(old metapop.Setting) bool { return old.Name == u.setting.Name && isUnlimited(old) })
			s.Parameters = slices.Insert(s.Parameters, 0, u.setting)
		default:
			s.Parameters = append(s.Parameters, u.setting)
		}
	}
	return &s
}
