package table

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/pendolo/pendolo/internal/fault"
)

// workbook is the source for one sheet of an xlsx file. It yields stored values, not displayed ones, so
// numbers are unrounded and dates are serial numbers, counted from 1900.
type workbook struct {
	rows *excelize.Rows
	line int
	// isDate is set for a workbook that counts days from 1904. It tells whether a cell is shown as a date.
	isDate func(column, line int) bool
}

// daysTo1904 is how much less the serial number of a date is in a workbook that counts from 1904.
const daysTo1904 = 1462

func (r *Reader) newWorkbook(contents io.Reader, wanted string) (_ source, err error) {
	defer recoverAsError(&err)
	file, err := excelize.OpenReader(contents, excelize.Options{UnzipSizeLimit: maxWholeBytes, UnzipXMLSizeLimit: 64 << 20})
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, file)
	sheets := file.GetSheetList()
	chosen := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, wanted) })
	switch {
	case len(sheets) == 0:
		return nil, fault.New("the workbook has no sheet", "check the download")
	case len(sheets) == 1:
		chosen = 0
	case wanted == "":
		chosen = 0
		r.warn(0, fmt.Sprintf("read the sheet %q", sheets[0]), "`sheet` chooses among "+list(sheets), sheetOption)
	case chosen < 0:
		return nil, fault.New(fmt.Sprintf("the workbook has no sheet %q", wanted), fault.Suggest(wanted, sheets))
	}
	rows, err := file.Rows(sheets[chosen])
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, rows)
	r.usualDecimal = '.'
	w := &workbook{rows: rows}
	properties, err := file.GetWorkbookProps()
	if properties.Date1904 != nil && *properties.Date1904 {
		w.isDate = dateCells(file, sheets[chosen])
	}
	return w, err
}

// dateFormat matches a custom number format with a day or a year outside quotes, brackets and escapes.
var dateFormat = regexp.MustCompile(`^(?:"[^"]*"|\[[^\]]*\]|\\.|[^"\[\\])*[dDyY]`)

// dateCells tells dates from other numbers by their format. That loads the whole sheet.
func dateCells(file *excelize.File, sheet string) func(column, line int) bool {
	isDateStyle := map[int]bool{}
	return func(column, line int) bool {
		// A cell whose style cannot be read has style 0, which is no date.
		name, _ := excelize.CoordinatesToCellName(column+1, line)
		id, _ := file.GetCellStyle(sheet, name)
		if _, known := isDateStyle[id]; !known {
			style, err := file.GetStyle(id)
			isDateStyle[id] = err == nil && showsDate(style)
		}
		return isDateStyle[id]
	}
}

// showsDate goes by the numbers of the built-in formats (ECMA-376, part 1, 18.8.30).
func showsDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		return dateFormat.MatchString(*style.CustomNumFmt)
	}
	id := style.NumFmt
	return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58
}

func (w *workbook) read(r *row) (err error) {
	defer recoverAsError(&err)
	if !w.rows.Next() {
		if err := w.rows.Error(); err != nil {
			return err
		}
		return io.EOF
	}
	w.line++
	if w.line > excelize.TotalRows {
		return excelize.ErrMaxRows
	}
	cells, err := w.rows.Columns(excelize.Options{RawCellValue: true})
	if w.isDate != nil {
		for column, cell := range cells {
			if days, err := strconv.ParseFloat(cell, 64); err == nil && w.isDate(column, w.line) {
				cells[column] = string(AppendFloat(nil, days+daysTo1904))
			}
		}
	}
	r.fill(cells, w.line)
	return err
}

// recoverAsError turns a library's panic on a malformed file into an error.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("it is malformed (%v)", cause)
	}
}
