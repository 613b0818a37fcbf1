package scenario

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
)

// maxValues limits one sweep.
const maxValues = 1000

// ValuesType is what [Values] reads.
var ValuesType = schema.Either(schema.OneOrMore(schema.Text), schema.Object(rangeKeys))

var rangeKeys = schema.Keys{
	schema.Required("from", schema.Number, "The first number or date."),
	schema.Required("to", schema.Number, "The last number or date."),
	schema.Required("by", schema.Number, "The step."),
}

// Values reads the values to sweep over: a list, or a range of numbers or dates such as
// {from: 0, to: 1, by: 0.25}, which includes its end.
func Values(node *yamlfile.Node) ([]string, error) {
	if node.Given() && node.Kind == yamlfile.KindMap {
		return rangeValues(node)
	}
	values, err := node.Texts()
	if err == nil && len(values) == 0 {
		err = node.Fault("no values are given", "list some, or give a range such as {from: 0, to: 1, by: 0.25}")
	}
	if len(values) > maxValues {
		return nil, node.Fault(fmt.Sprintf("%d values are listed, and the limit is %d", len(values), maxValues), "list fewer")
	}
	seen := map[string]bool{}
	for _, value := range values {
		if seen[value] {
			return nil, node.Fault(fmt.Sprintf("%.60s is listed twice", value), "keep one, and write numbers with a decimal point")
		}
		seen[value] = true
	}
	return values, err
}

func rangeValues(node *yamlfile.Node) ([]string, error) {
	f := node.Object(rangeKeys)
	var first, last, step float64
	f.Number("by", &step)
	// Twelve digits hide the rounding in 3 * 0.1.
	format := func(x float64) string {
		if math.Abs(x) < step*1e-9 {
			return "0"
		}
		return strconv.FormatFloat(x, 'g', 12, 64)
	}
	if f.Get("from").IsDate() {
		start, err := f.Get("from").Date()
		f.Check(err)
		end, err := f.Get("to").Date()
		f.Check(err)
		f.Int("by", new(int))
		last = float64(text.DaysBetween(start, end))
		format = func(x float64) string { return text.ISODay(start, int(x)) }
	} else {
		f.Number("from", &first)
		f.Number("to", &last)
	}
	steps := math.Floor((last-first)/step + 1e-9)
	switch {
	case f.Err() != nil:
		return nil, f.Err()
	case step <= 0 || last < first:
		return nil, node.Fault("the range does not rise", `make "by" more than 0, and "to" no less than "from"`)
	case steps >= maxValues:
		return nil, node.Fault(fmt.Sprintf("the range has %.0f values, and the limit is %d", steps+1, maxValues), "take larger steps")
	}
	values := make([]string, int(steps)+1)
	for i := range values {
		values[i] = format(first + float64(i)*step)
	}
	return values, nil
}
