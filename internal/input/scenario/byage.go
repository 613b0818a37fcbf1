package scenario

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/modelfile"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// readModelByAge gives each age group the values of the model's key by_age. A parameter that the scenario sets for
// everyone keeps that value.
func (s *Scenario) readModelByAge() error {
	entries, err := s.modelFile.Get("by_age").Map()
	if err != nil || len(entries) == 0 {
		return err
	}
	if s.ageGroups.Named {
		s.Warn(s.given.Get("ages"), "the model's values by age are not used, since the age groups have names and no years", "label them as 0-19 or 65+")
		return nil
	}
	profiles := map[string]ages.Profile{}
	for _, entry := range entries {
		settings, err := s.readModelProfile(entry, profiles)
		if err != nil {
			return entry.Value.Locate(err)
		}
		if own := s.given.Get("parameters").Get(entry.Key).List(); len(own) == 0 || own[0].Kind == yamlfile.KindMap {
			s.modelSettings = append(s.modelSettings, settings...)
		}
	}
	s.Parameters = slices.Clone(s.modelSettings)
	return nil
}

// readModelProfile reads one entry of by_age, and adds it to the profiles that later entries may use.
func (s *Scenario) readModelProfile(entry yamlfile.Entry, profiles map[string]ages.Profile) ([]metapop.Setting, error) {
	f := entry.Value.Object(modelfile.ByAgeKeys)
	among := "1"
	f.Formula("among", &among)
	f.Check(s.check(entry.Value, metapop.Scenario{Parameters: []metapop.Setting{{Name: entry.Key}}}))
	if f.Err() != nil {
		return nil, f.Err()
	}
	weight, err := expr.Parse(among)
	if err != nil {
		return nil, f.Get("among").Locate(err)
	}
	for _, name := range weight.Names() {
		if profiles[name] == nil {
			return nil, f.Get("among").Fault(fmt.Sprintf("%s has no values by age above this line", name), fault.Suggest(name, slices.Sorted(maps.Keys(profiles))))
		}
	}
	if profiles[entry.Key], err = s.readProfile(f.Get("values")); err != nil || s.Ages == nil {
		return nil, err
	}
	return s.settingsByAge(metapop.Setting{Name: entry.Key}, profiles[entry.Key], func(year int) float64 {
		return weight.Eval(func(name string) float64 { return profiles[name][year] })
	})
}

// readProfile reads a map of age bands to values.
func (s *Scenario) readProfile(node *yamlfile.Node) (ages.Profile, error) {
	entries, err := node.Map()
	if err == nil && len(entries) == 0 {
		err = node.Fault("no age has a value", "write them as {0-64: 0.01, 65+: 0.1}")
	}
	profile := ages.NewProfile()
	for _, entry := range entries {
		value, err := readShare(entry.Value)
		if err != nil {
			return nil, err
		}
		band, err := s.ageGroups.Band(entry.Key)
		if err == nil {
			err = profile.Set(band, value)
		}
		if err != nil {
			return nil, entry.Value.Locate(err)
		}
	}
	return profile, err
}

// settingsByAge returns a copy of a setting for each of its age groups that a profile covers, with the mean value among
// the group's people. Each of them counts with the weight of their year of age.
func (s *Scenario) settingsByAge(setting metapop.Setting, profile ages.Profile, weight func(year int) float64) (settings []metapop.Setting, err error) {
	for age := range setting.Ages.Among(s.Ages.Count()) {
		mean, covered, err := profile.Mean(s.ageGroups.Bands[age], s.census, weight)
		if err != nil {
			return nil, err
		}
		if covered {
			one := setting
			one.Value = mean
			one.Ages = metapop.SelectAges(age)
			settings = append(settings, one)
		}
	}
	return settings, nil
}

// setByAge adds the settings of a map of age bands to values.
func (s *Scenario) setByAge(setting metapop.Setting, node *yamlfile.Node) error {
	if s.Ages == nil {
		return fault.New("values are given by age, and the scenario has no ages", "add ages: {table: FILE}")
	}
	profile, err := s.readProfile(node)
	if err != nil {
		return err
	}
	settings, err := s.settingsByAge(setting, profile, func(int) float64 { return 1 })
	s.Parameters = append(s.Parameters, settings...)
	return err
}

// dropModelByAge removes the model's values by age of a parameter that is drawn or estimated for all ages. Being more
// particular, they would hide it.
func (s *Scenario) dropModelByAge(node *yamlfile.Node, name string) {
	isModels := func(setting metapop.Setting) bool {
		return setting.Name == name && slices.ContainsFunc(s.modelSettings, func(own metapop.Setting) bool { return sameTarget(own, setting) && own.Value == setting.Value })
	}
	if slices.ContainsFunc(s.Parameters, isModels) {
		s.Parameters = slices.DeleteFunc(slices.Clone(s.Parameters), isModels)
		s.Warn(node, fmt.Sprintf("%s gets one value for all ages, in place of the model's values by age", name), "to keep those, vary a factor on it, or give ages")
	}
}
