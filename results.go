package pendolo

import (
	"encoding/json"

	"github.com/pendolo/pendolo/internal/report/pages"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Results is a finished result folder. It holds no file open.
type Results struct {
	Dir string
	// Command is the one that wrote the folder, such as "run" or "od import".
	Command string
	// Summary holds the headline results, as the command prints them under --json.
	Summary json.RawMessage
	// Warnings are those that a reader of the results should see.
	Warnings []string
}

// Open reads the manifest of a result folder. It refuses a shard, and a folder whose command has not finished.
func Open(dir string) (*Results, error) {
	manifest, err := results.ReadFinished(dir)
	if err != nil {
		return nil, err
	}
	return &Results{Dir: dir, Command: manifest.Command, Summary: manifest.Details, Warnings: manifest.Notes}, nil
}

// EachRow calls visit with each row of a table, and stops at the first error. The table is named without an ending,
// as "runs" or "summary", and may be stored as CSV, gzip or Parquet. Memory does not grow with its length.
func (r *Results) EachRow(table string, visit func(Row) error) error {
	var failed error
	err := results.ReadTable(r.Dir, table, func(reader *results.Reader) bool {
		failed = visit(Row{reader})
		return failed == nil
	})
	if err != nil {
		return err
	}
	return failed
}

// WriteReport draws report.html and the figures into the folder.
func (r *Results) WriteReport() error {
	_, err := pages.Redraw(r.Dir)
	return err
}

// Row is a row of a table, and is valid only during the call that it is given to. Asking it for a column that the
// table lacks, or for a number where there is text, makes [Results.EachRow] return an error.
type Row struct{ reader *results.Reader }

// Columns returns the names of the table's columns. The caller must not change them.
func (r Row) Columns() []string { return r.reader.Header }

// Text returns a cell as it is written.
func (r Row) Text(column string) string { return r.reader.Text(column) }

// Number returns the number in a cell, or NaN if the cell is empty.
func (r Row) Number(column string) float64 { return r.reader.Float(column) }
