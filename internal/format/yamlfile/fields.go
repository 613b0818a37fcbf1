package yamlfile

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
)

// Fields reads a map whose keys are fixed. It keeps the first error, so a reader checks once, with
// [Fields.Err]. A key that is not given leaves its target as it was.
type Fields struct {
	node *Node
	err  error
}

// Object starts to read a map. It refuses any key but the declared ones, and suggests the nearest. It also refuses a
// map that lacks a required key.
func (n *Node) Object(keys schema.Keys) *Fields {
	entries, err := n.Map()
	f := &Fields{node: n, err: err}
	names := keys.Names()
	seen := make([]bool, len(names))
	for _, entry := range entries {
		i := indexOfKey(names, entry.Key)
		switch {
		case i < 0:
			f.Check(entry.Value.Fault(fmt.Sprintf("unknown key %.60q", entry.Key), fault.Suggest(entry.Key, names)))
			return f
		case seen[i]:
			f.Check(repeated(entry))
		}
		seen[i] = true
	}
	for _, key := range keys {
		if key.Required {
			f.Require(key.Name)
		}
	}
	return f
}

// Part is [Node.Object] for some keys of a map whose other keys are read elsewhere.
func (n *Node) Part(keys schema.Keys) *Fields {
	if !n.Given() || n.Kind != KindMap {
		return n.Object(keys)
	}
	names := keys.Names()
	part := *n
	part.Entries = slices.DeleteFunc(slices.Clone(n.Entries), func(e Entry) bool { return indexOfKey(names, e.Key) < 0 })
	return part.Object(keys)
}

// indexOfKey finds a key among some names, in any spelling that [Node.Get] accepts, or returns -1.
func indexOfKey(names []string, key string) int {
	key = foldKey(key)
	return slices.IndexFunc(names, func(name string) bool { return foldKey(name) == key })
}

func repeated(entry Entry) error {
	return entry.Value.Fault(fmt.Sprintf("the key %.60q is given twice", entry.Key), "keep one")
}

// Err returns the first error.
func (f *Fields) Err() error { return f.err }

// Check keeps err if it is the first, and gives it the map's position if it has none.
func (f *Fields) Check(err error) {
	if f.err == nil {
		f.err = f.node.Locate(err)
	}
}

// Get returns the value of a key, or nil if it is not given.
func (f *Fields) Get(key string) *Node { return f.node.Get(key) }

// Empty returns the value of a key that is there but has none, or nil.
func (f *Fields) Empty(key string) *Node {
	if value := f.node.find(key); !value.Given() {
		return value
	}
	return nil
}

// Require refuses a map that lacks one of the keys.
func (f *Fields) Require(keys ...string) {
	for _, key := range keys {
		if f.Get(key) == nil {
			f.Check(fault.New(fmt.Sprintf("the key %q is missing", key), "add it, with a value"))
		}
	}
}

// Text reads a key with [Node.Text].
func (f *Fields) Text(key string, target *string) { read(f, key, target, (*Node).Text) }

// Texts reads a key with [Node.Texts].
func (f *Fields) Texts(key string, target *[]string) { read(f, key, target, (*Node).Texts) }

// Formula reads a key with [Node.Formula].
func (f *Fields) Formula(key string, target *string) { read(f, key, target, (*Node).Formula) }

// Number reads a key with [Node.Number].
func (f *Fields) Number(key string, target *float64) { read(f, key, target, (*Node).Number) }

// Int reads a key with [Node.Int].
func (f *Fields) Int(key string, target *int) { read(f, key, target, (*Node).Int) }

// Bool reads a key with [Node.Bool].
func (f *Fields) Bool(key string, target *bool) { read(f, key, target, (*Node).Bool) }

func read[T string | []string | float64 | int | bool](f *Fields, key string, target *T, convert func(*Node) (T, error)) {
	node := f.Get(key)
	if node == nil {
		return
	}
	value, err := convert(node)
	f.Check(err)
	if err == nil {
		*target = value
	}
}
