package cli

import (
	"fmt"
	"io"
	"slices"
	"sync"
	"unicode"
	"unicode/utf8"
)

// escaper stands between every command and its stdout and stderr. Names and values from a user's files end up in
// results, warnings and errors, and a control character among them could recolour the terminal, or rewrite a line.
//
// It writes such a character as \u001b. That is also JSON's spelling, so --json output keeps its meaning. Line feeds
// and tabs pass, since commands lay out their output with them. Goroutines may share an escaper.
type escaper struct {
	out io.Writer

	mutex sync.Mutex
	// partial is the start of a character that the last write cut in two.
	partial []byte
}

func (e *escaper) Write(data []byte) (int, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	rest := slices.Concat(e.partial, data)
	var escaped []byte
	for utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == utf8.RuneError && size == 1: // no UTF-8, and to some terminals a control character
			escaped = fmt.Appendf(escaped, `\x%02x`, rest[0])
		case steersTerminal(r):
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		default:
			escaped = append(escaped, rest[:size]...)
		}
		rest = rest[size:]
	}
	e.partial = rest
	if _, err := e.out.Write(escaped); err != nil {
		return 0, err
	}
	return len(data), nil
}

// steersTerminal holds for the control characters, and for those that reverse the direction of the text after them.
func steersTerminal(r rune) bool {
	const firstEmbedding, lastOverride, firstIsolate, lastIsolate = '\u202a', '\u202e', '\u2066', '\u2069'
	if r == '\n' || r == '\t' {
		return false
	}
	return unicode.IsControl(r) || r >= firstEmbedding && r <= lastOverride || r >= firstIsolate && r <= lastIsolate
}
