package experiment

import (
	"bytes"
	"maps"
	"reflect"
	"slices"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
)

// loaded is an arm's part of the file, and the scenario that it gives.
type loaded struct {
	tree     *yamlfile.Node
	scenario *scenario.Scenario
}

// canPair reports whether the realizations of two arms can be compared day by day, place by place and age by age.
func canPair(a, b *scenario.Scenario) bool {
	return a.Days == b.Days && a.By == b.By && slices.Equal(a.GroupNames, b.GroupNames) && len(a.Network.Places()) == len(b.Network.Places()) &&
		slices.Equal(ageLabels(a), ageLabels(b))
}

func ageLabels(s *scenario.Scenario) []string {
	if s.Ages == nil {
		return nil
	}
	return s.Ages.Labels
}

// changesOnlyCommuting reports whether an arm differs from its baseline in nothing but who commutes. Only then can
// its benefit be credited to the commuter-days that it loses.
func changesOnlyCommuting(baseline, arm loaded) bool {
	otherKeys := func(l loaded) []byte { return l.tree.Without("interventions", "about").YAML() }
	return bytes.Equal(otherKeys(baseline), otherKeys(arm)) &&
		reflect.DeepEqual(withoutCommuting(baseline.scenario.Interventions), withoutCommuting(arm.scenario.Interventions))
}

// withoutCommuting returns what some interventions do besides restricting commuting. A factor of 1 does nothing.
func withoutCommuting(interventions []metapop.Intervention) (rest []metapop.Intervention) {
	changes := func(factors map[string]float64) bool {
		return slices.ContainsFunc(slices.Collect(maps.Values(factors)), func(factor float64) bool { return factor != 1 })
	}
	for _, i := range interventions {
		cutsTravel := slices.ContainsFunc(i.Travel, func(share metapop.TripShare) bool { return share.Keep != 1 })
		if changes(i.Scale) || changes(i.Contacts) || cutsTravel {
			i.Commuting = nil
			rest = append(rest, i)
		}
	}
	return rest
}
