// Package table reads tables as people and publishers save them, and writes clean ones.
//
// A [Reader] streams CSV, TSV and blank-separated text, plain or in gzip or zip, and reads xlsx, JSON, GeoJSON and Parquet.
// It finds the encoding, separator, header, footer and decimal mark from a sample of the first rows. What it
// skips or assumes it reports in [Reader.Warnings]; what it cannot settle is an error that names the line
// and the option to give.
//
// The parts, in the order in which bytes pass them:
//
//   - open.go tells the kind of file, and unpacks it. The result is a source of rows: text.go, whose separator is found
//     by separator.go, or workbook.go, json.go or parquet.go.
//   - header.go finds the header among the first rows, columns.go looks up its names, and reader.go serves the rest.
//   - number.go and date.go read cells. digits.go is the fast path for short numbers.
//
// A [Writer] writes CSV that a Reader reads back unchanged.
package table

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
)

// Limits on input. A file that passes one is refused as soon as it does.
const (
	maxRowBytes = 16 << 20
	maxColumns  = 100_000
	maxRows     = 500_000_000
	maxJSONKeys = 10_000
	// maxWholeBytes bounds what is held whole: JSON, and an unpacked workbook.
	maxWholeBytes = 1 << 30
)

// Options settle what a file leaves ambiguous. The zero value detects everything. Messages advise each
// field as a [fault.Option] of the same name, in lower case.
type Options struct {
	// Encoding is a name such as "windows-1250". A byte-order mark overrides it.
	Encoding string
	// Separator is one character, "tab", or "blank" for runs of spaces and tabs.
	Separator string
	// Decimal is the decimal mark: "." or "point", "," or "comma".
	Decimal string
	// Sheet is a sheet of a workbook, a file in a zip archive, or a list in JSON.
	Sheet string
	// Dates is the order for [ParseDates]: "dmy" or "mdy".
	Dates string
}

// The fields of [Options] as the subjects of messages.
var (
	encodingOption  = fault.Option("encoding")
	separatorOption = fault.Option("separator")
	decimalOption   = fault.Option("decimal")
	sheetOption     = fault.Option("sheet")
	datesOption     = fault.Option("dates")
)

// quote shows a user's text in a message, cut to a readable length.
func quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "..."
	}
	return fmt.Sprintf("%q", text)
}
