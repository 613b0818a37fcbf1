package text

import (
	"strings"
	"unicode"
)

// Plural writes a count with a noun whose plural takes an s.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(float64(n)) + " " + noun
}

// Printable replaces by blanks the characters that would steer a terminal or break a line, and those that XML forbids.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}
