package yamlfile

import (
	"fmt"

	"github.com/goccy/go-yaml/token"

	"github.com/pendolo/pendolo/internal/fault"
)

// The limits on a file. Values count once for each alias that repeats them.
const (
	MaxBytes  = 2 << 20
	maxDepth  = 32
	maxValues = 1 << 20
	// maxKeyBytes leaves room for the 1,024 characters that YAML allows a key.
	maxKeyBytes = 4096
	// maxBlanks limits the values that are left out in lists, and in maps between braces.
	maxBlanks = 10_000
)

// checkTokens spares the parser input that would take it quadratic time or memory: it copies the path of keys for
// each value, and moves all later tokens for each value that is left out.
func checkTokens(file string, tokens token.Tokens) error {
	var brackets []token.Type // that are open
	dashes := 0               // in a row, each of which opens a list
	blanks := 0
	for i, t := range tokens {
		line := t.Position.Line
		inBraces := len(brackets) > 0 && brackets[len(brackets)-1] == token.MappingStartType
		if inBraces && endsBlankEntry(tokens, i) || isBlankItem(tokens, i) {
			blanks++
		}
		if change := bracketChange(t); change > 0 {
			brackets = append(brackets, t.Type)
		} else if change < 0 && len(brackets) > 0 {
			brackets = brackets[:len(brackets)-1]
		}
		dashes++
		if t.Type != token.SequenceEntryType && t.Type != token.MappingKeyType {
			dashes = 0
		}
		switch {
		case len(brackets)+dashes > maxDepth:
			return tooDeep(file, line)
		case blanks > maxBlanks:
			return fault.At(file, line, fmt.Sprintf("the file is past the limit of %d values that are left blank", maxBlanks), "fill them in, or remove them")
		case t.Type == token.MappingValueType && i > 0 && len(tokens[i-1].Value) > maxKeyBytes:
			return fault.At(file, line, fmt.Sprintf("a key is past the limit of %d bytes", maxKeyBytes), "put quotes around a value that holds a colon")
		}
	}
	return nil
}

// endsBlankEntry reports whether a token between braces ends an entry such as "a:" or "a".
func endsBlankEntry(tokens token.Tokens, i int) bool {
	if i < 2 || tokens[i].Type != token.CollectEntryType && tokens[i].Type != token.MappingEndType {
		return false
	}
	alone := tokens[i-2].Type == token.CollectEntryType || tokens[i-2].Type == token.MappingStartType
	return tokens[i-1].Type == token.MappingValueType || alone && bracketChange(tokens[i-1]) == 0
}

// isBlankItem reports whether a token is a dash with nothing after it.
func isBlankItem(tokens token.Tokens, i int) bool {
	return tokens[i].Type == token.SequenceEntryType && i+1 < len(tokens) && tokens[i+1].Position.Column <= tokens[i].Position.Column
}

func tooDeep(file string, line int) error {
	return fault.At(file, line, fmt.Sprintf("values are nested past the limit of %d levels", maxDepth), "check the brackets")
}
