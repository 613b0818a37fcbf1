package starter

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/command/sensitivity"
	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/modelfile"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

// FileKind is a kind of YAML file that users write.
type FileKind struct {
	Name string
	// keys are those at its top, and marks those of them that no other kind has.
	keys  schema.Keys
	marks []string
}

// FileKinds lists them all, the plain scenario first.
func FileKinds() []FileKind {
	plus := func(keys schema.Keys) schema.Keys { return slices.Concat(scenario.Keys(), keys) }
	return []FileKind{
		{"scenario", scenario.Keys(), nil},
		{"model", modelfile.Keys, []string{"compartments", "equations"}},
		{"fit", plus(fitspec.Keys()), []string{"estimate"}},
		{"experiment", plus(experiment.Keys), experiment.Keys.Names()},
		{"topologies", plus(topologies.Keys), []string{topologies.Key}},
		{"sensitivity", plus(sensitivity.Keys), []string{sensitivity.Key}},
	}
}

// FileKindNames returns the names of the [FileKinds].
func FileKindNames() []string {
	var names []string
	for _, kind := range FileKinds() {
		names = append(names, kind.Name)
	}
	return names
}

// FindFileKind returns a kind by its name.
func FindFileKind(name string) (FileKind, error) {
	i := slices.Index(FileKindNames(), name)
	if i < 0 {
		return FileKind{}, fault.New(fmt.Sprintf("there is no kind of file %q", name), fault.Suggest(name, FileKindNames()))
	}
	return FileKinds()[i], nil
}

// kindOf tells the kind of a file by its keys.
func kindOf(tree *yamlfile.Node) FileKind {
	kinds := FileKinds()
	for _, kind := range kinds {
		if slices.ContainsFunc(kind.marks, func(key string) bool { return tree.Get(key) != nil }) {
			return kind
		}
	}
	return kinds[0]
}

// Schema returns the JSON Schema of such files.
func (k FileKind) Schema() []byte {
	return schema.Object(k.keys).Document("Pendolo " + k.Name + " file")
}

// schemaFile is the name under which the schema is written beside an example.
func (k FileKind) schemaFile() string { return k.Name + ".schema.json" }

// pointer is the first line of a file whose schema lies beside it. Editors that use yaml-language-server obey it.
func (k FileKind) pointer() string { return "# yaml-language-server: $schema=" + k.schemaFile() + "\n" }
