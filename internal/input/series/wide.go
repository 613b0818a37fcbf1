package series

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

const jhu = "Johns Hopkins CSSE, CC BY 4.0"

// jhuMeasures each have a file of their own, whose name tells which.
var jhuMeasures = []string{"confirmed", "deaths", "recovered"}

// readWide reads a table with a row for each place and a column for each date.
func (f *File) readWide(r *table.Reader, order string) error {
	var names []int
	for _, synonyms := range placeColumns {
		if at := r.Column(synonyms...); at >= 0 {
			names = append(names, at)
		}
	}
	measure := "cases"
	if r.Column("Country/Region") >= 0 {
		f.publisher = jhu
		measure = jhuMeasure(r.Path)
	}
	first := slices.IndexFunc(r.Header, func(name string) bool {
		_, _, err := table.ParseDates([]string{name}, "mdy")
		_, _, otherErr := table.ParseDates([]string{name}, "dmy")
		return err == nil || otherErr == nil
	})
	if first < 0 || names == nil {
		return fault.At(r.Path, r.HeaderLine, "this is no case series: "+r.Describe(),
			`give a table with a column "date" and a column of counts, or a file of Protezione Civile or JHU`)
	}
	dates, _, err := table.ParseDates(r.Header[first:], order)
	if err != nil && order == "" && f.publisher == jhu {
		dates, _, err = table.ParseDates(r.Header[first:], "mdy")
	}
	if err != nil {
		return fault.Locate(err, fault.Position{File: r.Path, Line: r.HeaderLine})
	}
	f.columns = []column{{name: measure, path: r.Path}}
	for r.Next() {
		if err := f.countCells(r, 5*len(dates)); err != nil {
			return err
		}
		p := f.placeOfRow(r, longLayout{names: names})
		for i, date := range dates {
			p.rows = append(p.rows, row{dayOf(date), r.Line(), []float64{f.columns[0].number(r, first+i)}})
		}
	}
	return nil
}

func jhuMeasure(path string) string {
	for _, measure := range jhuMeasures {
		if strings.Contains(strings.ToLower(filepath.Base(path)), measure) {
			return measure
		}
	}
	return jhuMeasures[0]
}

// addCompanions adds the other measures from the files that JHU publishes beside this one. They are
// extras, so one that cannot be read gives a note.
func (f *File) addCompanions(options table.Options) {
	folder, name := filepath.Split(f.Paths[0])
	for _, measure := range jhuMeasures {
		path := folder + strings.Replace(name, f.columns[0].name, measure, 1)
		if _, err := os.Stat(path); err != nil || path == f.Paths[0] {
			continue
		}
		companion, err := read(path, options)
		if err != nil {
			f.Notes = append(f.Notes, LeftOut(measure, err))
		} else if companion.publisher == jhu {
			f.join(companion)
		}
	}
}

func (f *File) join(companion *File) {
	f.Paths = append(f.Paths, companion.Paths[0])
	// Its faults would be looked up by the lines of the wrong file.
	f.columns = append(f.columns, column{name: companion.columns[0].name, path: companion.Paths[0], hasNumbers: true})
	for key, p := range f.byName {
		for i := range p.rows {
			value := math.NaN()
			if twin := companion.byName[key]; twin != nil {
				if at, found := twin.search(p.rows[i].day); found {
					value = twin.rows[at].values[0]
				}
			}
			p.rows[i].values = append(p.rows[i].values, value)
		}
	}
}
