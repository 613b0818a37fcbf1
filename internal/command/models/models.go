// Package models describes compartment models: the built-in ones, and a user's file. It writes no result folder.
// initial.go gives R0 at a scenario's own initial state, for the summaries of other commands.
package models

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/metapop"
)

// Facts describe a model at given values of its parameters. R0 and HerdImmunity are nil where they are
// not defined.
type Facts struct {
	Name         string             `json:"name"`
	About        string             `json:"about"`
	Compartments []string           `json:"compartments"`
	Infected     []string           `json:"infected"`
	Parameters   map[string]float64 `json:"parameters"`
	Delayed      bool               `json:"delayed"`
	R0           *float64           `json:"r0"`
	HerdImmunity *float64           `json:"herd_immunity"`
	// R0Compartment is where R0 puts everyone. R0ByCompartment gives R0 with everyone in each susceptible compartment,
	// unless that one is the only such.
	R0Compartment   string          `json:"r0_compartment,omitempty"`
	R0ByCompartment []CompartmentR0 `json:"r0_by_compartment,omitempty"`
	// File is the text of a built-in model.
	File string `json:"file,omitempty"`
}

// CompartmentR0 is R0 with everyone in one compartment.
type CompartmentR0 struct {
	Compartment string  `json:"compartment"`
	R0          float64 `json:"r0"`
}

// Describe reads a model and the parameters among the overrides just as a scenario would.
func Describe(name string, overrides *yamlfile.Node) (Facts, error) {
	s, err := scenario.Load(overrides.With("model", yamlfile.Text(name)).With("population", yamlfile.Number(1)), scenario.Options{})
	if err != nil {
		return Facts{}, err
	}
	sys, err := compile.New(s.Model)
	if err != nil {
		return Facts{}, s.Locate(err)
	}
	facts := Facts{
		Name: s.Model.Name, About: s.Model.About, Compartments: append([]string{}, s.Model.Compartments...),
		Infected: append([]string{}, s.Model.Infected...), Delayed: sys.Delayed(),
	}
	values, err := parameterValues(sys, s.Parameters)
	if err != nil {
		return facts, s.Locate(err)
	}
	facts.Parameters = map[string]float64{}
	for i, name := range sys.Parameters {
		facts.Parameters[name] = values[i]
	}
	facts.addR0(sys, values)
	return facts, nil
}

func (f *Facts) addR0(sys *compile.System, parameters []float64) {
	r0, defined := reproduction.WithEveryoneIn(sys, parameters, 0)
	if !defined {
		return
	}
	f.R0 = &r0
	f.HerdImmunity = new(deterministic.HerdImmunity(r0))
	f.R0Compartment = f.Compartments[0]
	susceptible := reproduction.Susceptible(sys)
	if slices.Equal(susceptible, []int{0}) {
		return
	}
	for _, c := range susceptible {
		if r0, defined := reproduction.WithEveryoneIn(sys, parameters, c); defined {
			f.R0ByCompartment = append(f.R0ByCompartment, CompartmentR0{f.Compartments[c], r0})
		}
	}
}

// parameterValues resolves every parameter, under settings that hold always and everywhere.
func parameterValues(sys *compile.System, settings []metapop.Setting) ([]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(sys.Parameters))
	for _, setting := range settings {
		values[slices.Index(sys.Parameters, setting.Name)] = setting.Value
	}
	return values, sys.Resolve(values, nil)
}

// Builtin describes every built-in model at its own values.
func Builtin() ([]Facts, error) {
	var all []Facts
	for _, name := range metapop.BuiltinNames() {
		facts, err := Describe(name, yamlfile.Map())
		if err != nil {
			return nil, err
		}
		all = append(all, facts)
	}
	return all, nil
}
