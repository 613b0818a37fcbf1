// Package models describes compartment models: the built-in ones, and a user's file. It writes no result folder.
package models

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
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
	// File is the text of a built-in model.
	File string `json:"file,omitempty"`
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
	facts.Parameters, err = parameterValues(sys, s.Parameters)
	if err != nil {
		return facts, s.Locate(err)
	}
	r0, defined, err := deterministic.R0(s.Model, facts.Parameters)
	if defined {
		facts.R0 = &r0
		facts.HerdImmunity = new(deterministic.HerdImmunity(r0))
	}
	return facts, s.Locate(err)
}

// parameterValues resolves every parameter, under settings that hold always and everywhere.
func parameterValues(sys *compile.System, settings []metapop.Setting) (map[string]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(sys.Parameters))
	for _, setting := range settings {
		values[slices.Index(sys.Parameters, setting.Name)] = setting.Value
	}
	if err := sys.Resolve(values, nil); err != nil {
		return nil, err
	}
	byName := map[string]float64{}
	for i, name := range sys.Parameters {
		byName[name] = values[i]
	}
	return byName, nil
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
