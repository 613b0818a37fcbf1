// Package modelfile declares the keys of model files. Package metapop reads them, and a scenario may hold a model
// under its key model, so both need the declaration, which is no part of the library's API.
package modelfile

import "github.com/pendolo/pendolo/internal/format/schema"

// Keys are those at the top of a model file.
var Keys = schema.Keys{
	schema.Optional("format", schema.Int, "The version of this file format: 1."),
	schema.Optional("name", schema.Text, "The model's name in results. Default: the file's."),
	schema.Optional("about", schema.Text, "A description."),
	schema.Optional("compartments", schema.OneOrMore(schema.Text), "The compartments. The first holds everyone who is placed nowhere else."),
	schema.Optional("infected", schema.OneOrMore(schema.Text), "The compartments that count in prevalence."),
	schema.Optional("parameters", schema.MapOf(schema.Formula), "Each parameter's number, or its formula of other parameters."),
	schema.Optional("transitions", schema.OneOrMore(schema.Object(TransitionKeys)), "The ways from one compartment to another."),
	schema.Optional("erlang", schema.MapOf(schema.Int), "The number of equal stages into which the stay in each of some compartments is split."),
	schema.Optional("by_age", schema.MapOf(schema.Object(ByAgeKeys)), "Values of parameters by age, which a scenario with ages takes in place of those under parameters."),
	schema.Optional("equations", schema.MapOf(schema.Formula), "The derivative of each variable that belongs to a place and is no compartment."),
	schema.Optional("history", schema.MapOf(schema.Formula), "Compartments and variables up to day 0, as formulas of t, for a model with delays."),
}

// ByAgeKeys are those of an entry under by_age. Package scenario reads them, since their values depend on its age groups.
var ByAgeKeys = schema.Keys{
	schema.Required("values", schema.MapOf(schema.Number), "The value in each band of ages, as {0-64: 0.01, 65+: 0.1}. An age group gets the mean among its people."),
	schema.Optional("among", schema.Formula, "The share of people whom the value concerns, as a formula of the entries above. It weighs the mean."),
}

// TransitionKeys are those of an item under transitions.
var TransitionKeys = schema.Keys{
	schema.Required("from", schema.Text, "The compartment that people leave."),
	schema.Required("to", schema.Text, "The compartment that they enter."),
	schema.Optional("rate", schema.Formula, "The rate per person and day, such as beta * I / N."),
	schema.Optional("flow", schema.Formula, "In place of a rate: the people per day."),
}
