package yamlfile

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// entryStyles are ways to write an entry of a map, each with the same entry between braces.
var entryStyles = [][2]string{
	{"k%d: 1\n", "k%d: 1"},
	{"k%d:\n", "k%d: null"},
	{"'k%d': &a [1,\n   2]\n# a comment\n", "k%d: [1, 2]"},
	{"k%d: *a\n", "k%d: [1, 2]"},
	{"k%d: |\n  a: b\n  c\n", `k%d: "a: b\nc"`},
	{"k%d:\n- x: 1\n  y: 2\n-\n  z: 3\n", "k%d: [{x: 1, y: 2}, {z: 3}]"},
	{"k%d:\n  inner: two\n    lines\n\n", "k%d: {inner: two lines}"},
}

func TestALongMapReadsAsItDoesBetweenBraces(t *testing.T) {
	var lines strings.Builder
	var entries []string
	// The number of styles is prime, so each of them starts a piece, and ends one.
	for i := range pieceKeys*len(entryStyles) + 3 {
		style := entryStyles[i%len(entryStyles)]
		fmt.Fprintf(&lines, style[0], i)
		entries = append(entries, fmt.Sprintf(style[1], i))
	}
	long := lines.String()
	braces := "{" + strings.Join(entries, ", ") + "}"
	indented := strings.ReplaceAll(strings.TrimSuffix(long, "\n"), "\n", "\n  ") + "\n"
	for _, c := range [][2]string{
		{long, braces},
		{"- " + indented + "- " + indented, "[" + braces + ", " + braces + "]"},
		{"first:\n  " + indented + long, "{first: " + braces + ", " + braces[1:]},
	} {
		if shape(parse(t, c[0])) != shape(parse(t, c[1])) {
			t.Errorf("the two differ for %.30q", c[0])
		}
	}
	want := fmt.Sprintf(`f.yaml:%d: the key "k7" is given twice`, strings.Count(long, "\n")+1)
	if _, err := Parse("f.yaml", []byte(long+"k7: 2\n")); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// The parser's quadratic work is copying, so the bytes that it allocates show it, without a clock.
func TestTheWorkOnAMapGrowsAsItsKeys(t *testing.T) {
	allocated := func(keys int) float64 {
		var text strings.Builder
		for i := range keys {
			fmt.Fprintf(&text, "k%d: 1\n", i)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		parse(t, text.String())
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if growth := allocated(8000) / allocated(2000); !(growth < 5) {
		t.Errorf("four times the keys take %.1f times the memory", growth)
	}
}

func TestOtherCostlyFilesAreRefused(t *testing.T) {
	for _, text := range []string{
		"{" + strings.Repeat("a, ", maxBlanks+1) + "}",
		"[" + strings.Repeat("{a: }, ", maxBlanks+1) + "]",
		strings.Repeat("-\n- 1\n", maxBlanks+1),
		strings.Repeat("k", maxKeyBytes+1) + ": [1]",
	} {
		if _, err := Parse("f.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
}
