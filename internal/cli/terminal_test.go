package cli

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
)

// escapeInParts writes data through an escaper, a few bytes at a time.
func escapeInParts(data []byte, size int) string {
	var out strings.Builder
	e := &escaper{out: &out}
	for ; len(data) > 0; data = data[min(size, len(data)):] {
		testenv.Must(e.Write(data[:min(size, len(data))]))
	}
	return out.String()
}

func TestControlCharactersAreShownAndOtherTextPasses(t *testing.T) {
	const given = "\x1b[31mCantù\a\r\x7f\u009b\x9b\u202e\t北京\n"
	const want = `\u001b[31mCantù\u0007\u000d\u007f\u009b\x9b\u202e` + "\t北京\n"
	for size := 1; size <= len(given); size++ {
		if got := escapeInParts([]byte(given), size); got != want {
			t.Errorf("in parts of %d bytes: got %q, want %q", size, got, want)
		}
	}
}

func TestEscapedJSONKeepsItsMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		escaped := escapeInParts(testenv.Must(json.Marshal(name)), rapid.IntRange(1, 9).Draw(t, "size"))
		var read string
		if err := json.Unmarshal([]byte(escaped), &read); err != nil || read != name {
			t.Fatalf("%q reads back as %q: %v", escaped, read, err)
		}
		if !utf8.ValidString(escaped) || strings.ContainsFunc(escaped, steersTerminal) {
			t.Fatalf("%q is not safe to show", escaped)
		}
	})
}
