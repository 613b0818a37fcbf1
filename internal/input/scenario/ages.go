package scenario

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

var ageTableKey = schema.Optional("ages", schema.Either(schema.Path, schema.Object(ageKeys)), "Divides everyone into age groups: a table of ages, or a map that has it.")

var ageKeys = schema.Keys{
	schema.Required("table", schema.Either(schema.Path, schema.Object(residentsKeys)), "The people of each age: a column for each band, or a row for each age."),
	schema.Optional("groups", schema.ListOf(schema.Text), "Merges the table's bands: the ages at which the groups begin, or their labels."),
	schema.Optional("commuting", schema.MapOf(schema.Number), "How likely some ages are to commute, relative to each other. Others do not. Default: all alike."),
	schema.Optional("reciprocal", schema.Bool, "Balance the contacts, so that two ages report as many with each other."),
	schema.Optional("scale", schema.Bool, "Take only the shares of the ages from the table, where they do not add up to the population."),
}

var residentsColumns = []string{"place", "age", "people"}

var residentsKeys = slices.Concat(schema.Keys{
	schema.Required("file", schema.Path, "The table."), columnsKey(residentsColumns...), whereKey, bandsKey,
}, TableKeys)

// readResidents reads the table of ages. Without a network, all its places are added up.
func (s *Scenario) readResidents(network *mobility.Network) (*ages.Residents, error) {
	f := asMap(s.given.Get("ages"), "table").Object(ageKeys)
	if f.Err() != nil {
		return nil, f.Err()
	}
	source, err := s.readSource(asMap(f.Get("table"), "file").Object(residentsKeys), "table", residentsColumns)
	if err != nil {
		return nil, err
	}
	residents, err := ages.ReadResidents(source, network)
	return residents, fault.Rewrite(err, optionsAsKeys("table"))
}

// networkOfAges returns one place that has the people of the table of ages.
func (s *Scenario) networkOfAges() (network *mobility.Network, err error) {
	if s.residentsTable, err = s.readResidents(nil); err != nil {
		return nil, err
	}
	people := math.Round(s.residentsTable.Total())
	if people <= 1 {
		return nil, fault.New("the table of ages has shares, and no people", "give a population too")
	}
	return mobility.Single(people)
}

// readAges reads the keys ages and contacts. The table is taken from reuse, if that read it for the same network.
func (s *Scenario) readAges(reuse *Scenario) (err error) {
	node := s.given.Get("ages")
	if node == nil {
		if contacts := s.given.Get("contacts"); contacts != nil {
			return contacts.Fault("contacts need the ages of the population", "add ages: {table: FILE}")
		}
		return nil
	}
	node = asMap(node, "table")
	switch {
	case s.residentsTable != nil:
	case reuse != nil && reuse.Network == s.Network && reuse.given.Get("ages") == s.given.Get("ages"):
		s.borrowResidents(reuse)
	default:
		if s.residentsTable, err = s.readResidents(s.Network); err != nil {
			return node.Locate(err)
		}
	}
	f := node.Object(ageKeys)
	scale := false
	f.Bool("scale", &scale)
	if f.Err() != nil {
		return f.Err()
	}
	byBand, warnings, err := s.residentsTable.ByPlace(s.Network, scale)
	s.AddWarnings(warnings...)
	if err != nil {
		return err
	}
	if err := s.mergeAges(byBand, f.Get("groups")); err != nil {
		return node.Locate(err)
	}
	if commuting := f.Get("commuting"); commuting != nil {
		f.Check(commuting.Locate(s.readCommutingAges(commuting)))
	}
	if contacts := s.given.Get("contacts"); contacts != nil {
		f.Check(contacts.Locate(s.readContacts(contacts)))
	}
	if f.Err() != nil {
		return f.Err()
	}
	return s.balanceContacts(f)
}

// borrowResidents takes the table of ages of a scenario with the same key, and its place among the inputs.
func (s *Scenario) borrowResidents(lender *Scenario) {
	s.residentsTable = lender.residentsTable
	file := asMap(asMap(s.given.Get("ages"), "table").Get("table"), "file").Get("file")
	at := mention{file.Position, file.Value}
	s.record(at, lender.inputOf[at])
}

