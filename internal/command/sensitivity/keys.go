package sensitivity

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// Keys are those that a sensitivity analysis adds to a scenario's.
var Keys = schema.Keys{schema.Optional(Key, schema.Object(studyKeys), "Which outcomes to analyse, and among whom.")}

var studyKeys = slices.Concat(scenario.AreaKeys, schema.Keys{
	schema.Optional("outcomes", schema.OneOrMore(outcome.NameType),
		"These words, compartments on the last day, or all entries such as new_H. Default: final_size, peak and peak_day."),
})
