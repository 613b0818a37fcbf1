package scenario

import (
	"os"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/format/modelfile"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

var modelKey = schema.Optional("model", schema.Either(schema.TextSuchAs(metapop.BuiltinNames()...), schema.Object(modelfile.Keys)),
	"A built-in model, the path of a model file, or a model written in place. Default: "+DefaultModel+".")

var erlangKey = modelfile.Keys.Only("erlang")[0]

// readErlang lays the scenario's numbers of stages over the model's.
func (s *Scenario) readErlang() error {
	entries, err := s.given.Get("erlang").Map()
	for _, entry := range entries {
		stages, err := entry.Value.Int()
		if err != nil {
			return err
		}
		if s.Model.Erlang == nil {
			s.Model.Erlang = map[string]int{}
		}
		s.Model.Erlang[entry.Key] = stages
		if err := s.Model.Validate(); err != nil {
			return entry.Value.Locate(err)
		}
	}
	return err
}

// readModel takes a built-in model's name, the path of a model file, or a model written in place.
func (s *Scenario) readModel() error {
	if blank := s.given.Part(schema.Keys{modelKey}).Empty("model"); blank != nil {
		return blank.Fault("the model is left blank", "name one, or remove the key to use "+DefaultModel)
	}
	node := s.given.Get("model")
	if node == nil {
		node = yamlfile.Text(DefaultModel)
	}
	var err error
	switch {
	case node.Kind == yamlfile.KindMap:
		if node.Get("name") == nil {
			node = node.With("name", yamlfile.Text("inline"))
		}
		s.model = node
		s.modelFile = node
		s.Model, err = metapop.ParseModel(node.File, node.Excerpt())
	case namesFile(node):
		err = s.readModelFile(node)
	default:
		err = s.readBuiltinModel(node.Value)
	}
	return node.Locate(err)
}

// namesFile holds for whatever is no built-in model and either looks like a path or is one.
func namesFile(node *yamlfile.Node) bool {
	if slices.Contains(metapop.BuiltinNames(), strings.ToLower(node.Value)) {
		return false
	}
	path, err := node.Path()
	if err != nil || strings.ContainsAny(node.Value, `./\`) {
		return true
	}
	_, err = os.Stat(path)
	return err == nil
}

func (s *Scenario) readBuiltinModel(name string) error {
	s.model = yamlfile.Text(strings.ToLower(name))
	data, err := metapop.BuiltinFile(name)
	if err != nil {
		return err
	}
	return s.parseModel(name, data)
}

func (s *Scenario) parseModel(file string, data []byte) (err error) {
	if s.Model, err = metapop.ParseModel(file, data); err != nil {
		return err
	}
	s.modelFile, err = yamlfile.Parse(file, data)
	return err
}

func (s *Scenario) readModelFile(node *yamlfile.Node) error {
	path, err := s.Input(node)
	if err != nil {
		return err
	}
	data, err := yamlfile.ReadBytes(path)
	if err != nil {
		return err
	}
	if err := s.parseModel(path, data); err != nil {
		return err
	}
	s.model = s.modelFile.Without("name").With("name", yamlfile.Text(s.Model.Name))
	return nil
}
