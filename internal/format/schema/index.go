package schema

import (
	"encoding/json"
	"maps"
	"slices"
)

// Entry is a key somewhere in a file.
type Entry struct {
	// Within are the keys above it, from the top. A key that users name themselves is "*".
	Within     []string
	Name, Help string
}

// Entries lists the keys, and those below them at any depth.
func (keys Keys) Entries() []Entry { return Object(keys).entries(nil) }

func (t Type) entries(within []string) []Entry {
	var entries []Entry
	for _, name := range slices.Sorted(maps.Keys(t.Properties)) {
		value := t.Properties[name]
		entries = append(entries, Entry{within, name, value.Description})
		entries = append(entries, value.entries(append(slices.Clip(within), name))...)
	}
	if t.Items != nil {
		entries = append(entries, t.Items.entries(within)...)
	}
	for _, choice := range t.AnyOf {
		entries = append(entries, choice.entries(within)...)
	}
	var others Type
	if json.Unmarshal(t.Others, &others) == nil {
		entries = append(entries, others.entries(append(slices.Clip(within), "*"))...)
	}
	return entries
}