// readAgeGroups reads a list of labels, or of the ages at which groups begin.
func readAgeGroups(node *yamlfile.Node) (ages.Groups, error) {
	labels, err := node.Texts()
	if err != nil {
		return ages.Groups{}, err
	}
	if len(labels) == 0 || len(labels) > ages.Open {
		return ages.Groups{}, node.Fault(fmt.Sprintf("%d age groups are listed", len(labels)), "list the ages at which they begin, as [0, 20, 65]")
	}
	groups, groupOf, err := ages.ParseGroups(labels)
	if err == nil && !slices.IsSorted(groupOf) {
		err = fault.New("the age groups are not in order", "list the youngest first")
	}
	return groups, node.Locate(err)
}

// mergeAges gives the scenario its ages: the table's bands, or the groups that a node makes of them.
func (s *Scenario) mergeAges(byBand [][]int64, node *yamlfile.Node) (err error) {
	bands := s.residentsTable.Groups
	s.ageGroups = bands
	if node != nil {
		if s.ageGroups, err = readAgeGroups(node); err != nil {
			return err
		}
	}
	count := len(s.ageGroups.Labels)
	if count > metapop.MaxAges {
		return fault.New(fmt.Sprintf("there are %d age groups, and the limit is %d", count, metapop.MaxAges), "merge them, as with groups: [0, 20, 65]")
	}
	groupOf, misfit := bands.Into(s.ageGroups)
	if groupOf == nil {
		return node.Fault(fmt.Sprintf("no group holds the whole of the table's band %s", misfit), fmt.Sprintf("make the groups of whole bands: %v", bands))
	}
	for age, label := range s.ageGroups.Labels {
		if !slices.Contains(groupOf, age) {
			return node.Fault("the table has no band in the group "+label, fmt.Sprintf("make the groups of whole bands: %v", bands))
		}
	}
	s.census = ages.Pyramid{Groups: bands, People: make([]float64, len(groupOf))}
	s.Ages = &metapop.Ages{Labels: s.ageGroups.Labels}
	for _, row := range byBand {
		merged := make([]int64, count)
		for band, people := range row {
			merged[groupOf[band]] += people
			s.census.People[band] += float64(people)
		}
		s.Ages.Residents = append(s.Ages.Residents, merged)
	}
	return nil
}

// readCommutingAges reads the weights of the ages from which commuters come.
func (s *Scenario) readCommutingAges(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil {
		return err
	}
	weights := make([]float64, s.Ages.Count())
	givenBy := make([]string, len(weights))
	for _, entry := range entries {
		weight, err := entry.Value.Number()
		if err != nil {
			return err
		}
		selected, err := s.ageGroups.Select(entry.Key)
		if err != nil {
			return entry.Value.Locate(err)
		}
		if weight < 0 || weight > 1e6 {
			return entry.Value.Fault(fmt.Sprintf("the weight of the ages %s is %g", entry.Key, weight), "give 1 to those who commute most, and less to the others")
		}
		for _, age := range selected {
			if givenBy[age] != "" {
				return entry.Value.Fault(fmt.Sprintf("the ages %s and %s overlap", givenBy[age], entry.Key), "give each age one weight")
			}
			givenBy[age] = entry.Key
			weights[age] = weight
		}
	}
	if slices.Max(weights) == 0 {
		return fault.New("no age commutes", "give some a weight, as {20-64: 1}")
	}
	s.Ages.Commuting = weights
	s.warnOfTooFewToCommute(node)
	return nil
}

// warnOfTooFewToCommute warns of places that have more commuters than residents of the ages that commute.
func (s *Scenario) warnOfTooFewToCommute(node *yamlfile.Node) {
	lacking := make([]int64, len(s.Network.Places()))
	for _, link := range s.Network.Links() {
		lacking[link.Home] += int64(link.Commuters)
	}
	var places int
	var people int64
	for place, residents := range s.Ages.Residents {
		for age, weight := range s.Ages.Commuting {
			if weight > 0 {
				lacking[place] -= residents[age]
			}
		}
		if lacking[place] > 0 {
			places++
			people += lacking[place]
		}
	}
	if places > 0 {
		most := slices.Index(lacking, slices.Max(lacking))
		s.Warn(node, fmt.Sprintf("in %s, such as %s, the ages that commute cannot supply all the commuters, so %s are of other ages",
			text.Plural(places, "place"), s.label(most), text.Count(float64(people))), "give more ages a weight")
	}
}
