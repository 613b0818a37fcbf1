package scenario

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
)

// maxContactFactor lets contacts rise, as at home when schools close, but refuses a percentage.
const maxContactFactor = 10

// readContactsKept reads the share of contacts that an intervention keeps: one for each of some settings, or one for all.
func (s *Scenario) readContactsKept(node *yamlfile.Node) (map[string]float64, error) {
	kept := map[string]float64{}
	if node == nil {
		return kept, nil
	}
	names := s.settingNames()
	if names == nil {
		return kept, node.Fault("contacts are cut, and the scenario has none", "give it the keys ages and contacts, or cut a parameter with scale")
	}
	if node.Kind != yamlfile.KindMap {
		node = asMap(node, allSettings)
	}
	entries, err := node.Map()
	for _, entry := range entries {
		share, err := entry.Value.Number()
		if err != nil {
			return kept, err
		}
		if share < 0 || share > maxContactFactor {
			return kept, entry.Value.Fault(fmt.Sprintf("the share of contacts kept is %g", share), "give a factor: a cut of 30% keeps 0.7")
		}
		settings := []string{entry.Key}
		if !slices.Contains(names, entry.Key) {
			settings = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return entry.Key != allSettings && !ages.SameSetting(name, entry.Key) })
		}
		if len(settings) == 0 {
			return kept, entry.Value.Fault(fmt.Sprintf("the scenario has no setting of contact %.40q", entry.Key), fault.Suggest(entry.Key, names))
		}
		for _, name := range settings {
			multiply(kept, name, share)
		}
	}
	return kept, err
}

// multiply multiplies an entry of a map, which is 1 if the map lacks it.
func multiply(factors map[string]float64, name string, factor float64) {
	if old, found := factors[name]; found {
		factor *= old
	}
	factors[name] = factor
}
