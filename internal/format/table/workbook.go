package table

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/pendolo/pendolo/internal/fault"
)

// workbook is the source for one sheet of an xlsx file. It yields stored values, not displayed ones, so
// numbers are unrounded and dates are serial numbers.
type workbook struct {
	rows *excelize.Rows
	line int
	text []byte
}

func (r *Reader) newWorkbook(contents io.Reader, wanted string) (_ source, err error) {
	defer recoverAsError(&err)
	file, err := excelize.OpenReader(contents, excelize.Options{UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: 64 << 20})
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
	return &workbook{rows: rows}, nil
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
	w.text = w.text[:0]
	r.ends = r.ends[:0]
	for _, cell := range cells {
		w.text = append(w.text, cell...)
		r.ends = append(r.ends, int32(len(w.text)))
		w.text = append(w.text, 0)
	}
	r.text = w.text
	r.line = w.line
	return err
}

// recoverAsError turns the library's panic on a malformed workbook into an error.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("malformed workbook (%v)", cause)
	}
}
