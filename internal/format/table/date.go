package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

const clock = `(?:[T ,]+(?:\d{1,2}[:.]\d\d.*|[0-2]\d[0-5]\d))?$`

var (
	threeParts = regexp.MustCompile(`^(?i:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?` +
		`(\d{1,4}|\pL{3,10})(?:st|nd|rd|th|er| de)?[-/., ]+(\d{1,2}|\pL{3,10})(?:st|nd|rd|th|er| de)?[-/., ]+(\d{1,4})\.?` + clock)
	// eastAsian matches 2020年2月24日 and 2020년 2월 24일.
	eastAsian = regexp.MustCompile(`^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]` + clock)
	// unixTime matches the seconds or milliseconds since 1970, from 2001 to 2033, as pandas writes dates in JSON.
	unixTime = regexp.MustCompile(`^(1\d{9})(?:000)?$`)
	compact  = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)$`)
	// unparted matches 01FEB2021, as SAS and Stata write it.
	unparted = regexp.MustCompile(`^(\d\d)(\pL{3})(\d{4})$`)
	// serial matches a spreadsheet's count of days, from 1954 to 2091.
	serial = regexp.MustCompile(`^([2-6]\d{4})(?:[.,]\d+)?$`)
)

// monthNames are in English, Italian, German, French, Spanish, Portuguese and Dutch, without accents. Any start of
// three letters or more stands for a name, unless it starts those of two months.
var monthNames = strings.Fields(`january february march april may june july august september october november december
	gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
	januar februar marz april mai juni juli august september oktober november dezember
	janner feber mrz april mai juni juli august september oktober november dezember
	janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre
	enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
	janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro
	januari februari maart april mei juni juli augustus september oktober november december`)

// spelledDate is a date as it is written.
type spelledDate struct {
	year, month, day int
	// ambiguous tells that the day and the month may be the other way round.
	ambiguous bool
}

// ParseDates reads a column of dates as midnights in UTC, dropping any time of day. It knows 2020-01-31,
// 20200131, 31/01/2020, 1/31/20, 31.01.2020, 31 Jan 2020, January 31, 2020, 2020年1月31日, spreadsheets' serial
// numbers and Unix times of midnight. The order, "dmy" or "mdy", may be empty if some date of the column shows it. With an error comes
// the index of the text at fault.
func ParseDates(texts []string, order string) (dates []time.Time, bad int, err error) {
	order = strings.ToLower(order)
	if order != "" && order != "dmy" && order != "mdy" {
		return nil, 0, fault.New(fmt.Sprintf("unknown order of dates %q", order), "use dmy or mdy")
	}
	spelled := make([]spelledDate, len(texts))
	for i, text := range texts {
		date := spelled[max(i-1, 0)]
		ok := true
		if i == 0 || text != texts[i-1] {
			date, ok = splitDate(strings.TrimSpace(text))
		}
		spelled[i] = date
		switch {
		case !ok:
			return nil, i, fault.New(quote(text)+" is not a date", "write it as 2020-02-24")
		case order != "" || !date.ambiguous:
		case date.day > 12:
			order = "dmy"
		case date.month > 12:
			order = "mdy"
		}
	}
	dates = make([]time.Time, len(texts))
	for i, date := range spelled {
		if date.ambiguous && order == "" && date.day != date.month {
			return nil, i, fault.New(quote(texts[i])+" may have its day or its month first", "write it as 2020-02-24, or give `dates` dmy or `dates` mdy", datesOption)
		}
		if date.ambiguous && order == "mdy" {
			date.day, date.month = date.month, date.day
		}
		dates[i] = time.Date(date.year, time.Month(date.month), date.day, 0, 0, 0, 0, time.UTC)
		if dates[i].Day() != date.day || int(dates[i].Month()) != date.month {
			return nil, i, fault.New(quote(texts[i])+" is no day of the calendar", "correct it, and write all dates the same way")
		}
	}
	return dates, 0, nil
}

func splitDate(text string) (spelledDate, bool) {
	if len(text) < 5 || len(text) > 64 || !strings.ContainsAny(text, "0123456789") {
		return spelledDate{}, false
	}
	if parts := serial.FindStringSubmatch(text); parts != nil {
		days, _ := strconv.Atoi(parts[1])
		year, month, day := time.Date(1899, time.December, 30+days, 0, 0, 0, 0, time.UTC).Date()
		return spelledDate{year, int(month), day, false}, true
	}
	if parts := unixTime.FindStringSubmatch(text); parts != nil {
		seconds, _ := strconv.ParseInt(parts[1], 10, 64)
		moment := time.Unix(seconds, 0).UTC()
		// The date of any time but midnight depends on a time zone that the file does not give.
		return spelledDate{moment.Year(), int(moment.Month()), moment.Day(), false}, moment.Equal(moment.Truncate(24 * time.Hour))
	}
	var parts []string
	for _, form := range []*regexp.Regexp{compact, threeParts, unparted, eastAsian} {
		if parts == nil {
			parts = form.FindStringSubmatch(text)
		}
	}
	if parts == nil {
		return spelledDate{}, false
	}
	day := parts[1]
	month := parts[2]
	year := parts[3]
	ambiguous := allDigits(day) && allDigits(month)
	switch {
	case !allDigits(day):
		day, month = month, day
	case len(day) == 4:
		day, year = year, day
		ambiguous = false
	}
	date := spelledDate{month: monthNumber(month), ambiguous: ambiguous}
	date.day, _ = strconv.Atoi(day)
	date.year, _ = strconv.Atoi(year)
	if len(year) == 2 {
		// As POSIX has it, 69 is 1969 and 68 is 2068.
		date.year = 1969 + (date.year+31)%100
	}
	return date, date.day > 0 && len(day) <= 2 && date.month > 0 && (len(year) == 2 || len(year) == 4)
}

// monthNumber returns 0 for text that is no month.
func monthNumber(word string) int {
	if number, err := strconv.Atoi(word); err == nil {
		return number
	}
	start := text.Fold(word)
	month := 0
	for i, name := range monthNames {
		if !strings.HasPrefix(name, start) {
			continue
		}
		if month != 0 && month != i%12+1 {
			return 0
		}
		month = i%12 + 1
	}
	return month
}

// IsMonth reports whether a word names a month, in any of the languages of [ParseDates].
func IsMonth(word string) bool { return slices.Contains(monthNames, text.Fold(word)) }
