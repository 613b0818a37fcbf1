package scenario

import (
	"fmt"
	"io"
	"slices"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// maxBases limits a chain of files that build on each other, and so ends a circle of them.
const maxBases = 10

var baseKey = schema.Optional("base", schema.Path, "Another scenario file, such as a fitted one, whose keys hold wherever this file has none.")

// Read reads a file that holds a scenario, and lays it over the file that it names as its base. Each value keeps its own
// file and line, so its paths stay relative to that file.
func Read(path string) (*yamlfile.Node, error) {
	return withBases(yamlfile.Read(path))
}

// ReadFrom is [Read] for a scenario that is in no file. Its paths start in the working folder.
func ReadFrom(input io.Reader) (*yamlfile.Node, error) {
	data, err := io.ReadAll(io.LimitReader(input, yamlfile.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return withBases(yamlfile.Parse("scenario", data))
}

func withBases(tree *yamlfile.Node, err error) (*yamlfile.Node, error) {
	for depth := 0; err == nil && tree.Get(baseKey.Name) != nil; depth++ {
		if depth == maxBases {
			return nil, tree.Get(baseKey.Name).Fault(fmt.Sprintf("more than %d files build on each other", maxBases), "check that none is its own base")
		}
		tree, err = overBase(tree)
	}
	return tree, err
}

func overBase(tree *yamlfile.Node) (*yamlfile.Node, error) {
	node := tree.Get(baseKey.Name)
	path, err := node.Path()
	if err != nil {
		return nil, err
	}
	base, err := yamlfile.Read(path)
	if err != nil {
		return nil, node.Locate(err)
	}
	if base == nil || base.Kind != yamlfile.KindMap {
		return nil, node.Fault(path+" is no scenario file", "name one, such as the scenario.yaml of a fit")
	}
	// What the file adds for some days must not drop what the base has for the others.
	changes := tree.Without(baseKey.Name)
	if added := changes.Get("interventions"); added != nil {
		changes = changes.Without("interventions").With("interventions", joined(base.Get("interventions"), added))
	}
	parameters, _ := changes.Get("parameters").Map() // Load refuses anything else
	for _, entry := range parameters {
		if items := entry.Value.List(); len(items) > 0 && items[0].Kind == yamlfile.KindMap {
			settings := joined(base.Get("parameters").Get(entry.Key), entry.Value)
			changes = changes.Without("parameters").With("parameters", changes.Get("parameters").With(entry.Key, settings))
		}
	}
	merged := *Override(base, changes)
	merged.Position = tree.Position
	return &merged, nil
}

func joined(old, added *yamlfile.Node) *yamlfile.Node {
	list := yamlfile.List(slices.Concat(old.List(), added.List())...)
	list.Position = added.Position
	return list
}
