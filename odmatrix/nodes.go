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

// nodesLayout tells where a nodes table keeps what. Absent columns are -1.
type nodesLayout struct {
	id, name, population, lat, lon int
	// age is set for ISTAT's population table, which has a row to each commune and age.
	age int
	// istat tells that the ids are ISTAT's codes of communes.
	istat bool
	// blank is the refusal of a first row without a population. It stands if another row has one.
	blank error
	// compartments and others name the remaining columns, and are empty for those with another use.
	compartments, others []string
}

// readNodes returns the places, sorted by ID.
func (im *importer) readNodes(r *table.Reader) ([]Place, error) {
	if !r.Next() {
		return nil, cmp.Or(r.Err(), fault.At(r.Path, r.HeaderLine, "the table has no places below its header", "give a row to each"))
	}
	layout, err := im.nodesLayout(r)
	if err != nil {
		return nil, err
	}
	var places []Place
	withAges := map[string]string{}
	for more := true; more; more = r.Next() {
		id := r.Text(layout.id)
		switch {
		case layout.age >= 0 && string(r.Bytes(layout.age)) != totalAge:
			withAges[id] = r.Text(layout.name)
			continue
		case table.IsTotal(id) || table.IsTotal(r.Text(layout.name)) || id == "" && hasTotalLabel(r):
			im.note(r.Path, r.Line(), "skipped a row of totals")
			continue
		case id == "":
			return nil, r.Fault(layout.id, "the place has no id", "give it one")
		case im.lines[id] != 0:
			return nil, r.Fault(layout.id, fmt.Sprintf("%q is also on line %d", id, im.lines[id]), "give each place one row, and an id of its own")
		case len(places) == maxPlaces:
			return nil, r.Fault(-1, fmt.Sprintf("the table has more than the limit of %d places", maxPlaces), "merge or leave out some")
		}
		place, err := layout.place(r, id)
		if err != nil {
			return nil, err
		}
		places = append(places, place)
		im.lines[id] = r.Line()
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(places) == 0 {
		return nil, fault.At(r.Path, 0, "the table has no place with a population", "ISTAT's table needs its rows of age 999, which hold the totals")
	}
	slices.SortFunc(places, func(a, b Place) int { return cmp.Compare(a.ID, b.ID) })
	im.notePlaces(r.Path, places, withAges)
	im.noteSpellings(r.Path, places)
	return places, nil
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
	at, err := im.columns(r, "id", "name", "population", "lat", "lon")
	if err != nil {
		return nil, err
	}
	l := &nodesLayout{id: at["id"], name: at["name"], population: at["population"], lat: at["lat"], lon: at["lon"], age: -1}
	if r.Column("codice comune") >= 0 {
		l.age = r.Column("età")
	}
	if l.lat < 0 && l.lon < 0 && inDegrees(r, r.Column("y"), r.Column("x")) {
		l.lat = r.Column("y")
		l.lon = r.Column("x")
	}
	l.findCompartments(r)
	l.guessMissing(r)
	switch {
	case l.id < 0:
		return nil, missingColumn(r, "id")
	case l.population < 0 && l.compartments == nil:
		return nil, missingColumn(r, "population")
	case l.lat >= 0 && l.lon < 0:
		return nil, missingColumn(r, "lon")
	case l.lon >= 0 && l.lat < 0:
		return nil, missingColumn(r, "lat")
	}
	l.istat = slices.ContainsFunc(istatColumns, func(name string) bool { return r.Column(name) == l.id })
	if l.compartments == nil && len(r.Bytes(l.population)) == 0 && !im.forRun && im.DefaultPopulation == 0 {
		_, l.blank = r.Number(l.population)
	}
	l.others = make([]string, len(r.Header))
	for column, name := range r.Header {
		if !l.uses(column) && l.age < 0 && (l.compartments == nil || l.compartments[column] == "") {
			l.others[column] = strings.ToLower(name)
		}
	}
	return l, nil
}

func (l *nodesLayout) uses(column int) bool {
	return slices.Contains([]int{l.id, l.name, l.population, l.lat, l.lon}, column)
}

// findCompartments takes columns such as S, E and Ia for an initial state, if S is among them.
func (l *nodesLayout) findCompartments(r *table.Reader) {
	if r.Column("S") < 0 || r.Column("I", "E") < 0 {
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
func (l *nodesLayout) guessMissing(r *table.Reader) {
	if l.id < 0 {
		l.id = l.name
	}
	var populations []int
	for column, name := range r.Header {
		if strings.HasPrefix(text.Fold(name), "pop") && !strings.Contains(text.Fold(name), "dens") {
			populations = append(populations, column)
		}
	}
	if l.population < 0 && len(populations) == 1 {
		l.population = populations[0]
	}
	if len(r.Header) != 2 || l.compartments != nil {
		return
	}
	// Statistics offices head their two columns with the geography and the year.
	if _, isYear := text.Code(r.Header[1]); l.population < 0 && l.id != 1 && isYear {
		l.population = 1
	}
	if l.id < 0 && l.population >= 0 {
		l.id = 1 - l.population
	}
}

func inDegrees(r *table.Reader, latColumn, lonColumn int) bool {
	lat, latErr := r.Number(latColumn)
	lon, lonErr := r.Number(lonColumn)
	return latErr == nil && lonErr == nil && math.Abs(lat) <= 90 && math.Abs(lon) <= 180
}

// place reads the current row.
func (l *nodesLayout) place(r *table.Reader, id string) (Place, error) {
	place := Place{ID: id, Name: cmp.Or(r.Text(l.name), id), Columns: map[string]string{}}
	for column, name := range l.others {
		if name != "" {
			place.Columns[name] = r.Text(column)
		}
	}
	if l.istat {
		addProvince(&place)
	}
	return place, cmp.Or(l.readResidents(r, &place), l.readLocation(r, &place))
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
	if l.population < 0 {
		return nil
	}
	if l.blank != nil && len(r.Bytes(l.population)) > 0 {
		return l.blank
	} else if l.blank != nil {
		place.Population = math.NaN()
		return nil
	}
	population, err := readPeople(r, l.population)
	if err == nil && l.compartments != nil && math.Abs(population-place.Population) >= 0.5 {
		return r.Fault(l.population, fmt.Sprintf("the population is %v, but the compartments hold %v", population, place.Population), "correct one of them")
	}
	place.Population = population
	return err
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
