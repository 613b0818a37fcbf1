// Package yamlfile reads YAML into a tree that remembers where each value stood, so that errors can name
// the file and line. Every scalar stays the text that the user wrote until a reader asks for a number:
// 015146, NO and 1e3 are good ids.
//
// parse.go builds the tree of [Node] values, in linear time (limits.go, pieces.go), and
// write.go writes one as YAML or JSON. value.go converts a node to a
// number, date or path. fields.go reads a map whose keys are declared in package schema, and refuses any other key.
//
// Trees never change once built. Edits return copies, so goroutines may share a tree.
package yamlfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// Kind is the shape of a node.
type Kind uint8

// The shapes of a node.
const (
	KindNull Kind = iota
	KindText
	KindList
	KindMap
)

// Node is a YAML value. A nil node is a value that was not given, and most methods accept it.
type Node struct {
	fault.Position
	Kind    Kind
	Value   string  // of KindText
	Items   []*Node // of KindList
	Entries []Entry // of KindMap, in the file's order

	key    string // the key that the value stands under, for messages
	folder string // what a path in the value is relative to
	quoted bool   // written as text even if it looks like a number
}

// Entry is a key and its value. The value has the line of the key.
type Entry struct {
	Key   string
	Value *Node
}

// Text returns a scalar that stays text when written.
func Text(value string) *Node { return &Node{Kind: KindText, Value: value, quoted: true} }

// Scalar returns a value as a user would type it, which is written as a number if it looks like one.
func Scalar(value string) *Node { return &Node{Kind: KindText, Value: value} }

// Number returns a scalar that reads back as exactly the same number.
func Number(value float64) *Node {
	if value == float64(int64(value)) {
		return Scalar(strconv.FormatInt(int64(value), 10))
	}
	return Scalar(strconv.FormatFloat(value, 'g', -1, 64))
}

// Bool returns true or false.
func Bool(value bool) *Node { return Scalar(strconv.FormatBool(value)) }

// List returns a list of the items.
func List(items ...*Node) *Node { return &Node{Kind: KindList, Items: items} }

// Map returns an empty map: see [Node.With].
func Map() *Node { return &Node{Kind: KindMap} }

// Given reports whether n has a value.
func (n *Node) Given() bool { return n != nil && n.Kind != KindNull }

// Get returns the value of a key, or nil if n is no map, lacks the key, or leaves it empty. Where no key is
// spelt exactly so, letter case and the choice of hyphen or underscore do not matter.
func (n *Node) Get(key string) *Node {
	if value := n.find(key); value.Given() {
		return value
	}
	return nil
}

func (n *Node) find(key string) *Node {
	if n == nil {
		return nil
	}
	i := slices.IndexFunc(n.Entries, func(e Entry) bool { return e.Key == key })
	if i < 0 {
		i = slices.IndexFunc(n.Entries, func(e Entry) bool { return foldKey(e.Key) == foldKey(key) })
	}
	if i < 0 {
		return nil
	}
	return n.Entries[i].Value
}

// foldKey makes the spellings of a key equal that differ only in letter case, or in hyphens for underscores.
func foldKey(key string) string { return strings.ReplaceAll(strings.ToLower(key), "-", "_") }

// With returns a copy of the map n in which key, spelt exactly so, has the value. A nil n is an empty map.
func (n *Node) With(key string, value *Node) *Node {
	edited := Map()
	if n.Given() {
		*edited = *n
		edited.Entries = slices.Clone(n.Entries)
	}
	named := *value
	named.key = key
	if i := slices.IndexFunc(edited.Entries, func(e Entry) bool { return e.Key == key }); i >= 0 {
		edited.Entries[i].Value = &named
	} else {
		edited.Entries = append(edited.Entries, Entry{key, &named})
	}
	return edited
}

// Without returns a copy of the map n that lacks the keys, in any spelling that [Node.Get] would find.
func (n *Node) Without(keys ...string) *Node {
	edited := *n
	edited.Entries = slices.DeleteFunc(slices.Clone(n.Entries), func(e Entry) bool { return indexOfKey(keys, e.Key) >= 0 })
	return &edited
}

// Rewrite returns a copy of the tree in which each node is what replace makes of a copy of it, from the
// leaves up.
func (n *Node) Rewrite(replace func(*Node) *Node) *Node {
	edited := *n
	edited.Items = slices.Clone(n.Items)
	edited.Entries = slices.Clone(n.Entries)
	for i, item := range n.Items {
		edited.Items[i] = item.Rewrite(replace)
	}
	for i, entry := range n.Entries {
		edited.Entries[i].Value = entry.Value.Rewrite(replace)
	}
	return replace(&edited)
}

// From returns a copy of the tree whose errors name a source that is no file, such as a flag.
func (n *Node) From(source string) *Node {
	return n.Rewrite(func(node *Node) *Node {
		node.Position = fault.Position{File: source}
		return node
	})
}

// Fault reports bad input at the node.
func (n *Node) Fault(cause, remedy string, subjects ...fault.Subject) error {
	return n.Locate(fault.New(cause, remedy, subjects...))
}

// Locate gives err the node's position, unless it is nil or has one.
func (n *Node) Locate(err error) error {
	if n == nil {
		return fault.Locate(err, fault.Position{})
	}
	return fault.Locate(err, n.Position)
}
