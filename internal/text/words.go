package text

import (
	"fmt"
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

// FirstFew joins names by commas, up to most of them, and counts the rest: "Lodi, Pavia and 3 more".
func FirstFew(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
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
