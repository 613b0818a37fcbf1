package scenario

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// Keys returns those at the top of a scenario file. Each is declared beside its reader.
func Keys() schema.Keys {
	general := schema.Keys{
		schema.Optional("format", schema.Int, "The version of this file format: 1."),
		schema.Optional("about", schema.Text, "Free text."),
		baseKey, modelKey, erlangKey, groupsKey, shapesKey, ageTableKey, contactsKey, initialKey, introduceKey,
	}
	return slices.Concat(general, keysOf(settings), networkKeys, keysOf(sections))
}

// keyReader is a top-level key with the method that reads its value.
type keyReader struct {
	key  schema.Key
	read func(*Scenario, *yamlfile.Node) error
}

// sections are read in this order, once the model, the network, the calendar and the initial state are known. The
// resolved scenario has them as they were given.
var sections = []keyReader{
	{parametersKey, (*Scenario).readParameters},
	{travelKey, (*Scenario).readTravel},
	{migrationKey, (*Scenario).readMigration},
	{interventionsKey, (*Scenario).readInterventions},
	{vaccinationKey, (*Scenario).readVaccination},
	{solverKey, (*Scenario).ReadSolver},
	{dataKey, (*Scenario).readData},
	{observeKey, (*Scenario).readObserve},
	{ShiftKey, (*Scenario).readShift}, // follows all that has a period
	{drawKey, (*Scenario).readDraw},   // follows all that it may vary
	{outcomesKey, (*Scenario).readOutcomes},
}

func keysOf(readers []keyReader) schema.Keys {
	var keys schema.Keys
	for _, reader := range readers {
		keys = append(keys, reader.key)
	}
	return keys
}

// readEach calls the readers of those keys that are given.
func (s *Scenario) readEach(readers []keyReader) error {
	for _, reader := range readers {
		if node := s.given.Get(reader.key.Name); node != nil {
			if err := reader.read(s, node); err != nil {
				return node.Locate(err)
			}
		}
	}
	return nil
}

// checkKeys refuses a file of a newer format or of another kind, and any unknown key at its top.
func checkKeys(tree *yamlfile.Node, extra schema.Keys) error {
	if err := tree.CheckFormat(Format); err != nil {
		return err
	}
	keys := slices.Concat(Keys(), extra)
	for _, other := range otherKinds {
		if node := tree.Get(other.key); node != nil && !slices.Contains(keys.Names(), other.key) {
			return node.Fault(fmt.Sprintf("the key %q belongs in %s", other.key, other.kind), other.remedy, fault.Option("model"))
		}
	}
	if tree.Kind == yamlfile.KindText || tree.Kind == yamlfile.KindList {
		return tree.Fault("this is no scenario file", `write "key: value" lines, or start from "pendolo init"`)
	}
	return tree.Object(keys).Err()
}

// otherKinds recognises a file that was given to the wrong command.
var otherKinds = []struct{ key, kind, remedy string }{
	{"compartments", "a model file", "pass such a file with `model`"},
	{"equations", "a model file", "pass such a file with `model`"},
	{"scenarios", "an experiment", `use "pendolo experiment"`},
	{"sweep", "an experiment", `use "pendolo experiment"`},
	{"sensitivity", "a sensitivity analysis", `use "pendolo sensitivity"`},
	{"estimate", "a fit file", `use "pendolo fit"`},
	{"topologies", "a study of topologies", `use "pendolo topologies"`},
}
