package scenario

import (
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

var (
	travelKey  = schema.Optional("travel", schema.Either(schema.Number, schema.Object(travelKeys)), "Occasional trips of those who do not commute.")
	travelKeys = schema.Keys{schema.Required("probability", schema.Number, "The chance of spending a day in another place, drawn in proportion to population.")}

	migrationKey = schema.Optional("migration", schema.Either(schema.Number, schema.MapOf(schema.Number)),
		"Makes the flows move people for good: one strength, or one for each compartment that moves.")
)

// readTravel takes {probability: q}, or q alone.
func (s *Scenario) readTravel(node *yamlfile.Node) error {
	full := node
	if node.Kind != yamlfile.KindMap {
		full = yamlfile.Map().With("probability", node)
	}
	f := full.Object(travelKeys)
	f.Number("probability", &s.Travel)
	f.Check(s.check(node, metapop.Scenario{Travel: s.Travel}))
	return f.Err()
}

// readMigration takes a strength for each compartment that moves, or one for all.
func (s *Scenario) readMigration(node *yamlfile.Node) error {
	strengths := node
	if node.Kind != yamlfile.KindMap {
		if _, err := node.Number(); err != nil {
			return err
		}
		strengths = yamlfile.Map()
		for _, name := range s.Model.Compartments {
			strengths = strengths.With(name, node)
		}
	}
	entries, err := strengths.Map()
	if err != nil {
		return err
	}
	s.Migration = map[string]float64{}
	for _, entry := range entries {
		if s.Migration[entry.Key], err = entry.Value.Number(); err != nil {
			return err
		}
		if err := s.check(entry.Value, metapop.Scenario{Migration: s.Migration}); err != nil {
			return err
		}
	}
	return nil
}
