package forecast

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/text"
)

var influenzaWords = regexp.MustCompile(`(?i)\b(flu|influenza|ili)\b`)

// submission returns a forecast as the hub asks for it, or nil if there is no hub.
func (j *job) submission(i *issue) (*hubverse.Submission, error) {
	if j.hub == nil {
		return nil, nil
	}
	source := hubverse.Source{Places: i.places[:i.wanted], Seen: i.origin, Last: i.origin.AddDate(0, 0, weekly.Days*MaxWeeks), Today: j.Query.AsOf, HasPast: true}
	for _, m := range i.measures {
		if !m.hidden {
			source.Measures = append(source.Measures, m.name)
		}
	}
	indexOf := func(name string) int {
		return slices.IndexFunc(i.measures, func(m measure) bool { return m.name == name })
	}
	source.Has = func(place int, name string) bool {
		return indexOf(name) < 0 || i.forecasts[indexOf(name)][place].Quantiles != nil
	}
	s, err := j.hub.Plan(j.Hub, source)
	if err != nil {
		return nil, err
	}
	if target := s.Entries[0].Target(); j.Preset == DefaultPreset && influenzaWords.MatchString(target) {
		s.Warnings = append(s.Warnings, fault.Warn(j.Hub.Tasks, 0, fmt.Sprintf("the target %q is forecast with the settings for COVID-19", target),
			"give `preset` "+influenzaPreset, fault.Option("preset")))
	}
	// The hub's weeks and levels may differ from the tables'.
	problem := i.problem
	problem.Levels = nil
	for _, e := range s.Entries {
		if indexOf(e.Measure) < 0 {
			return nil, fault.New(fmt.Sprintf("there is no forecast of %q", e.Measure), fault.Suggest(e.Measure, source.Measures))
		}
		if e.Days != weekly.Days || text.DaysBetween(i.origin, e.End)%weekly.Days != 0 {
			return nil, fault.At(j.Hub.Tasks, 0, "the target's horizons are not the weeks of the forecast", "give `target` a weekly one", fault.Option("target"))
		}
		problem.Weeks = max(problem.Weeks, text.DaysBetween(i.origin, e.End)/weekly.Days)
		problem.Levels = slices.Compact(slices.Sorted(slices.Values(append(problem.Levels, e.Levels...))))
	}
	forecasts, err := calibrate.Forecast(problem)
	if err != nil {
		return nil, err
	}
	for _, e := range s.Entries {
		m := indexOf(e.Measure)
		horizon := text.DaysBetween(i.origin, e.End) / weekly.Days
		for _, level := range e.Levels {
			value := max(0, i.counts[m][e.Place].week(e.End))
			if horizon > 0 {
				value = forecasts[m][e.Place].Quantiles[horizon-1][slices.Index(problem.Levels, level)]
			}
			e.Quantiles = append(e.Quantiles, weekly.Round(value))
		}
	}
	return s, s.Check()
}
