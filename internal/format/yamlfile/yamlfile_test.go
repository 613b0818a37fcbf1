package yamlfile

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/testenv"
)

func parse(t *testing.T, text string) *Node {
	t.Helper()
	tree, err := Parse("f.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return tree
}

// shape spells out a tree's values, without positions.
func shape(n *Node) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d%q", n.Kind, n.Value)
	for _, item := range n.Items {
		fmt.Fprintf(&text, "(%s)", shape(item))
	}
	for _, entry := range n.Entries {
		fmt.Fprintf(&text, "(%q:%s)", entry.Key, shape(entry.Value))
	}
	return text.String()
}

func TestScalarsStayAsTheyWereWritten(t *testing.T) {
	for id := range strings.FieldsSeq("015146 098019 NA None NO 1e3 0x1F 1_000 1.50 .inf true 2020-01-20 12:30") {
		if got := parse(t, "place: "+id).Get("place").Value; got != id {
			t.Errorf("%s became %s", id, got)
		}
	}
}

func TestFilesSavedInOtherWaysReadTheSame(t *testing.T) {
	want := shape(parse(t, "place: Cantù\nruns: [1, 2]\n"))
	for name, text := range map[string]string{
		"byte-order mark":    "\ufeffplace: Cantù\nruns: [1, 2]\n",
		"Windows-1252":       "place: Cant\xf9\r\nruns: [1, 2]\r\n",
		"no-break spaces":    "place:\u00a0Cantù\nruns:\u00a0[1,\u00a02]",
		"document marks":     "%YAML 1.2\n---\nplace: Cantù\nruns: [1, 2]\n...\n",
		"comment and mark":   "# a title\n---\nplace: 'Cantù' # here\nruns:\n- 1\n- 2\n",
		"JSON":               `{"place":"Cant\u00f9","runs":[1,2]}`,
		"JSON indented, tab": "{\n\t\"place\": \"Cantù\",\n\t\"runs\": [\n\t\t1,\n\t\t2\n\t]\n}\n",
	} {
		if got := shape(parse(t, text)); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestAliasesAndMergesAreExpanded(t *testing.T) {
	got := parse(t, "a: &x {p: 1, q: 2}\nb: *x\nc: {<<: *x, q: 3}")
	want := parse(t, "a: {p: 1, q: 2}\nb: {p: 1, q: 2}\nc: {q: 3, p: 1}")
	if shape(got) != shape(want) {
		t.Errorf("got\n%s", got.YAML())
	}
}

func TestBadFilesAreRefusedWithTheirLine(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i+1, i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8))
	}
	for text, want := range map[string]string{
		"a: 1\nb: 2\na: 3":                    `f.yaml:3: the key "a" is given twice`,
		"a: 1\nb: [1, 2":                      "f.yaml:2: not valid YAML",
		"a:\n\tb: 1":                          "indent with spaces",
		"a: 1\n---\nb: 2":                     "f.yaml:3: a second YAML document",
		"a: *b":                               "f.yaml:1: no anchor &b",
		"a: " + strings.Repeat("[", 100_000):  "nested past the limit",
		strings.Repeat("- ", 100_000):         "nested past the limit",
		"a: " + strings.Repeat("x", MaxBytes): "past the limit of 2 MB",
		bomb:                                  "values; use fewer aliases",
	} {
		if _, err := Parse("f.yaml", []byte(text)); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestNumbersAreDecimalOrArithmeticAndNeverGuessed(t *testing.T) {
	for text, want := range map[string]float64{"010": 10, "1/4": 0.25, "1e3": 1000, "1_000": 1000, ".5": 0.5, "-2": -2, `"7"`: 7, "2 * 7": 14} {
		if got, err := parse(t, "n: "+text).Get("n").Number(); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"2,5", "1,000,000", "1.000.000", "1 000", "2020-03-09", "9/3/2020", "1/0", "1e999", ".nan", "beta", "[1]", "30%"} {
		if got, err := parse(t, "n: "+text).Get("n").Number(); err == nil || !strings.HasPrefix(err.Error(), "f.yaml:1: n must be a number") {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestFieldsForgiveLetterCaseAndSuggestTheNearestKey(t *testing.T) {
	keys := schema.Keys{{Name: "steps_per_day"}, {Name: "days", Required: true}, {Name: "runs"}}
	steps := 0
	f := parse(t, "Steps-Per-Day: 4\nother: 1").Part(keys.Only("steps_per_day"))
	f.Int("steps_per_day", &steps)
	if f.Err() != nil || steps != 4 {
		t.Errorf("got %d, %v", steps, f.Err())
	}
	for text, want := range map[string]string{
		"days: 1\nrnus: 2":  `f.yaml:2: unknown key "rnus"; did you mean "runs"?`,
		"days: 1\nDays: 2":  `f.yaml:2: the key "Days" is given twice`,
		"runs: 2":           `the key "days" is missing`,
		"{days: 2,5}":       "5 stands alone after a comma",
		"{days: max(a, b)}": "put an expression with commas in quotes",
	} {
		if err := parse(t, text).Object(keys).Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestPathsAreRelativeToTheirFile(t *testing.T) {
	tree, err := Parse(filepath.Join("study", "s.yaml"), []byte(`nodes: ..\data\nodes.csv`))
	testenv.NoError(t, err)
	if got, err := tree.Get("nodes").Path(); err != nil || got != filepath.Join("data", "nodes.csv") {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAnExcerptKeepsItsLines(t *testing.T) {
	part := parse(t, "a: 1\nb:\n  c: [x, y]\n\n  d:\n    - e: 1\n      f: 2\n").Get("b")
	again := parse(t, string(part.Excerpt()))
	if shape(again) != shape(part) || again.Get("c").Line != 3 || again.Get("d").Items[0].Get("f").Line != 7 {
		t.Errorf("got\n%s", part.Excerpt())
	}
}

func anyTree(t *rapid.T, depth int) *Node {
	text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[-a0-9:#,*&!'"\\<. ]{0,6}`), rapid.StringMatching(`[a-z ]{50}`))
	switch kind := rapid.IntRange(0, 3).Draw(t, "kind"); {
	case kind == 0:
		return Number(rapid.Float64().Draw(t, "number"))
	case kind == 1 || depth == 0:
		return Text(text.Draw(t, "text"))
	case kind == 2:
		list := List()
		for range rapid.IntRange(0, 3).Draw(t, "items") {
			list.Items = append(list.Items, anyTree(t, depth-1))
		}
		return list
	}
	tree := Map()
	for range rapid.IntRange(0, 3).Draw(t, "entries") {
		tree = tree.With(text.Draw(t, "key"), anyTree(t, depth-1))
	}
	return tree
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tree := anyTree(t, 4)
		for _, text := range [][]byte{tree.YAML(), tree.Excerpt()} {
			if again, err := Parse("f.yaml", text); err != nil || shape(again) != shape(tree) {
				t.Fatalf("%v in\n%s", err, text)
			}
		}
		var again Node
		text, err := json.Marshal(tree)
		if err != nil || json.Unmarshal(text, &again) != nil || shape(&again) != shape(tree) {
			t.Fatalf("%v in\n%s", err, text)
		}
	})
}

func TestAPastedBlockKeepsItsLinesAndItsDates(t *testing.T) {
	tree, err := Parse("s.yaml", []byte("```yaml\na: 9 march 2020\nb: March 9, 2020\nc: 9-Mar-2020\n```\n"))
	if err != nil || len(tree.Entries) != 3 {
		t.Fatal(tree, err)
	}
	for i, entry := range tree.Entries {
		date, err := entry.Value.Date()
		if err != nil || !entry.Value.IsDate() || date.Format("2006-01-02") != "2020-03-09" || entry.Value.Line != i+2 {
			t.Errorf("%s on line %d is %v: %v", entry.Value.Value, entry.Value.Line, date, err)
		}
	}
}
