package topologies

import (
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// Keys are those that a study of topologies adds to a scenario's.
var Keys = schema.Keys{schema.Optional(Key, schema.Object(studyKeys), "Which links may close, and how the choices are scored.")}

var studyKeys = slices.Concat(scenario.PeriodKeys, schema.Keys{
	schema.Optional("engine", schema.Choice(engineStochastic, engineDeterministic), "What scores a topology. Default: stochastic."),
	schema.Optional("between", schema.TextSuchAs("node", "province"), "A column: the links from one of its groups to another are a candidate. Default: node."),
	schema.Optional("directed", schema.Bool, "With false, both directions close together."),
	schema.Optional("links", scenario.LinksType, "Take only these links."),
	schema.Optional("min_trips", schema.Number, "Take only candidates with at least so many commuters."),
	schema.Optional("candidates", schema.MapOf(scenario.LinksType), "Your own groups of links, each under its name."),
	schema.Optional("commuting", schema.Number, "The share that a closed link keeps. Default: 0."),
	schema.Optional("outcome", schema.Either(outcome.NameType, schema.Object(outcomeKeys)), "What to rank by. Default: infections."),
	schema.Optional("strengths", scenario.ValuesType, "Coupling strengths, each studied by itself."),
	schema.Optional("budget", schema.Number, "Lost trips a day, or a percentage of those of all candidates."),
	schema.Optional("at_most", schema.Int, "The most candidates that may close."),
	schema.Optional("strategy", schema.Choice(strategyExhaustive, strategySearch, strategyScreen), "Score every topology, search among them, or screen the candidates by transmission trees."),
	schema.Optional("evaluations", schema.Int, "The topologies that a search may score."),
	schema.Optional("top", schema.Int, "The number of finalists."),
	schema.Optional("fresh_runs", schema.Int, "The realizations that score the finalists again."),
})

var outcomeKeys = slices.Concat(scenario.AreaKeys, schema.Keys{
	schema.Optional("measure", outcome.NameType, "One of these words, a compartment on the last day, or all entries such as new_H."),
})
