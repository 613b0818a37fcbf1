package starter

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
)

// checker returns a function that checks a file against the schema of its kind, as an editor would.
func checker(t *testing.T) func(file []byte) error {
	t.Helper()
	compiler := jsonschema.NewCompiler()
	schemas := map[string]*jsonschema.Schema{}
	for _, kind := range FileKinds() {
		document := testenv.Must(jsonschema.UnmarshalJSON(bytes.NewReader(kind.Schema())))
		testenv.NoError(t, compiler.AddResource(kind.schemaFile(), document))
		schemas[kind.Name] = testenv.Must(compiler.Compile(kind.schemaFile()))
	}
	return func(file []byte) error {
		tree := testenv.Must(yamlfile.Parse("", file))
		value := testenv.Must(jsonschema.UnmarshalJSON(bytes.NewReader(testenv.Must(json.Marshal(tree)))))
		return schemas[kindOf(tree).Name].Validate(value)
	}
}

func checkFiles(t *testing.T, pattern string) {
	t.Helper()
	check := checker(t)
	paths := testenv.Must(filepath.Glob(pattern))
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	for _, path := range paths {
		if err := check(testenv.Must(os.ReadFile(path))); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestTheSchemasAcceptTheExamplesAndTheBuiltInModels(t *testing.T) {
	checkFiles(t, "../../../examples/*/*.yaml")
	checkFiles(t, "../../../metapop/models/*.yaml")
	checkFiles(t, "../../input/scenario/testdata/*.yaml")
}

func TestTheSchemasMarkWrongKeysAndShapes(t *testing.T) {
	check := checker(t)
	for _, file := range []string{
		"dyas: 5",
		"days: many",
		"stepper: plian",
		"parameters: {r0: [3, {valeu: 1}]}",
		"introduce: {place: Lodi, count: 3}",
		"interventions: [{when: {measure: I, above: 3, widow: 7}}]",
		"interventions: {links: {between: A}}",
		"model: {transitions: [{from: S, to: I, rat: 1}]}",
		"{compartments: [S], days: 3}",
		"scenarios: {half: {days: 3}}",
	} {
		if check([]byte(file)) == nil {
			t.Errorf("the schema accepts %s", file)
		}
	}
}

func TestEveryKeyHasHelp(t *testing.T) {
	type keywords struct {
		Description string
		Properties  map[string]json.RawMessage
		AnyOf       []json.RawMessage
		Items       json.RawMessage
		Others      json.RawMessage `json:"additionalProperties"`
	}
	var visit func(key string, raw json.RawMessage)
	visit = func(key string, raw json.RawMessage) {
		var k keywords
		if json.Unmarshal(raw, &k) != nil {
			return // absent, or false
		}
		if key != "" && k.Description == "" {
			t.Errorf("the key %s has no help", key)
		}
		for name, value := range k.Properties {
			visit(name, value)
		}
		for _, inner := range append(k.AnyOf, k.Items, k.Others) {
			visit("", inner)
		}
	}
	for _, kind := range FileKinds() {
		visit("", kind.Schema())
	}
}
