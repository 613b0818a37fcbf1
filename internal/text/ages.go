package text

import (
	"regexp"
	"strconv"
	"strings"
)

// OpenAge is the end of a band of ages without an upper limit.
const OpenAge = 200

var (
	// ageWords are what publishers put around the numbers of a label.
	ageWords = regexp.MustCompile(`^(?:population|pop|aged?|età|eta|da|from|y|x)[ _.]*|[ _]*(?:years?(?: old)?|yrs?|anni|ans|y\b)`)

	closedBand   = regexp.MustCompile(`^(\d{1,3})(?:[ _]*(?:-|–|—|to|a)[ _]*|_)(\d{1,3})$`)
	intervalBand = regexp.MustCompile(`^\[(\d{1,3}), *(\d{1,3}|inf)([)\]])$`)
	openBand     = regexp.MustCompile(`^(?:(?:≥|>=|ge)[ _]*(\d{1,3})|(\d{1,3})[ _]*(?:\+|-|plus|(?:and|or|e|et)[ _](?:over|older|above|more|oltre|più|piu|plus)))$`)
	youngestBand = regexp.MustCompile(`^(?:<|lt|under|less than)[ _]*(\d{1,3})$`)
	singleYear   = regexp.MustCompile(`^(\d{1,3})(?:\.0*)?$`)

	// amidWords and above are the further forms of [LooseAgeBand].
	amidWords = regexp.MustCompile(`^\pL*[ _]?(\d.*?)[ _]?\pL*$`)
	above     = regexp.MustCompile(`(?i)^(?:>|over)[ _]*(\d{1,3})[ _]?\pL*$`)
)

// AgeBand reads a label such as 0-4, 0 to 4, [0,5), Y5-9, 7, <5, 75+ or ≥80. The band is the whole years from one age
// up to, but without, another.
func AgeBand(label string) (from, until int, ok bool) {
	label = strings.ToLower(strings.TrimSpace(label))
	if strings.HasPrefix(label, "x") {
		label = strings.ReplaceAll(label, ".", "-") // R turns the headers 0-4 and 75+ into X0.4 and X75.
	}
	label = ageWords.ReplaceAllString(label, "")
	if m := singleYear.FindStringSubmatch(label); m != nil {
		from = years(m[1])
		until = from + 1
	} else if m := closedBand.FindStringSubmatch(label); m != nil {
		from = years(m[1])
		until = years(m[2]) + 1
	} else if m := openBand.FindStringSubmatch(label); m != nil {
		from = years(m[1] + m[2])
		until = OpenAge
	} else if m := youngestBand.FindStringSubmatch(label); m != nil {
		until = years(m[1])
	} else if m := intervalBand.FindStringSubmatch(label); m != nil {
		from = years(m[1])
		until = years(m[2])
		if m[2] == "inf" {
			until = OpenAge
		} else if m[3] == "]" {
			until++
		}
	}
	until = min(until, OpenAge)
	return from, until, from < until
}

func years(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns allow only digits
	return n
}

// LooseAgeBand is [AgeBand] for a caller that only adds people up. It reads bands of several years, between words of
// any language, as in "Alter 5-9 Jahre". It takes >74 for 75+, though some publishers mean 74+.
func LooseAgeBand(label string) (from, until int, ok bool) {
	if m := above.FindStringSubmatch(label); m != nil {
		return years(m[1]) + 1, OpenAge, true
	}
	from, until, ok = AgeBand(label)
	if m := amidWords.FindStringSubmatch(label); !ok && m != nil {
		from, until, ok = AgeBand(m[1])
	}
	isUnderOne := from == 0 && !strings.Contains(label, "0")
	return from, until, ok && (until-from > 1 || isUnderOne)
}

// OverlappingAges returns two labels whose bands share some ages, if there are such. One shared year does not
// count, since in 0-5, 5-10 the last age is not included.
func OverlappingAges(labels []string) (a, b string, found bool) {
	type band struct {
		label       string
		from, until int
	}
	var earlier []band
	for _, label := range labels {
		from, until, ok := LooseAgeBand(label)
		if !ok {
			continue
		}
		for _, other := range earlier {
			if min(until, other.until)-max(from, other.from) > 1 {
				return other.label, label, true
			}
		}
		earlier = append(earlier, band{label, from, until})
	}
	return "", "", false
}
