package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/mobility"
)

// LinksType is what [Scenario.Links] reads.
var LinksType = schema.OneOrMore(schema.Object(linkKeys))

// linkKeys are those of a selector, in the order in which they narrow it down.
var linkKeys = schema.Keys{
	schema.Optional("from", PlacesType, "The links of those who live in these places."),
	schema.Optional("to", PlacesType, "The links of those who work in these places."),
	schema.Optional("between", schema.ListOf(PlacesType), "The links between two places or selections, in both directions."),
	schema.Optional("above", schema.Number, "The links with more commuters than this."),
	schema.Optional("below", schema.Number, "The links with fewer commuters than this."),
	schema.Optional("longer_than", schema.Number, "The links longer than so many kilometres."),
	schema.Optional("shorter_than", schema.Number, "The links shorter than so many kilometres."),
	schema.Optional("biggest", schema.Int, "So many of the links with the most commuters."),
	schema.Optional("central", schema.Int, "So many of the links with the highest betweenness."),
}

// linkFilter returns some of the links in a pool, which it does not change. Both lists are in rising order.
type linkFilter func(pool []int) []int

// Links returns, in rising order, the links that a node selects as an intervention's key links does.
func (s *Scenario) Links(node *yamlfile.Node) ([]int, error) {
	filter, err := s.readLinkFilter(node)
	if err != nil {
		return nil, err
	}
	return filter(factsOf(s.Network).all), nil
}

// readLinkFilter reads one selector, or a list of them whose links are joined.
func (s *Scenario) readLinkFilter(node *yamlfile.Node) (linkFilter, error) {
	items := node.List()
	if len(items) == 0 {
		items = append(items, node) // to be refused
	}
	var selectors [][]linkFilter
	for _, item := range items {
		steps, err := s.readLinkSelector(item)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, steps)
	}
	return func(pool []int) []int {
		var joined []int
		for _, steps := range selectors {
			links := pool
			for _, step := range steps {
				links = step(links)
			}
			joined = append(joined, links...)
		}
		slices.Sort(joined)
		return slices.Compact(joined)
	}, nil
}

func (s *Scenario) readLinkSelector(node *yamlfile.Node) ([]linkFilter, error) {
	if node.Kind != yamlfile.KindMap || len(node.Entries) == 0 {
		return nil, node.Fault("this selects no links", "write {from: A, to: B}, {between: [A, B]}, {above: 100}, {longer_than: 30} or {central: 20}")
	}
	f := node.Object(linkKeys)
	f.Check(checkNoBlanks(node))
	var steps []linkFilter
	for _, key := range linkKeys.Names() {
		if value := f.Get(key); value != nil && f.Err() == nil {
			step, err := s.readLinkStep(key, value)
			f.Check(err)
			steps = append(steps, step)
		}
	}
	return steps, f.Err()
}

func (s *Scenario) readLinkStep(key string, node *yamlfile.Node) (linkFilter, error) {
	switch key {
	case "from":
		homes, err := s.Select(node)
		return s.linksWhere(func(link mobility.Link) bool { return holds(homes, link.Home) }), err
	case "to":
		works, err := s.Select(node)
		return s.linksWhere(func(link mobility.Link) bool { return holds(works, link.Work) }), err
	case "between":
		return s.readBetween(node)
	case "biggest", "central":
		return s.readTop(key, node)
	}
	return s.readBound(key, node)
}

func (s *Scenario) linksWhere(condition func(mobility.Link) bool) linkFilter {
	return func(pool []int) (kept []int) {
		for _, i := range pool {
			if condition(s.Network.Links()[i]) {
				kept = append(kept, i)
			}
		}
		return kept
	}
}

func (s *Scenario) readBetween(node *yamlfile.Node) (linkFilter, error) {
	if len(node.Items) != 2 {
		return nil, node.Fault("between needs two ends", "write [A, B], where each is a place or a selection of places")
	}
	a, errA := s.Select(node.Items[0])
	b, errB := s.Select(node.Items[1])
	return s.linksWhere(func(link mobility.Link) bool {
		return holds(a, link.Home) && holds(b, link.Work) || holds(b, link.Home) && holds(a, link.Work)
	}), cmp.Or(errA, errB)
}

// readBound reads a bound on a link's commuters, or on its length in kilometres.
func (s *Scenario) readBound(key string, node *yamlfile.Node) (linkFilter, error) {
	bound, err := node.Number()
	if err != nil {
		return nil, err
	}
	if bound < 0 {
		return nil, node.Fault(fmt.Sprintf("%s is %g", key, bound), "give a number that is 0 or more")
	}
	size := func(link mobility.Link) float64 { return float64(link.Commuters) }
	if key == "longer_than" || key == "shorter_than" {
		places := s.Network.Places()
		for i := range places {
			if !places[i].Located {
				return nil, node.Fault(fmt.Sprintf("links have no length, since %s has no coordinates", s.label(i)), "give every place lat and lon")
			}
		}
		size = func(link mobility.Link) float64 { return mobility.Distance(places[link.Home], places[link.Work]) }
	}
	if key == "above" || key == "longer_than" {
		return s.linksWhere(func(link mobility.Link) bool { return size(link) > bound }), nil
	}
	return s.linksWhere(func(link mobility.Link) bool { return size(link) < bound }), nil
}

// readTop reads how many of the biggest or the most central links to take. Ties go to the bigger link, and
// then to the first.
func (s *Scenario) readTop(key string, node *yamlfile.Node) (linkFilter, error) {
	count, err := node.Int()
	if err == nil && count < 0 {
		err = node.Fault(fmt.Sprintf("%s is %d", key, count), "give a number of links")
	}
	return func(pool []int) []int {
		links := s.Network.Links()
		order := func(a, b int) int { return links[b].Commuters - links[a].Commuters }
		ranked := slices.SortedStableFunc(slices.Values(pool), order)
		if key == "central" {
			betweenness := factsOf(s.Network).betweenness()
			slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(betweenness[b], betweenness[a]) })
		}
		return slices.Sorted(slices.Values(ranked[:min(count, len(ranked))]))
	}, err
}

// linkFacts are costly to compute or to hold, and the same for every scenario of an experiment.
type linkFacts struct {
	network     *mobility.Network
	all         []int
	betweenness func() []float64
}

var latestFacts atomic.Pointer[linkFacts]

// factsOf remembers the facts of the latest network.
func factsOf(network *mobility.Network) *linkFacts {
	if facts := latestFacts.Load(); facts != nil && facts.network == network {
		return facts
	}
	facts := &linkFacts{network, make([]int, len(network.Links())), sync.OnceValue(network.LinkBetweenness)}
	for i := range facts.all {
		facts.all[i] = i
	}
	latestFacts.Store(facts)
	return facts
}
