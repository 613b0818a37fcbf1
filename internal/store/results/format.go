package results

import "github.com/pendolo/pendolo/internal/fault"

// Format is a way to store a table. It serves as the value of a flag.
type Format int

// The formats of tables.
const (
	CSV Format = iota
	Gzip
	Parquet
)

var (
	formatNames = []string{"csv", "gzip", "parquet"}
	extensions  = []string{".csv", ".csv.gz", ".parquet"}
)

// File returns the file name of a table.
func (f Format) File(table string) string { return table + extensions[f] }

func (f Format) String() string { return formatNames[f] }

// Set reads a format's name.
func (f *Format) Set(text string) error {
	for i, name := range formatNames {
		if text == name || "."+text == extensions[i] {
			*f = Format(i)
			return nil
		}
	}
	return fault.New("not a format of tables", "use csv, gzip or parquet")
}

// Type names the flag's value in help.
func (*Format) Type() string { return "FORMAT" }
