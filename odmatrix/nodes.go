package odmatrix

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// totalAge marks the row of a commune's total in ISTAT's population table.
const totalAge = "999"

// spreadCompartments are the columns of the R package spread's initial state.
var spreadCompartments = []string{"S", "E", "I", "Ia", "R"}

// maxNodeRows bounds a nodes table with several rows to a place, since it is held whole.
const maxNodeRows = 10 * maxPlaces

// nodesLayout tells where a nodes table keeps what. Absent columns are -1.
type nodesLayout struct {
	id labelColumns
	// population has the columns whose sum it is.
	population     []int
	name, lat, lon int
	// age is set for ISTAT's population table, which has a row to each commune and age.
	age int
	// istat tells that the ids are ISTAT's codes of communes.
	istat bool
	// blank is the refusal of a first row without a population. It stands if another row has one.
	blank error
	// compartments and others name the remaining columns, and are empty for those with another use.
	compartments, others []string
}

// nodeRow is a row of the nodes table. Its place has no Columns yet: cells has them, by the table's columns.
type nodeRow struct {
	Place
	cells []string
	line  int
}

// readNodes returns the places, in the order of the table.
func (im *importer) readNodes(r *table.Reader) ([]Place, error) {
	if !r.Next() {
		return nil, cmp.Or(r.Err(), fault.At(r.Path, r.HeaderLine, "the table has no places below its header", "give a row to each"))
	}
	layout, err := im.nodesLayout(r)
	if err != nil {
		return nil, err
	}
	rows, err := im.readNodeRows(r, layout)
	if err != nil {
		return nil, err
	}
	if rows, err = im.sumStrata(r, layout, rows); err != nil {
		return nil, err
	}
	if len(rows) > maxPlaces {
		return nil, fault.At(r.Path, rows[maxPlaces].line, fmt.Sprintf("the table has more than the limit of %d places", maxPlaces), "merge or leave out some")
	}
	places := make([]Place, len(rows))
	for i, row := range rows {
		places[i] = layout.place(row)
		im.lines[row.ID] = row.line
	}
	im.notePlaces(r.Path, places)
	im.noteSpellings(r.Path, places)
	return places, checkPopulations(r.Path, places)
}

