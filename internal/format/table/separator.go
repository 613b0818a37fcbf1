package table

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// The separator is chosen from so many lines, or so many bytes if they come first.
const (
	sniffLines = 120
	sniffBytes = 1 << 20
)

// separators are the candidates, in the order that settles a tie.
const separators = "\t;|, "

// spansCells matches text that reads as a date only because its time of day swallows the next cells.
var spansCells = regexp.MustCompile(`[\t;|]|,\S|\d[:.]\d\d\S* +[\d.]+( |$)`)

var separatorNames = map[string]byte{"tab": '\t', `\t`: '\t', "blank": blank, "space": blank, "comma": ',', "semicolon": ';'}

// chooseSeparator takes the separator from the option, from Excel's "sep=" line, or from the lines ahead.
func (t *textFile) chooseSeparator(option string) error {
	if len(t.ahead) > 0 {
		first := bytes.Trim(t.ahead[0], `" `)
		if len(first) == 5 && bytes.EqualFold(first[:4], []byte("sep=")) && first[4] < 0x80 {
			t.separator = first[4]
			t.ahead[0] = nil
		}
	}
	switch {
	case separatorNames[strings.ToLower(option)] != 0:
		t.separator = separatorNames[strings.ToLower(option)]
	case len(option) == 1 && option != `"`:
		t.separator = option[0]
	case option != "":
		return fault.New(fmt.Sprintf("unknown separator %q", option), `give one character, "tab" or "blank"`)
	case t.separator == 0:
		best := 0
		t.separator = ','
		for _, separator := range []byte(separators) {
			if score := scoreSeparator(t.ahead, separator); score > best {
				t.separator = separator
				best = score
			}
		}
	}
	return nil
}

// scoreSeparator tells how much like a table the lines are when split at a separator. Rows of the
// usual width count, and the numbers and dates in them; text that still holds another separator counts against.
func scoreSeparator(lines [][]byte, separator byte) int {
	trial := textFile{separator: separator, ahead: lines}
	rows := map[int]int{}
	scores := map[int]int{}
	var r row
	filled := 0
	for trial.read(&r) == nil {
		// Where a line has tabs, its spaces are more likely inside names.
		if r.width() == 0 || separator == blank && bytes.ContainsRune(lines[r.line-1], '\t') {
			continue
		}
		filled++
		score := 2
		for i := range min(len(r.ends), 50) {
			score += scoreCell(r.cell(i))
		}
		rows[len(r.ends)]++
		scores[len(r.ends)] += max(score, 1)
	}
	best := 0
	for width, score := range scores {
		// Spaces split a few lines of any one-column table.
		if width > 1 && (separator != blank || 2*rows[width] > filled) {
			best = max(best, score)
		}
	}
	return best
}

func scoreCell(cell []byte) int {
	switch {
	case isNumber(cell):
		return 2
	case isValue(cell) && !spansCells.Match(cell):
		// A date such as 1 Feb 2021 outweighs the numbers that blanks would cut from it.
		return 2 + 2*min(bytes.Count(cell, []byte(" ")), 2)
	case bytes.ContainsAny(cell, "\t;,"):
		return -2
	}
	return 0
}
