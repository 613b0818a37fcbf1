// Package schema declares the keys of Pendolo's YAML files, and writes them as a JSON Schema for editors.
//
// A reader declares the [Keys] of each map beside the code that reads them, and hands them to yamlfile, which
// refuses any other key. The same Keys, as an [Object], are the type of the key above. A file's schema is thus made of
// the very lists that its reader goes by:
//
//	var triggerKeys = schema.Keys{
//		schema.Required("measure", schema.Text, "What is watched."),
//		schema.Optional("window", schema.Int, "The days over which it is summed."),
//	}
//	... schema.Optional("when", schema.Object(triggerKeys), "A trigger.") ...
//	f := node.Object(triggerKeys)
//
// types.go has the types. There is none for "anything", so that no map can be left out. A type gives the shape of a
// value. Ranges, names and the rules between keys are for the reader to check.
package schema

import (
	"fmt"
	"slices"
)

// Key declares a key of a map.
type Key struct {
	Name string
	Type Type
	// Help is one line, which editors show.
	Help     string
	Required bool
}

// Optional declares a key that may be left out.
func Optional(name string, t Type, help string) Key { return Key{Name: name, Type: t, Help: help} }

// Required declares a key that must be given.
func Required(name string, t Type, help string) Key {
	return Key{Name: name, Type: t, Help: help, Required: true}
}

// Keys are those of one map. Join lists with [slices.Concat].
type Keys []Key

// Names returns the names of the keys, in order.
func (keys Keys) Names() []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name
	}
	return names
}

// Only returns the keys that have these names. It panics if one is not declared.
func (keys Keys) Only(names ...string) Keys {
	var chosen Keys
	for _, name := range names {
		i := slices.Index(keys.Names(), name)
		if i < 0 {
			panic(fmt.Sprintf("the key %q is not declared", name))
		}
		chosen = append(chosen, keys[i])
	}
	return chosen
}
