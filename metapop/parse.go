package metapop

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/modelfile"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// modelFormat is the version of model files that this release reads.
const modelFormat = 1

// ParseModel reads and validates a model file. Errors name the file and the line. A model without a name
// takes the file's.
func ParseModel(file string, data []byte) (*Model, error) {
	tree, err := yamlfile.Parse(file, data)
	if err != nil {
		return nil, err
	}
	f := tree.Object(modelfile.Keys)
	if err := tree.CheckFormat(modelFormat); err != nil {
		return nil, err
	}
	m := &Model{Name: strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}
	f.Text("name", &m.Name)
	f.Text("about", &m.About)
	f.Texts("compartments", &m.Compartments)
	f.Texts("infected", &m.Infected)
	if len(m.Compartments) > 0 && f.Get("infected") == nil {
		f.Check(f.Get("compartments").Fault("the model does not say which compartments are infected",
			"list those that count in prevalence, as in infected: [E, I]"))
	}
	m.Parameters = readFormulas(f, "parameters")
	m.Equations = readFormulas(f, "equations")
	m.History = readFormulas(f, "history")
	m.Erlang = readStages(f)
	for _, item := range f.Get("transitions").List() {
		transition, err := readTransition(item)
		f.Check(err)
		m.Transitions = append(m.Transitions, transition)
	}
	if f.Err() != nil {
		return nil, f.Err()
	}
	if bad := m.check(); bad != nil {
		return nil, bad.nodeIn(tree).Locate(bad.err)
	}
	return m, nil
}

func readFormulas(f *yamlfile.Fields, key string) []Formula {
	entries, err := f.Get(key).Map()
	f.Check(err)
	var formulas []Formula
	for _, entry := range entries {
		text, err := entry.Value.Formula()
		f.Check(err)
		formulas = append(formulas, Formula{entry.Key, text})
	}
	return formulas
}

func readStages(f *yamlfile.Fields) map[string]int {
	entries, err := f.Get("erlang").Map()
	f.Check(err)
	if len(entries) == 0 {
		return nil
	}
	stages := map[string]int{}
	for _, entry := range entries {
		stages[entry.Key], err = entry.Value.Int()
		f.Check(err)
	}
	return stages
}

func readTransition(node *yamlfile.Node) (Transition, error) {
	var t Transition
	f := node.Object(modelfile.TransitionKeys)
	f.Text("from", &t.From)
	f.Text("to", &t.To)
	f.Formula("rate", &t.Rate)
	f.Formula("flow", &t.Flow)
	return t, f.Err()
}

// flaw is what is wrong with a model, and where: in one member of a section, and there perhaps under a key.
type flaw struct {
	section string
	index   int
	key     string
	err     error
}

func newFlaw(section string, index int, key, remedy, format string, names ...any) *flaw {
	return &flaw{section, index, key, fault.New(fmt.Sprintf(format, names...), remedy)}
}

// nodeIn returns the part of a model file that lies nearest to the flaw.
func (f *flaw) nodeIn(tree *yamlfile.Node) *yamlfile.Node {
	node := tree.Get(f.section)
	switch {
	case node == nil:
		return tree
	case node.Kind == yamlfile.KindMap && f.section != "transitions" && f.key == "" && f.index < len(node.Entries):
		return node.Entries[f.index].Value
	case f.index < len(node.List()):
		node = node.List()[f.index]
	}
	if inner := node.Get(f.key); inner != nil {
		return inner
	}
	return node
}
