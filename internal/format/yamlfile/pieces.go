package yamlfile

import (
	"slices"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// The parser takes time that grows as the square of the keys in a map that is written one key to a line. So such a
// map is parsed in pieces of pieceKeys keys. The first key of each piece stays behind, without its value, to mark the
// place where [builder.pairs] puts the piece back.
const pieceKeys = 256

// openMap is a map, written one key to a line, whose end has not been seen yet.
type openMap struct {
	column int
	// start is the index of the first token of its current piece, which has so many keys.
	start, keys int
}

// cutLongMaps parses the pieces of long maps into b.pieces, and returns the tokens that are left.
func (b *builder) cutLongMaps(tokens token.Tokens) (token.Tokens, error) {
	var left token.Tokens
	var open []openMap // from the outermost
	brackets := 0
	for i, t := range tokens {
		if brackets == 0 && startsLine(tokens, i) {
			column := t.Position.Column
			isKey := i+1 < len(tokens) && tokens[i+1].Type == token.MappingValueType
			if t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType {
				open = nil
			}
			open = slices.DeleteFunc(open, func(m openMap) bool { return m.column > column })
			if isKey && (len(open) == 0 || open[len(open)-1].column < column) {
				open = append(open, openMap{column: column, start: len(left)})
			}
			if isKey {
				var err error
				if left, err = b.countKey(&open[len(open)-1], left); err != nil {
					return nil, err
				}
			}
		}
		brackets = max(brackets+bracketChange(t), 0)
		left = append(left, t)
	}
	return left, nil
}

// startsLine reports whether a token's indentation tells which map it belongs to.
func startsLine(tokens token.Tokens, i int) bool {
	switch {
	case tokens[i].Type == token.CommentType:
		return false
	case i == 0:
		return true
	}
	before := tokens[i-1]
	isBlockText := before.Type == token.LiteralType || before.Type == token.FoldedType
	return !isBlockText && before.Position.Line < tokens[i].Position.Line
}

// bracketChange returns 1 for an opening bracket, -1 for a closing one, and else 0.
func bracketChange(t *token.Token) int {
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		return 1
	case token.SequenceEndType, token.MappingEndType:
		return -1
	}
	return 0
}

// countKey counts a key that is about to follow the tokens. If its map's piece is full, it cuts that off first.
func (b *builder) countKey(m *openMap, tokens token.Tokens) (token.Tokens, error) {
	if m.keys < pieceKeys {
		m.keys++
		return tokens, nil
	}
	piece := slices.Clone(tokens[m.start:])
	parsed, err := parser.Parse(piece, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, err
	}
	// Anything but a map stays where it is, for the parser to judge as a whole.
	if mapping, ok := parsed.Docs[0].Body.(*ast.MappingNode); ok && len(parsed.Docs) == 1 {
		mark := *piece[0]
		b.pieces[&mark] = mapping.Values
		tokens = append(tokens[:m.start], &mark, piece[1]) // the key and its colon
	}
	m.start = len(tokens)
	m.keys = 1
	return tokens, nil
}

// pairs returns the entries of a map, with the pieces that were cut out of it.
func (b *builder) pairs(parsed []*ast.MappingValueNode) []*ast.MappingValueNode {
	var all []*ast.MappingValueNode
	for _, pair := range parsed {
		if piece, ok := b.pieces[pair.Key.GetToken()]; ok {
			all = append(all, piece...)
		} else {
			all = append(all, pair)
		}
	}
	return all
}
