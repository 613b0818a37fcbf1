package yamlfile

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/numeric/expr"
)

var (
	decimalNumber   = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	commaNumber     = regexp.MustCompile(`^[-+]?[\d.' ]*\d(,\d+)+(\.\d+)?$`)
	dottedThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d00$`)
	// dateLike keeps 2020-03-09 and 9/3/2020 from being taken for sums and quotients.
	dateLike = regexp.MustCompile(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d|\d{4}))([T ]\d.*)?$`)
	// namedMonth matches 9 March 2020, 9-Mar-2020 and March 9, 2020.
	namedMonth = regexp.MustCompile(`^(\d\d?[- ][A-Za-z]+[- ]|[A-Za-z]+ \d\d?,? )\d{4}$`)

	dateLayouts = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "2006-1-2T00:00:00Z", "2006-1-2T00:00:00", "2006-1-2 00:00:00",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006", "January 2 2006",
	}
)

// expected refuses a node of the wrong shape or content.
func (n *Node) expected(what, remedy string) error {
	subject := "the value"
	found := "nothing"
	if n != nil && n.key != "" {
		subject = n.key
	}
	switch {
	case !n.Given():
	case n.Kind == KindText:
		found = fmt.Sprintf("%.60q", n.Value)
	case n.Kind == KindList:
		found = "a list"
	default:
		found = "a map"
	}
	return n.Fault(fmt.Sprintf("%s must be %s, not %s", subject, what, found), remedy)
}

// Text returns a scalar as it was written.
func (n *Node) Text() (string, error) {
	if n == nil || n.Kind != KindText {
		return "", n.expected("a single value", "write one, in quotes if it holds any of [ ] { } : #")
	}
	return n.Value, nil
}

// Number returns a finite number, which may be written as arithmetic: 1/3.
func (n *Node) Number() (float64, error) {
	text, _ := n.Text()
	if commaNumber.MatchString(text) {
		return 0, n.expected("a number", "write it with a decimal point and no thousands marks")
	}
	value := math.NaN()
	if decimalNumber.MatchString(text) {
		value, _ = strconv.ParseFloat(text, 64) // an overflow comes back infinite
	} else if tree, err := expr.Parse(text); err == nil && tree.Op == expr.OpNumber && !n.IsDate() {
		value = tree.Value
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, n.expected("a number", "write one such as 12, 0.25 or 1/3")
	}
	return value, nil
}

// Formula returns the text of an expression. It reads a plain number as [Node.Number] does.
func (n *Node) Formula() (string, error) {
	text, err := n.Text()
	if err != nil || literal.MatchString(text) || !decimalNumber.MatchString(text) && !commaNumber.MatchString(text) {
		return text, err
	}
	value, err := n.Number()
	return Number(value).Value, err
}

// Int returns a whole number.
func (n *Node) Int() (int, error) {
	value, err := n.Number()
	switch {
	case err != nil:
		return 0, err
	case n.HasDottedThousands():
		return 0, n.expected("a whole number", "write it without thousands marks or decimals")
	case value != math.Trunc(value):
		return 0, n.expected("a whole number", "round it")
	case math.Abs(value) > min(1<<53, math.MaxInt):
		return 0, n.expected("a smaller number", "check its digits")
	}
	return int(value), nil
}

// Count sets target to a whole number, and refuses one outside two limits by the given name. A nil node
// leaves target as it is.
func (n *Node) Count(name string, least, most int, target *int) error {
	if n == nil {
		return nil
	}
	count, err := n.Int()
	if err != nil {
		return err
	}
	*target = count
	if count < least || count > most {
		return n.Fault(fmt.Sprintf("%s cannot be %d", name, count), fmt.Sprintf("give from %d to %d", least, most))
	}
	return nil
}

// HasDottedThousands holds for 10.000, which is ten to YAML and ten thousand to much of the world.
func (n *Node) HasDottedThousands() bool { return n != nil && dottedThousands.MatchString(n.Value) }

// Bool returns true or false, which may be written yes or no.
func (n *Node) Bool() (bool, error) {
	text, _ := n.Text()
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, n.expected("true or false", "write one of those")
}

// IsDate reports whether the node is meant as a date, be it one that [Node.Date] refuses.
func (n *Node) IsDate() bool {
	return n != nil && (dateLike.MatchString(n.Value) || namedMonth.MatchString(n.Value))
}

// Date returns midnight UTC of a date written with the year first, or with the month's name. Others are ambiguous.
func (n *Node) Date() (time.Time, error) {
	text, _ := n.Text()
	for _, layout := range dateLayouts {
		if date, err := time.Parse(layout, text); err == nil && date.Year() > 1 {
			return date, nil
		}
	}
	return time.Time{}, n.expected("a date", "write it as year-month-day, such as 2020-03-09")
}

// Path returns the path that the node gives, which is relative to the node's file. Backslashes count as
// slashes, so that a file written on Windows runs on a cluster.
func (n *Node) Path() (string, error) {
	text, err := n.Text()
	if err != nil || text == "" {
		return "", n.expected("the path of a file", "write one")
	}
	path := filepath.FromSlash(text)
	if n.folder == "" {
		return path, nil
	}
	path = filepath.FromSlash(strings.ReplaceAll(text, `\`, "/"))
	if filepath.IsAbs(path) {
		return path, nil
	}
	return filepath.Join(n.folder, path), nil
}

// List returns the items of a list. Any other value is a list of one, and no value a list of none.
func (n *Node) List() []*Node {
	switch {
	case !n.Given():
		return nil
	case n.Kind == KindList:
		return n.Items
	}
	return []*Node{n}
}

// Texts returns the scalars of [Node.List].
func (n *Node) Texts() ([]string, error) {
	var texts []string
	for _, item := range n.List() {
		text, err := item.Text()
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// Map returns the entries of a map whose keys are the user's own. No value is a map of none.
func (n *Node) Map() ([]Entry, error) {
	if !n.Given() {
		return nil, nil
	}
	if n.Kind != KindMap {
		return nil, n.expected("a map of keys to values", `write "key: value" pairs, with a space after each colon`)
	}
	for _, entry := range n.Entries {
		if err := entry.checkPunctuation(); err != nil {
			return nil, err
		}
	}
	return n.Entries, nil
}

// CheckFormat refuses a file whose "format" key, which is optional, is past the newest known.
func (n *Node) CheckFormat(newest int) error {
	node := n.Get("format")
	if node == nil {
		return nil
	}
	format, err := node.Int()
	if err == nil && (format < 1 || format > newest) {
		return node.Fault(fmt.Sprintf("the file has format %d, and this release reads up to %d", format, newest), "use a newer Pendolo")
	}
	return err
}

// checkPunctuation explains the keys without a value that YAML makes of {r0: 2,5} and {r0:2}.
func (e Entry) checkPunctuation() error {
	switch {
	case e.Value.Given():
	case decimalNumber.MatchString(e.Key):
		return e.Value.Fault(fmt.Sprintf("%s stands alone after a comma", e.Key),
			"write numbers with a decimal point and no thousands marks")
	case strings.Count(e.Key, ")") > strings.Count(e.Key, "("):
		return e.Value.Fault(fmt.Sprintf("a comma splits off %q", e.Key), "put an expression with commas in quotes")
	case strings.ContainsAny(e.Key, ":="):
		return e.Value.Fault(fmt.Sprintf("%q is a key without a value", e.Key), `write "key: value", with a space after the colon`)
	}
	return nil
}
