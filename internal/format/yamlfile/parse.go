package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/charset"
)

// Read parses a file. A file that cannot be read is bad input.
func Read(path string) (*Node, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// ReadBytes returns a file's content, or just enough of it for [Parse] to refuse it as too large.
func ReadBytes(path string) ([]byte, error) {
	var data []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, MaxBytes+1))
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fault.At(path, 0, "cannot read the file: "+failed.Err.Error(), "check the path")
	}
	return data, err
}

// Parse reads one YAML or JSON document, in any encoding that editors save. The file's name is for errors
// and for [Node.Path].
func Parse(file string, data []byte) (*Node, error) {
	if len(data) > MaxBytes {
		return nil, fault.At(file, 0, fmt.Sprintf("the file is past the limit of %d MB", MaxBytes>>20),
			"check that it is a YAML file, and keep values by place in the nodes table")
	}
	return parseAnySize(file, data)
}

// ToJSON converts a document that [Node.YAML] wrote, whatever its size.
func ToJSON(data []byte) ([]byte, error) {
	tree, err := parseAnySize("", data)
	if err != nil {
		return nil, err
	}
	return tree.MarshalJSON()
}

func parseAnySize(file string, data []byte) (*Node, error) {
	text, err := charset.Decode(file, data)
	if err != nil {
		return nil, err
	}
	b := builder{file: file, anchors: map[string]anchor{}, pieces: map[*token.Token][]*ast.MappingValueNode{}}
	if file != "" {
		b.folder = filepath.Dir(file)
	}
	body, err := b.document(codeFence.ReplaceAllString(tidy.Replace(string(text)), ""))
	if err != nil {
		return nil, err
	}
	root := b.build(body, "", 0)
	if b.err != nil {
		return nil, b.err
	}
	root.Line = 0 // what the whole file lacks is on no line
	return root, nil
}

// These undo what pasting from a web page or from Markdown does to text. Lines keep their numbers.
var (
	tidy      = strings.NewReplacer("\u00a0", " ", "\u200b", "", "\ufeff", "", "\u2212", "-")
	codeFence = regexp.MustCompile("(?m)^```\\w* *$")
)

// builder turns the parser's tree into ours. It keeps the first error.
type builder struct {
	file, folder string
	anchors      map[string]anchor
	// pieces are the parts of long maps, by the key that marks their place.
	pieces map[*token.Token][]*ast.MappingValueNode
	values int
	err    error
}

// anchor is a value that aliases may repeat, with the number of values in it.
type anchor struct {
	node   *Node
	values int
}

// document returns the body of the text's only document.
func (b *builder) document(text string) (ast.Node, error) {
	tokens := lexer.Tokenize(text)
	if err := checkTokens(b.file, tokens); err != nil {
		return nil, err
	}
	tokens, err := b.cutLongMaps(tokens)
	if err != nil {
		return nil, b.syntaxError(err, text)
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, b.syntaxError(err, text)
	}
	var body ast.Node
	for _, document := range parsed.Docs {
		if document.Body == nil || document.Body.Type() == ast.DirectiveType {
			continue
		}
		if body != nil {
			return nil, fault.At(b.file, line(document.Body), "a second YAML document starts here", "remove the --- above it")
		}
		body = document.Body
	}
	return body, nil
}

func (b *builder) syntaxError(err error, text string) error {
	cause := err.Error()
	at := 0
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		cause = syntax.GetMessage()
		at = syntax.GetToken().Position.Line
	}
	remedy := "check the indentation and brackets, and put quotes around a value that holds any of [ ] { } : #"
	if strings.Contains(text, "\n\t") {
		remedy = "indent with spaces, not tabs"
	}
	return fault.At(b.file, at, "not valid YAML: "+cause, remedy)
}

func line(source ast.Node) int {
	if source == nil || source.GetToken() == nil {
		return 0
	}
	return source.GetToken().Position.Line
}

func (b *builder) refuse(err error) {
	if b.err == nil {
		b.err = err
	}
}

// build converts a value of the parser, which stands under a key at some depth.
func (b *builder) build(source ast.Node, key string, depth int) *Node {
	n := &Node{File: b.file, Line: line(source), key: key, folder: b.folder}
	b.values++
	if b.values > maxValues {
		b.refuse(n.Fault(fmt.Sprintf("the file is past the limit of %d values", maxValues), "use fewer aliases"))
	}
	if depth > maxDepth {
		b.refuse(tooDeep(b.file, n.Line))
	}
	if b.err != nil {
		return n
	}
	switch s := source.(type) {
	case nil, *ast.NullNode:
	case *ast.TagNode:
		return b.build(s.Value, key, depth)
	case *ast.MappingKeyNode:
		return b.build(s.Value, key, depth)
	case *ast.AnchorNode:
		before := b.values
		n = b.build(s.Value, key, depth)
		b.anchors[s.Name.GetToken().Value] = anchor{n, b.values - before}
	case *ast.AliasNode:
		return b.alias(n, s.Value.GetToken().Value)
	case *ast.SequenceNode:
		n.Kind = KindList
		for _, item := range s.Values {
			n.Items = append(n.Items, b.build(item, key, depth+1))
		}
	case *ast.MappingNode:
		b.fill(n, s.Values, depth)
	case *ast.MappingValueNode:
		b.fill(n, []*ast.MappingValueNode{s}, depth)
	case *ast.LiteralNode:
		n.Kind = KindText
		n.Value = strings.TrimSpace(s.Value.Value)
		n.quoted = true
	case *ast.StringNode:
		n.Kind = KindText
		n.Value = s.Value
		n.quoted = s.Token.Indicator == token.QuotedScalarIndicator
	default:
		n.Kind = KindText
		n.Value = source.GetToken().Value
	}
	return n
}

func (b *builder) alias(at *Node, name string) *Node {
	found, ok := b.anchors[name]
	if !ok {
		b.refuse(at.Fault(fmt.Sprintf("no anchor &%.60s comes before this alias", name), "put quotes around a value that starts with *"))
		return at
	}
	b.values += found.values
	n := *found.node
	n.Position = at.Position
	n.key = at.key
	return &n
}

// fill makes n a map. Its own keys hold over those that "<<" merges in.
func (b *builder) fill(n *Node, pairs []*ast.MappingValueNode, depth int) {
	n.Kind = KindMap
	seen := map[string]bool{}
	var merged []Entry
	for _, pair := range b.pairs(pairs) {
		key := b.build(pair.Key, "", depth+1)
		if key.Kind == KindNull && pair.Key != nil && pair.Key.GetToken() != nil {
			key.Value = pair.Key.GetToken().Value
		} else if _, err := key.Text(); err != nil {
			b.refuse(err)
		}
		entry := Entry{key.Value, b.build(pair.Value, key.Value, depth+1)}
		entry.Value.Line = key.Line
		switch {
		case key.Value == "<<" && !key.quoted:
			for _, source := range entry.Value.List() {
				entries, err := source.Map()
				b.refuse(err)
				merged = append(merged, entries...)
			}
		case seen[entry.Key]:
			b.refuse(repeated(entry))
		default:
			seen[entry.Key] = true
			n.Entries = append(n.Entries, entry)
		}
	}
	for _, entry := range merged {
		if !seen[entry.Key] {
			seen[entry.Key] = true
			n.Entries = append(n.Entries, entry)
		}
	}
}
