package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pendolo/pendolo/internal/fault"
)

// decimals is what a reader knows of decimal marks. Each is '.', ',' or 0 for unknown.
type decimals struct {
	// givenDecimal is the user's option, and usualDecimal the custom of this kind of file.
	givenDecimal, usualDecimal byte
	// marks has each column's mark, once a number such as 1.234 has needed it.
	marks []byte
	// lastMark is that of the last plain number, and so the one to expect.
	lastMark byte
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

func (d *decimals) setDecimal(option string) error {
	switch strings.ToLower(option) {
	case "":
	case ".", "point":
		d.givenDecimal = '.'
	case ",", "comma":
		d.givenDecimal = ','
	default:
		return fault.New(fmt.Sprintf("unknown decimal mark %q", option), "use point or comma")
	}
	d.lastMark = cmp.Or(d.givenDecimal, '.')
	return nil
}

// Number returns a cell as a finite number. It reads decimal points and commas, thousands marks and
// exponents. A spelling with two readings, such as 1.234, follows the other numbers of its column or file.
func (r *Reader) Number(column int) (float64, error) {
	if window, length := r.row.window(column); window != nil {
		value, decimals := parseShort(window, length, r.lastMark)
		if decimals >= 0 && (decimals != 3 || r.marks[column] == r.lastMark) {
			return value, nil
		}
	}
	cell := r.row.cell(column)
	value, mark, ambiguous, ok := parsePlain(cell)
	if ok && (mark == 0 || mark == r.marks[column] || !ambiguous && r.givenDecimal == 0 && r.marks[column] == 0) {
		r.lastMark = cmp.Or(mark, r.lastMark)
		return value, nil
	}
	return r.spelledNumber(column, string(cell))
}

// Numbers is [Reader.Number] for many columns, and several times as fast.
func (r *Reader) Numbers(values []float64, columns []int) (err error) {
	for i := 0; i < len(columns) && err == nil; i++ {
		i += r.row.shortNumbers(values[i:], columns[i:], r.lastMark)
		if i < len(columns) {
			values[i], err = r.Number(columns[i])
		}
	}
	return err
}

// parsePlain reads digits with at most one mark, which it takes as decimal. Up to 15 digits and a power
// of ten are exact in a float64, so their quotient is correctly rounded.
func parsePlain(cell []byte) (value float64, mark byte, ambiguous, ok bool) {
	if len(cell) == 0 || len(cell) > 15 {
		return 0, 0, false, false
	}
	digits := int64(0)
	at := 0
	for i, b := range cell {
		switch {
		case b-'0' <= 9:
			digits = digits*10 + int64(b-'0')
		case mark == 0 && (b == '.' || b == ',') && i > 0:
			mark = b
			at = i
		default:
			return 0, 0, false, false
		}
	}
	if mark == 0 {
		return float64(digits), 0, false, true
	}
	places := len(cell) - 1 - at
	ambiguous = places == 3 && at <= 3 && cell[0] != '0' // as 1.234 is, whose mark may part thousands
	return float64(digits) / powersOfTen[places], mark, ambiguous, places > 0
}

func (r *Reader) spelledNumber(column int, cell string) (float64, error) {
	byPoint, pointOK := parseSpelled(cell, '.')
	byComma, commaOK := parseSpelled(cell, ',')
	mark := r.givenDecimal
	if mark != 0 && (pointOK || commaOK) {
		mark = r.givenMarkOf(column)
	}
	switch {
	case cell == "":
		return 0, r.Fault(column, "the cell is empty", "give a number")
	case !pointOK && !commaOK && strings.ContainsAny(cell, "<≤*"):
		return 0, r.Fault(column, quote(cell)+" is not a number", "if it stands for a small count that was withheld, write your estimate in its place")
	case !pointOK && !commaOK:
		return 0, r.Fault(column, quote(cell)+" is not a number", "correct it")
	case mark == '.' && !pointOK || mark == ',' && !commaOK:
		return 0, r.Fault(column, fmt.Sprintf("%s is not a number with the decimal mark %q", quote(cell), mark), "correct it, or `decimal`", decimalOption)
	case mark != 0:
	case r.marks[column] == '.' && !pointOK || r.marks[column] == ',' && !commaOK:
		cause := fmt.Sprintf("%s does not have the decimal mark %q, by which the rows above were read", quote(cell), r.marks[column])
		return 0, r.Fault(column, cause, "correct it, or name the mark with `decimal` point or `decimal` comma", decimalOption)
	case !commaOK || pointOK && byPoint == byComma:
		return byPoint, nil
	case !pointOK:
		return byComma, nil
	default:
		mark = r.markOf(column)
		if mark == 0 {
			cause := fmt.Sprintf("%s may be %v or %v", quote(cell), min(byPoint, byComma), max(byPoint, byComma))
			return 0, r.Fault(column, cause, "name the decimal mark with `decimal` point or `decimal` comma", decimalOption)
		}
		if !strings.ContainsRune(cell, rune(mark)) {
			r.warnOnce(r.row.line, fmt.Sprintf("read %q as a thousands mark", otherMark(mark)), "`decimal` says otherwise", decimalOption)
		}
		r.lastMark = mark
	}
	if mark == '.' {
		return byPoint, nil
	}
	return byComma, nil
}

// givenMarkOf returns the user's decimal mark, unless a column of the sample can only have the other. The
// option serves all of a command's tables, which may come from different publishers.
func (r *Reader) givenMarkOf(column int) byte {
	if r.marks[column] != 0 {
		return r.marks[column]
	}
	r.marks[column] = r.givenDecimal
	if point, comma := r.evidence(column, column+1); point != comma && point != (r.givenDecimal == '.') {
		r.marks[column] = otherMark(r.givenDecimal)
		cause := fmt.Sprintf("read the decimal mark %q, despite `decimal`, in columns whose numbers allow no other", r.marks[column])
		r.warnOnce(r.row.line, cause, "", decimalOption)
	}
	return r.marks[column]
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// markOf returns the decimal mark that the sample shows for a column or else for the whole table, and
// else the usual one.
func (r *Reader) markOf(column int) byte {
	if r.marks[column] != 0 {
		return r.marks[column]
	}
	point, comma := r.evidence(column, column+1)
	borrowed := !point && !comma
	if borrowed {
		point, comma = r.evidence(0, len(r.Header))
	}
	switch {
	case point && comma:
	case point:
		r.marks[column] = '.'
	case comma:
		r.marks[column] = ','
	default:
		r.marks[column] = r.usualDecimal
	}
	if mark := r.marks[column]; borrowed && mark != 0 && r.looksGrouped(column, mark) {
		remedy := fmt.Sprintf("if %q parts thousands, give `decimal`", mark)
		r.warn(r.row.line, "read "+quote(r.Text(column))+" as a fraction", remedy, decimalOption)
	}
	return r.marks[column]
}

// looksGrouped reports whether a column of the sample has whole numbers, all below 1000, and the current cell
// has the mark. Where that cell is 1.234, the column is just what thousands marks would make of counts.
func (r *Reader) looksGrouped(column int, mark byte) bool {
	wholes := false
	for i := range r.sample {
		if value, found, _, ok := parsePlain(r.sample[i].cell(column)); ok && found == 0 {
			wholes = true
			if value >= 1000 {
				return false
			}
		}
	}
	return wholes && slices.Contains(r.row.cell(column), mark)
}

// evidence reports whether some columns of the sample hold a number that only a decimal point explains,
// and one that only a decimal comma does.
func (r *Reader) evidence(from, to int) (point, comma bool) {
	for i := range r.sample {
		for column := from; column < min(to, len(r.sample[i].ends)); column++ {
			if cell := string(r.sample[i].cell(column)); strings.ContainsAny(cell, ".,") {
				_, pointOK := parseSpelled(cell, '.')
				_, commaOK := parseSpelled(cell, ',')
				point = point || pointOK && !commaOK
				comma = comma || commaOK && !pointOK
			}
		}
	}
	return point, comma
}

// parseSpelled reads a number with the given decimal mark. The other mark, blanks or apostrophes may part
// its thousands.
func parseSpelled(cell string, mark byte) (float64, bool) {
	// NFKC turns full-width digits and no-break spaces into plain ones.
	cell = strings.TrimSpace(strings.Replace(norm.NFKC.String(cell), "\u2212", "-", 1))
	body := strings.TrimLeft(cell, "+-")
	sign := cell[:len(cell)-len(body)]
	exponent := ""
	if at := strings.IndexAny(body, "eE"); at >= 0 {
		body, exponent = body[:at], body[at:]
	}
	whole, fraction, _ := strings.Cut(body, string(mark))
	whole, ok := ungroup(whole)
	if !ok || !allDigits(fraction) || whole+fraction == "" || strings.Contains(exponent, "_") {
		return 0, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return value, err == nil && !math.IsInf(value, 0)
}

// ungroup removes thousands marks, which must all be the same and three digits apart.
func ungroup(whole string) (string, bool) {
	if allDigits(whole) {
		return whole, true
	}
	for _, mark := range []string{",", ".", " ", "'", "\u2019"} {
		first, rest, found := strings.Cut(whole, mark)
		if !found || first == "" || len(first) > 3 || first[0] == '0' {
			continue
		}
		for group := range strings.SplitSeq(rest, mark) {
			if len(group) != 3 {
				return "", false
			}
		}
		whole = strings.ReplaceAll(whole, mark, "")
		break
	}
	return whole, allDigits(whole)
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func isNumber(cell []byte) bool {
	if _, _, _, ok := parsePlain(cell); ok {
		return true
	}
	if len(cell) == 0 || len(cell) > 64 || cell[0] > '9' && cell[0] < 0x80 {
		return false
	}
	_, pointOK := parseSpelled(string(cell), '.')
	_, commaOK := parseSpelled(string(cell), ',')
	return pointOK || commaOK
}

func isMissing(cell []byte) bool {
	if len(cell) > 4 {
		return false
	}
	switch strings.ToLower(string(cell)) {
	case "", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "n.d.", "-", "+", ".", "..", "...", ":":
		return true
	}
	return false
}
