package scenario

import "github.com/pendolo/pendolo/internal/format/yamlfile"

// sections are read in this order, where they are given, once the model, the network, the calendar and the
// initial state are known. The resolved scenario has them as they were given.
var sections = []struct {
	key  string
	read func(*Scenario, *yamlfile.Node) error
}{
	{"parameters", (*Scenario).readParameters},
	{"travel", (*Scenario).readTravel},
	{"migration", (*Scenario).readMigration},
	{"interventions", (*Scenario).readInterventions},
	{"solver", (*Scenario).ReadSolver},
	{"draw", (*Scenario).readDraw}, // stays last
}
