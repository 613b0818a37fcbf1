package experiment

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// Keys are those that an experiment file adds to a scenario's.
var Keys = schema.Keys{
	schema.Optional(Key, schema.MapOf(schema.Either(schema.Object(changeKeys), schema.Blank)), "The scenarios to compare with the baseline, each under its name."),
	sweepKey,
}

var (
	sweepKey = schema.Optional(SweepKey, schema.MapOf(scenario.ValuesType), "The values to try for each name. Write $name where they belong.")
	// replacedKeys are those whose value in a scenario replaces the baseline's.
	replacedKeys = scenario.Keys().Only("about", "introduce", "initial", "travel", "migration", "vaccination", "erlang", "draw", "shift")
	// changeKeys are all that a scenario may have.
	changeKeys = slices.Concat(replacedKeys, scenario.Keys().Only("interventions", "parameters"), schema.Keys{sweepKey})
)