// readNodeRows reads from the current row on, and passes over totals and the rows that NodesWhere stops.
func (im *importer) readNodeRows(r *table.Reader, layout *nodesLayout) ([]nodeRow, error) {
	filter, err := newRowFilter(r, im.NodesWhere)
	if err != nil {
		return nil, err
	}
	var rows []nodeRow
	// withoutTotal has the communes of ISTAT's table whose row of totals is still to come.
	withoutTotal := map[string]string{}
	for more := true; more; more = im.next(r) {
		id, err := layout.id.read(r)
		switch {
		case err != nil:
			return nil, err
		case !filter.keeps(r):
			continue
		case layout.age >= 0 && string(r.Bytes(layout.age)) != totalAge:
			withoutTotal[id] = r.Text(layout.name)
			continue
		case table.IsTotal(id) || table.IsTotal(r.Text(layout.name)) || id == "" && hasTotalLabel(r):
			im.noteTotalRow(r)
			continue
		case id == "":
			return nil, r.Fault(layout.id.columns[0], "the place has no id", "give it one")
		case len(rows) == maxNodeRows:
			return nil, r.Fault(-1, fmt.Sprintf("the table has more than the limit of %d rows", maxNodeRows), "keep some with `nodes_where`", fault.Option("nodes_where"))
		}
		row, err := layout.readRow(r, id)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	if err := cmp.Or(r.Err(), im.ctx.Err()); err != nil {
		return nil, err
	}
	if err := filter.check(); err != nil {
		return nil, fault.Locate(err, fault.Position{File: r.Path})
	}
	switch {
	case len(rows) == 0 && layout.age >= 0:
		return nil, fault.At(r.Path, 0, "the table has no place with a population", "ISTAT's table needs its rows of age 999, which hold the totals, or else `sum_rows`", fault.Option("sum_rows"))
	case len(rows) == 0:
		return nil, fault.At(r.Path, 0, "no row is left that is a place", "check the table and the conditions on its rows")
	}
	im.noteCutShort(r.Path, withoutTotal, rows)
	return rows, nil
}

func hasTotalLabel(r *table.Reader) bool {
	for column := range r.Header {
		if table.IsTotal(r.Text(column)) {
			return true
		}
	}
	return false
}

// nodesLayout finds the columns from the header and the first row.
func (im *importer) nodesLayout(r *table.Reader) (*nodesLayout, error) {
	at, err := im.columns(r, nodesRoles)
	if err != nil {
		return nil, err
	}
	l := &nodesLayout{id: newLabelColumns(r, at["id"]), population: at["population"], name: at.first("name"), lat: at.first("lat"), lon: at.first("lon"), age: -1}
	if r.Has("codice comune") && !im.SumRows {
		l.age = r.Column("età")
	}
	if l.lat < 0 && l.lon < 0 && inDegrees(r, r.Column("y"), r.Column("x")) {
		l.lat = r.Column("y")
		l.lon = r.Column("x")
	}
	l.findCompartments(r)
	im.guessMissing(r, l)
	switch {
	case l.id.columns == nil:
		return nil, missingColumn(r, "id")
	case l.population == nil && l.compartments == nil:
		return nil, missingColumn(r, "population")
	case l.lat >= 0 && l.lon < 0:
		return nil, missingColumn(r, "lon")
	case l.lon >= 0 && l.lat < 0:
		return nil, missingColumn(r, "lat")
	}
	l.istat = len(l.id.columns) == 1 && slices.ContainsFunc(istatColumns, func(name string) bool { return r.Column(name) == l.id.columns[0] })
	if len(l.population) == 1 {
		im.checkCountColumn(r, "population", l.population[0], l.id.columns...)
		if l.compartments == nil && len(r.Bytes(l.population[0])) == 0 && !im.forRun && im.DefaultPopulation == 0 {
			_, l.blank = r.Number(l.population[0])
		}
	}
	l.nameOthers(r)
	return l, nil
}

// nameOthers names the columns that have no role. The parts of a joined id are among them, since they group places.
func (l *nodesLayout) nameOthers(r *table.Reader) {
	l.others = make([]string, len(r.Header))
	taken := map[string]bool{}
	for column, name := range r.Header {
		isPart := len(l.id.columns) > 1 && slices.Contains(l.id.columns, column)
		if name == "" || l.uses(column) && !isPart || l.age >= 0 || l.compartments != nil && l.compartments[column] != "" {
			continue
		}
		name = strings.ToLower(name)
		if taken[name] {
			name = fmt.Sprintf("%s_%d", name, column+1)
		}
		taken[name] = true
		l.others[column] = name
	}
}

func (l *nodesLayout) uses(column int) bool {
	return slices.Contains(l.id.columns, column) || slices.Contains(l.population, column) || column == l.name || column == l.lat || column == l.lon
}

// findCompartments takes columns such as S, E and Ia for an initial state, if S is among them.
func (l *nodesLayout) findCompartments(r *table.Reader) {
	if !r.Has("S") || !r.Has("I", "E") {
		return
	}
	l.compartments = make([]string, len(r.Header))
	for column, name := range r.Header {
		known := slices.IndexFunc(spreadCompartments, func(c string) bool { return strings.EqualFold(c, name) })
		_, notNumber := r.Number(column)
		switch {
		case l.uses(column):
		case known >= 0:
			l.compartments[column] = spreadCompartments[known]
		case len(name) > 0 && len(name) <= 2 && name[0] >= 'A' && name[0] <= 'W' && notNumber == nil:
			l.compartments[column] = name
		}
	}
}

// guessMissing fills in the id and the population where only one column can be meant.
func (im *importer) guessMissing(r *table.Reader, l *nodesLayout) {
	var populations []int
	for column, name := range r.Header {
		if strings.HasPrefix(text.Fold(name), "pop") && !strings.Contains(text.Fold(name), "dens") {
			populations = append(populations, column)
		}
	}
	twoColumns := len(r.Header) == 2 && l.compartments == nil
	_, secondIsYear := text.Code(r.Header[len(r.Header)-1])
	switch ages := ageColumns(r.Header); {
	case l.population != nil:
	case len(populations) == 1:
		l.population = populations
	case l.compartments != nil || r.Headless && !twoColumns:
	case ages != nil && !r.Headless:
		l.population = ages
		im.note(r.Path, r.HeaderLine, "added up the columns of ages from %q to %q", r.Header[ages[0]], r.Header[ages[len(ages)-1]])
	case twoColumns && secondIsYear && !l.uses(1):
		// Statistics offices head their two columns with the geography and the year.
		l.population = []int{1}
	case r.Has("value", "obs_value") && !l.uses(r.Column("value", "obs_value")):
		l.population = []int{r.Column("value", "obs_value")}
		im.note(r.Path, r.HeaderLine, "took the column %q for the population", r.Header[l.population[0]])
	}
	id := l.name
	switch {
	case l.id.columns != nil:
		return
	case r.Has(table.FeatureID) && (id < 0 || !countsUp(r.Sample(r.Column(table.FeatureID)))):
		id = r.Column(table.FeatureID)
	case id >= 0:
	case twoColumns && len(l.population) == 1:
		id = 1 - l.population[0]
	case r.Header[0] == "" && !l.uses(0) && (!countsUp(r.Sample(0)) || allNumbers(r, 1)):
		// R and pandas write the names of rows under no header.
		id = 0
	default:
		return
	}
	l.id = newLabelColumns(r, []int{id})
}

func inDegrees(r *table.Reader, latColumn, lonColumn int) bool {
	lat, latErr := r.Number(latColumn)
	lon, lonErr := r.Number(lonColumn)
	return latErr == nil && lonErr == nil && math.Abs(lat) <= 90 && math.Abs(lon) <= 180
}

// readRow reads the current row.
func (l *nodesLayout) readRow(r *table.Reader, id string) (nodeRow, error) {
	row := nodeRow{ID: id, Name: cmp.Or(r.Text(l.name), id), cells: make([]string, len(l.others)), line: r.Line()}
	for column, name := range l.others {
		if name != "" {
			row.cells[column] = r.Text(column)
		}
	}
	err := cmp.Or(l.readResidents(r, &row.Place), l.readLocation(r, &row.Place))
	return row, err
}

// place returns the place of a row, with its columns.
func (l *nodesLayout) place(row nodeRow) Place {
	place := row.Place
	place.Columns = map[string]string{}
	for column, name := range l.others {
		if name != "" {
			place.Columns[name] = row.cells[column]
		}
	}
	if l.istat {
		addProvince(&place)
	}
	return place
}

func (l *nodesLayout) readResidents(r *table.Reader, place *Place) error {
	if l.compartments != nil {
		place.Initial = map[string]float64{}
	}
	for column, compartment := range l.compartments {
		if compartment == "" {
			continue
		}
		count, err := readPeople(r, column)
		if err != nil {
			return err
		}
		place.Initial[compartment] = count
		place.Population += count
	}
	if l.population == nil {
		return nil
	}
	if l.blank != nil && len(r.Bytes(l.population[0])) > 0 {
		return l.blank
	} else if l.blank != nil {
		place.Population = math.NaN()
		return nil
	}
	population := 0.0
	for _, column := range l.population {
		count, err := readPeople(r, column)
		if err != nil {
			return err
		}
		population += count
	}
	if l.compartments != nil && math.Abs(population-place.Population) >= 0.5 {
		cause := fmt.Sprintf("the population is %v, but the compartments hold %.10g", population, place.Population)
		return r.Fault(l.population[0], cause, "give each compartment as a number of people, so that they add up to it")
	}
	place.Population = population
	return nil
}

func (l *nodesLayout) readLocation(r *table.Reader, place *Place) (err error) {
	if r.Missing(l.lat) || r.Missing(l.lon) {
		return nil
	}
	if place.Lat, err = r.Number(l.lat); err != nil {
		return err
	}
	if place.Lon, err = r.Number(l.lon); err != nil {
		return err
	}
	if math.Abs(place.Lat) > 90 || math.Abs(place.Lon) > 360 {
		return r.Fault(-1, fmt.Sprintf("latitude %v and longitude %v are not on the globe", place.Lat, place.Lon), "give degrees, and check that the two are not swapped")
	}
	place.Located = true
	return nil
}
