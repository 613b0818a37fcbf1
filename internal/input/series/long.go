package series

import (
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

const protezioneCivile = "Dipartimento della Protezione Civile, CC BY 4.0"

var (
	dateColumns = []string{"date", "data", "dates", "date_reported", "dateRep", "report_date", "giorno", "day"}
	// placeColumns go from the smallest kind of place to the largest.
	placeColumns = [][]string{
		{"place", "location", "area", "area_name", "name", "luogo"},
		{"commune", "comune", "municipality", "county", "Admin2"},
		{"denominazione_provincia", "province", "provincia", "Province/State"},
		{"denominazione_regione", "region", "regione", "state"},
		{"country", "Country/Region", "countriesAndTerritories"},
	}
	codeColumns = []string{"id", "code", "codice_provincia", "sigla_provincia"}
	// otherColumns hold numbers that are no counts.
	otherColumns = []string{"", "lat", "lon", "long", "codice_regione", "day", "week", "month", "year"}
)

// longLayout says what each column of a table with one row to a date and place holds.
type longLayout struct {
	names, codes, counts []int
	country              string
}

func (f *File) findLayout(r *table.Reader, date int) longLayout {
	var l longLayout
	for _, synonyms := range placeColumns {
		if at := r.Column(synonyms...); at >= 0 {
			l.names = append(l.names, at)
		}
	}
	for _, name := range codeColumns {
		if at := r.Column(name); at >= 0 {
			l.codes = append(l.codes, at)
		}
	}
	if r.Column("stato") >= 0 && r.Column("totale_casi") >= 0 {
		f.publisher = protezioneCivile
		l.country = "Italy"
		if region := r.Column("codice_regione"); l.codes == nil && region >= 0 {
			l.codes = []int{region}
		}
	} else if l.names == nil && l.codes != nil {
		l.names = l.codes[:1]
	}
	for at, name := range r.Header {
		if at != date && !slices.Contains(l.names, at) && !slices.Contains(l.codes, at) && !slices.Contains(otherColumns, strings.ToLower(name)) {
			l.counts = append(l.counts, at)
			f.columns = append(f.columns, column{name: name, path: r.Path})
		}
	}
	return l
}

func (f *File) readLong(r *table.Reader, date int, order string) error {
	layout := f.findLayout(r, date)
	// The order of day and month shows only in the whole column, so rows wait for their dates.
	var texts []string
	var rows []row
	var owners []*place
	for r.Next() {
		if table.IsTotal(r.Text(date)) {
			f.Notes = append(f.Notes, fault.Warn(r.Path, r.Line(), "skipped a row of totals", ""))
			continue
		}
		if err := f.countCells(r, len(layout.counts)+8); err != nil {
			return err
		}
		values := make([]float64, len(layout.counts))
		for i, at := range layout.counts {
			values[i] = f.columns[i].number(r, at)
		}
		texts = append(texts, r.Text(date))
		rows = append(rows, row{line: r.Line(), values: values})
		owners = append(owners, f.placeOfRow(r, layout))
	}
	if len(rows) == 0 || r.Err() != nil {
		return r.Err()
	}
	dates, bad, err := table.ParseDates(texts, order)
	if err != nil {
		return fault.Locate(err, fault.Position{File: r.Path, Line: rows[bad].line})
	}
	for i, p := range owners {
		rows[i].day = dayOf(dates[i])
		p.rows = append(p.rows, rows[i])
	}
	return nil
}

func (f *File) placeOfRow(r *table.Reader, layout longLayout) *place {
	var names []string
	for _, at := range layout.names {
		names = append(names, r.Text(at))
	}
	p := f.place(append(names, layout.country)...)
	if p.codes == nil {
		for _, at := range layout.codes {
			p.codes = append(p.codes, r.Text(at))
		}
		p.placeholder = f.publisher == protezioneCivile && isPlaceholder(p.name())
	}
	return p
}

func isPlaceholder(name string) bool {
	name = text.Fold(name)
	return strings.HasPrefix(name, "infasedidefinizione") || strings.HasPrefix(name, "fuoriregione")
}
