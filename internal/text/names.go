package text

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold keeps only the letters and digits of a name, in lower case and without accents, so that "Cantù"
// equals "CANTU'", and "Brissago-Valtravaglia" equals "BRISSAGO - VALTRAVAGLIA". A name without
// letters is returned as it is, since 1.1 is not 11.
func Fold(name string) string {
	folded := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(name))
	if !strings.ContainsFunc(folded, unicode.IsLetter) {
		return name
	}
	return folded
}

// Code returns a code without the leading zeros that spreadsheets drop, and whether it is all digits.
func Code(id string) (string, bool) {
	if id == "" || strings.ContainsFunc(id, func(r rune) bool { return r < '0' || r > '9' }) {
		return id, false
	}
	if short := strings.TrimLeft(id, "0"); short != "" {
		return short, true
	}
	return "0", true
}

// Label names a place in a message, as in "Milano (015146)".
func Label(id, name string) string {
	if name == "" || name == id {
		return id
	}
	return name + " (" + id + ")"
}

// Key is equal for two spellings of one code or name: it is [Code] for digits, and [Fold] otherwise.
func Key(idOrName string) string {
	if code, ok := Code(idOrName); ok {
		return code
	}
	return Fold(idOrName)
}

// Total names the whole network: as a place in the tables, and as a level of grouping.
const Total = "total"
