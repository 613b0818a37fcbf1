package topologies

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/mobility"
)

// maxDrawnPlaces is the most places that a drawing shows one by one, if they can be grouped.
const maxDrawnPlaces = 40

// grouping joins places into the nodes of a drawing, and the ends of candidates.
type grouping struct {
	names []string
	// of gives the index in names of each place.
	of []int
	// singlePlaces tells that each group is one place.
	singlePlaces bool
}

func (s *Study) readCandidates(f *yamlfile.Fields) {
	named := f.Get("candidates")
	column := "node"
	if named != nil && len(s.Scenario.Network.Places()) > maxDrawnPlaces {
		column = cmp.Or(s.Scenario.By, column)
	}
	f.Text("between", &column)
	ends, err := s.groupBy(column)
	f.Check(f.Get("between").Locate(err))
	if f.Err() != nil {
		return
	}
	var names []string
	if named != nil {
		names = s.readNamed(f, named)
	} else {
		names = s.readPairs(f, ends)
	}
	switch {
	case f.Err() != nil:
	case len(names) == 0:
		f.Check(fault.New("no link is left to close", "give the network flows, or loosen between, links and min_trips"))
	default:
		s.describe(names, ends)
	}
}

// groupBy groups the places by a column. Single places go by their names, with the id where a name is shared.
func (s *Study) groupBy(column string) (grouping, error) {
	names, of, err := s.Scenario.Network.Groups(column)
	singlePlaces := strings.EqualFold(column, "node") || strings.EqualFold(column, "id")
	if err != nil || !singlePlaces {
		return grouping{names, of, false}, err
	}
	places := s.Scenario.Network.Places()
	timesNamed := map[string]int{}
	for _, place := range places {
		timesNamed[place.Name]++
	}
	for i, place := range places {
		names[of[i]] = place.Name
		if timesNamed[place.Name] > 1 {
			names[of[i]] = text.Label(place.ID, place.Name)
		}
	}
	return grouping{names, of, true}, nil
}

// readNamed takes the user's own groups of links, and returns their names.
func (s *Study) readNamed(f *yamlfile.Fields, node *yamlfile.Node) (names []string) {
	for _, key := range []string{"links", "directed", "min_trips"} {
		if other := f.Get(key); other != nil {
			f.Check(other.Fault("both candidates and "+key+" choose the links", "keep one"))
		}
	}
	entries, err := node.Map()
	f.Check(err)
	if len(entries) > maxSearched {
		f.Check(node.Locate(tooManyCandidates(len(entries))))
		return nil
	}
	owner := map[int]string{}
	for _, entry := range entries {
		links, err := s.Scenario.Links(entry.Value)
		f.Check(err)
		if len(links) == 0 {
			f.Check(entry.Value.Fault(fmt.Sprintf("nobody commutes on the links of %.60q", entry.Key), "select others, or remove it"))
		}
		for _, link := range links {
			if other, taken := owner[link]; taken {
				f.Check(entry.Value.Fault(fmt.Sprintf("%.60q and %.60q share links, whose trips would count twice", other, entry.Key), "give each link to one candidate"))
				return nil
			}
			owner[link] = entry.Key
		}
		names = append(names, entry.Key)
		s.links = append(s.links, links)
	}
	return names
}

// readPairs makes a candidate of the links between each two groups, and returns their names.
func (s *Study) readPairs(f *yamlfile.Fields, ends grouping) (names []string) {
	directed := true
	least := 0.0
	arrow := " > "
	f.Bool("directed", &directed)
	f.Number("min_trips", &least)
	if !directed {
		arrow = " <> "
	}
	eligible := s.allLinks()
	if node := cmp.Or(f.Get("links"), f.Empty("links")); node != nil {
		var err error
		eligible, err = s.Scenario.Links(node)
		f.Check(err)
	}
	between := s.byEnds(eligible, ends, directed)
	for _, pair := range sortedPairs(between) {
		if links := between[pair]; pair[0] != pair[1] && float64(s.commuters(links)) >= least {
			names = append(names, ends.names[pair[0]]+arrow+ends.names[pair[1]])
			s.links = append(s.links, links)
		}
	}
	return names
}

func (s *Study) allLinks() []int {
	all := make([]int, len(s.Scenario.Network.Links()))
	for i := range all {
		all[i] = i
	}
	return all
}

// byEnds sorts links by the groups of their home and their workplace.
func (s *Study) byEnds(links []int, ends grouping, directed bool) map[[2]int][]int {
	between := map[[2]int][]int{}
	for _, i := range links {
		link := s.Scenario.Network.Links()[i]
		pair := [2]int{ends.of[link.Home], ends.of[link.Work]}
		if !directed {
			slices.Sort(pair[:])
		}
		between[pair] = append(between[pair], i)
	}
	return between
}

func sortedPairs(between map[[2]int][]int) [][2]int {
	return slices.SortedFunc(maps.Keys(between), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
}

func (s *Study) commuters(links []int) (total int) {
	for _, i := range links {
		total += s.Scenario.Network.Links()[i].Commuters
	}
	return total
}

// describe fills in the plan's candidates, and the nodes that they touch.
func (s *Study) describe(names []string, ends grouping) {
	node := s.nodeAdder(nodesOf(s.Scenario.Network, ends))
	for i, links := range s.links {
		candidate := Candidate{Name: names[i], LostTrips: float64(s.commuters(links)) * (1 - s.keep)}
		between := s.byEnds(links, ends, true)
		for _, pair := range sortedPairs(between) {
			candidate.Edges = append(candidate.Edges, Edge{node(pair[0]), node(pair[1]), s.commuters(between[pair])})
		}
		s.Candidates = append(s.Candidates, candidate)
	}
}

// nodeAdder returns a function that gives the index among the plan's nodes of one of some others, and adds it if it is new.
func (p *Plan) nodeAdder(all []Node) func(int) int {
	added := map[int]int{}
	return func(i int) int {
		if _, seen := added[i]; !seen {
			added[i] = len(p.Nodes)
			p.Nodes = append(p.Nodes, all[i])
		}
		return added[i]
	}
}

// nodesOf returns a node for each group, at the mean of its places' coordinates weighted by population.
func nodesOf(network *mobility.Network, groups grouping) []Node {
	nodes := make([]Node, len(groups.names))
	weights := make([]float64, len(groups.names))
	for i, place := range network.Places() {
		g := groups.of[i]
		node := &nodes[g]
		node.Name = groups.names[g]
		if groups.singlePlaces {
			node.ID = place.ID
		}
		node.Population += place.Population
		if place.Located {
			weight := max(place.Population, 1)
			weights[g] += weight
			node.Located = true
			node.Lat += (place.Lat - node.Lat) * weight / weights[g]
			node.Lon += (place.Lon - node.Lon) * weight / weights[g]
		}
	}
	return nodes
}
