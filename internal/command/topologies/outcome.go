package topologies

import (
	"cmp"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/outcome"
)

// readOutcome takes a measure's name, or a map with it and places.
func (s *Study) readOutcome(f *yamlfile.Fields) {
	fallback := yamlfile.Text("infections")
	node := cmp.Or(f.Get("outcome"), fallback)
	if node.Kind != yamlfile.KindMap {
		node = yamlfile.Map().With("measure", node)
	}
	g := node.Object(outcomeKeys)
	err := g.Err()
	if err == nil {
		s.observer, err = outcome.NewObserver(s.Scenario, g, "write {measure: arrival, place: NAME}, or use places")
	}
	if err == nil {
		s.outcome, err = s.observer.Find(cmp.Or(g.Get("measure"), fallback))
	}
	f.Check(err)
	s.Outcome = s.outcome.Words
	s.Later = s.outcome.Later
}
