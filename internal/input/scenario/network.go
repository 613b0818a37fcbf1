package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

const builtinNetwork = "lombardy"

// sourceKeys are the ways to give a network, of which a scenario has one.
var sourceKeys = []string{"network", "population", "nodes"}

var networkKeys = slices.Concat(schema.Keys{
	schema.Optional("network", schema.Choice(builtinNetwork), "A built-in network: real communes, with modelled flows."),
	schema.Optional("population", schema.Int, "The people of one well-mixed place, in place of a network."),
	schema.Optional("nodes", schema.Path, "The table of places: id, name, population."),
	schema.Optional("flows", schema.Path, "The table of commuters: origin, destination, count."),
	schema.Optional("scale_flows", schema.Bool, "Scale down the flows of a place with more commuters than residents."),
	schema.Optional("drop_unknown", schema.Bool, "Drop the flows of places that the nodes table lacks."),
}, TableKeys)

// TableKeys settle an ambiguous table.
var TableKeys = schema.Keys{
	schema.Optional("encoding", schema.Text, "The table's encoding, such as windows-1250. Default: detected."),
	schema.Optional("separator", schema.Text, "The character between the table's cells. Default: detected."),
	schema.Optional("decimal", schema.TextSuchAs("point", "comma"), "The table's decimal mark. Default: detected."),
	schema.Optional("sheet", schema.Text, "The sheet of a workbook, or the file of an archive."),
}

// DatesKey settles the ambiguous dates of a table.
var DatesKey = schema.Optional("dates", schema.TextSuchAs("dmy", "mdy"), "Whether the day or the month comes first in a date such as 01/02/2020.")

var groupsKey = schema.Optional("by", schema.TextSuchAs("province", "node", text.Total),
	"The column that groups places in results: node for every place, total for none. Default: province, if there is one.")

// readNetwork takes the network of reuse, if that was made from the same keys and files, and else reads it.
func (s *Scenario) readNetwork(reuse *Scenario) error {
	key, err := s.sourceKey()
	if err != nil {
		return err
	}
	paths := map[string]string{}
	for _, table := range []string{"nodes", "flows"} {
		if node := s.given.Get(table); node != nil {
			if paths[table], err = s.Input(node); err != nil {
				return err
			}
		}
	}
	s.networkSource = string(s.byContent(s.copied(nil, networkKeys.Names()...)).YAML())
	node := s.given.Get(key)
	switch {
	case key == "ages":
		s.Network, err = s.networkOfAges()
	case reuse != nil && reuse.networkSource == s.networkSource:
		s.Network = reuse.Network
		s.Modelled = reuse.Modelled
		s.Credit = reuse.Credit
		s.networkWarnings = reuse.networkWarnings
	case key == "nodes":
		err = s.readTables(paths["nodes"], paths["flows"])
	case key == "network":
		s.Modelled = true
		s.Credit = lombardy.Credit
		s.Network, err = readBuiltin(node)
	case key == "population":
		s.Network, err = readPopulation(node)
	default:
		s.Network, err = mobility.Single(0)
	}
	s.AddWarnings(s.networkWarnings...)
	return node.Locate(err)
}

// sourceKey returns the one of sourceKeys that is given. Failing those, the table of ages gives one place its people.
// A model without compartments needs none.
func (s *Scenario) sourceKey() (string, error) {
	given := slices.DeleteFunc(slices.Clone(sourceKeys), func(key string) bool { return s.given.Get(key) == nil })
	flows := s.given.Get("flows")
	switch {
	case len(given) > 1:
		return "", s.given.Get(given[1]).Fault(fmt.Sprintf("both %s and %s are given", given[0], given[1]), "keep one")
	case flows != nil && !slices.Contains(given, "nodes"):
		return "", flows.Fault("flows need a table of places", "give nodes too")
	case len(given) == 1:
		return given[0], nil
	case s.given.Get("ages") != nil:
		return "ages", nil
	case len(s.Model.Compartments) > 0:
		return "", s.given.Fault("the scenario has no people", "give nodes and flows, a population, or network: "+builtinNetwork)
	}
	return "", nil
}

func readBuiltin(node *yamlfile.Node) (*mobility.Network, error) {
	if !strings.EqualFold(node.Value, builtinNetwork) {
		return nil, fault.New(fmt.Sprintf("there is no built-in network %q", node.Value), "use "+builtinNetwork+", or give nodes and flows")
	}
	return lombardy.Network()
}

func readPopulation(node *yamlfile.Node) (*mobility.Network, error) {
	population, err := readHeadcount(node)
	if err != nil {
		return nil, err
	}
	if population != float64(int64(population)) {
		return nil, node.Fault(fmt.Sprintf("a population of %s is not whole", node.Value), "give the number of people, without thousands marks")
	}
	return mobility.Single(population)
}

func (s *Scenario) readTables(nodes, flows string) error {
	var options odmatrix.Options
	f := s.given.Part(networkKeys)
	f.Bool("scale_flows", &options.ScaleFlows)
	f.Bool("drop_unknown", &options.DropUnknown)
	f.Text("encoding", &options.Encoding)
	f.Text("separator", &options.Separator)
	f.Text("decimal", &options.Decimal)
	f.Text("sheet", &options.Sheet)
	if f.Err() != nil {
		return f.Err()
	}
	matrix, err := odmatrix.Read(nodes, flows, options)
	if err != nil {
		return err
	}
	s.Modelled = matrix.Modelled
	s.networkWarnings = matrix.Warnings
	if flows == "" && len(matrix.Places) > 1 {
		s.networkWarnings = append(s.networkWarnings, fault.Warn("", 0, "no flows are given, so nobody commutes between the places", ""))
	}
	s.Network, err = mobility.New(matrix.Places, matrix.Flows)
	return err
}

// readGroups finds the level below the total: by default the provinces, where the places have them.
func (s *Scenario) readGroups() (err error) {
	node := s.given.Get("by")
	switch {
	case node != nil:
		s.By, err = node.Text()
	case slices.Contains(s.Network.Columns(), "province"):
		s.By = "province"
	}
	s.By = strings.ToLower(s.By)
	switch s.By {
	case "", text.Total:
		s.By = ""
		return err
	case "id":
		s.By = "node"
	}
	s.GroupNames, s.Groups, err = s.Network.Groups(s.By)
	return node.Locate(err)
}
