package fitspec

import (
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// RefuseScenarioKeys refuses those keys of a scenario that no method of fitting can honour.
func RefuseScenarioKeys(tree *yamlfile.Node) error {
	if days := tree.Get("days"); days != nil {
		return days.Fault("a fit lasts as long as its data", "give the last date as to under data, and the days beyond it as forecast")
	}
	if draw := tree.Get("draw"); draw != nil {
		return draw.Fault("a fit draws no values", "move them under estimate, or fix them under parameters")
	}
	return nil
}

// ReadCount reads a whole number between two limits, if the key is given.
func ReadCount(tree *yamlfile.Node, key string, least, most int, target *int) error {
	return tree.Get(key).Count(key, least, most, target)
}

// Note adds notes on the data to a scenario's warnings, each once, and worded for a fit file.
func Note(s *scenario.Scenario, notes ...string) {
	for _, note := range notes {
		s.AddWarnings(fault.Warn("", 0, withKeys(note), ""))
	}
}
