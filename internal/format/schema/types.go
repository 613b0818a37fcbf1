package schema

import (
	"bytes"
	"encoding/json"
	"slices"
)

// Type is the shape of a value.
type Type struct{ keywords }

// keywords are the part of JSON Schema, draft 7, that types need.
type keywords struct {
	Dialect     string          `json:"$schema,omitempty"`
	Title       string          `json:"title,omitempty"`
	Description string          `json:"description,omitempty"`
	Types       []string        `json:"type,omitempty"`
	Enum        []string        `json:"enum,omitempty"`
	Examples    []string        `json:"examples,omitempty"`
	Pattern     string          `json:"pattern,omitempty"`
	Items       *Type           `json:"items,omitempty"`
	Properties  map[string]Type `json:"properties,omitempty"`
	Required    []string        `json:"required,omitempty"`
	// Others is the type of the keys that are not among Properties, or false.
	Others json.RawMessage `json:"additionalProperties,omitempty"`
	AnyOf  []Type          `json:"anyOf,omitempty"`
}

// Patterns that a value must hold somewhere, if it is text. An experiment may write $name for any single value.
const (
	swept        = `\$[A-Za-z]`
	digitOrSwept = `\d|` + swept
)

// The types of single values.
var (
	// Text is a name or an id. YAML takes some of those for numbers or truth values, as 015146 and NO.
	Text = scalar("", "string", "number", "boolean")
	// Path names a file.
	Path = scalar("", "string")
	// Formula is an expression, or a number.
	Formula = scalar("", "string", "number")
	// Number may be arithmetic, as 1/3, or a percentage where the reader takes one.
	Number = scalar(digitOrSwept, "number", "string")
	// Int is a whole [Number].
	Int = scalar(digitOrSwept, "integer", "string")
	// Bool may also be written yes, no, on or off.
	Bool = scalar(`^(yes|no|on|off|true|false)$|`+swept, "boolean", "string")
	// Date has a year of four digits.
	Date = scalar(`\d{4}|`+swept, "string")
	// Day is the number of a day, or its date.
	Day = Int
	// Blank is a key without a value.
	Blank = scalar("", "null")
)

func scalar(pattern string, types ...string) Type {
	return Type{keywords{Types: types, Pattern: pattern}}
}

// Choice is one of some words.
func Choice(words ...string) Type {
	return Either(Type{keywords{Enum: words}}, scalar(swept, "string"))
}

// TextSuchAs is any [Text], for which editors offer some words.
func TextSuchAs(words ...string) Type {
	t := Text
	t.Examples = words
	return t
}

// Either is a value of any of some types.
func Either(types ...Type) Type {
	var either Type
	for _, t := range types {
		if t.AnyOf != nil {
			either.AnyOf = append(either.AnyOf, t.AnyOf...)
		} else {
			either.AnyOf = append(either.AnyOf, t)
		}
	}
	return either
}

// ListOf is a list in brackets or with dashes.
func ListOf(item Type) Type { return Type{keywords{Types: []string{"array"}, Items: &item}} }

// OneOrMore is a list, which needs no brackets if it has one item.
func OneOrMore(item Type) Type { return Either(item, ListOf(item)) }

// Object is a map of the given keys, and no others.
func Object(keys Keys) Type {
	t := Type{keywords{Types: []string{"object"}, Properties: map[string]Type{}, Others: json.RawMessage("false")}}
	for _, key := range keys {
		value := key.Type
		value.Description = key.Help
		// Two methods of one file may each declare a key.
		if earlier, ok := t.Properties[key.Name]; ok {
			value = Type{keywords{Description: earlier.Description, AnyOf: []Type{earlier, value}}}
		}
		t.Properties[key.Name] = value
		if key.Required && !slices.Contains(t.Required, key.Name) {
			t.Required = append(t.Required, key.Name)
		}
	}
	return t
}

// MapOf is a map whose keys are the user's own, such as the names of parameters. It may have fixed keys beside those.
func MapOf(value Type, fixed ...Key) Type {
	t := Object(fixed)
	t.Others, _ = json.Marshal(value) // a type holds only text
	return t
}

// Document returns the JSON Schema of a file whose top level has this type.
func (t Type) Document(title string) []byte {
	t.Dialect = "http://json-schema.org/draft-07/schema#"
	t.Title = title
	var document bytes.Buffer
	encoder := json.NewEncoder(&document)
	encoder.SetIndent("", " ")
	_ = encoder.Encode(t) // a type holds only text
	return document.Bytes()
}
