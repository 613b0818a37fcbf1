package odmatrix

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// synonyms are the names under which each role is recognised, the most telling first.
var synonyms = map[string][]string{
	"id": slices.Concat(
		[]string{"id", "location_code", "subpop", "geoid", "node_id", "place_id", "zone_id"}, istatColumns,
		[]string{"code", "codice", "geography code", "fips", "node"},
	),
	"name":       {"name", "nome", "comune", "denominazione", "municipality", "place", "zone", "zona", "location", "geography", "label"},
	"population": {"population", "pop", "popolazione", "residents", "residenti", "abitanti", "inhabitants", "totale", "total", "n"},
	"lat":        {"lat", "latitude", "latitudine"},
	"lon":        {"lon", "longitude", "longitudine", "lng", "long"},
	"origin": {
		"origin", "from", "ori", "orig", "origin_id", "from_id", "home", "residence", "origine", "residenza",
		"procom_res", "procom_residenza", "source", "src",
	},
	"destination": {
		"destination", "to", "dest", "destination_id", "to_id", "work", "workplace", "destinazione",
		"procom_lav", "procom_stu", "procom_lavoro", "target", "dst",
	},
	"count": {
		"count", "n", "amount", "commuters", "flow", "people", "persons", "pendolari", "numero di individui", "flusso",
		"trips", "weight", "value",
	},
	"purpose": {"purpose", "motivo"},
	"mode":    {"mode", "mezzo"},
	"hour":    {"hour", "fascia oraria", "ora"},
}

// columns returns the column of each role: the one that the user names, else a synonym, else -1.
func (im *importer) columns(r *table.Reader, roles ...string) (map[string]int, error) {
	found := map[string]int{}
	for _, role := range roles {
		column := r.Column(synonyms[role]...)
		if given := im.Columns[role]; given != "" {
			var err error
			if column, err = r.Pick(given); err != nil {
				return nil, err
			}
		} else if column >= 0 && slices.Contains(r.Header[column+1:], r.Header[column]) {
			cause := fmt.Sprintf("two columns are called %q", r.Header[column])
			return nil, fault.At(r.Path, r.HeaderLine, cause, "rename one, or give its number to `"+role+"_column`", fault.Option(role+"_column"))
		}
		found[role] = column
	}
	// A column that the user names has no second role by its name.
	for _, role := range roles {
		for _, other := range roles {
			if im.Columns[role] != "" && im.Columns[other] == "" && found[other] == found[role] {
				found[other] = -1
			}
		}
	}
	return found, nil
}

func missingColumn(r *table.Reader, role string) error {
	cause := fmt.Sprintf("no %s column: %s", role, r.Describe())
	return fault.At(r.Path, r.HeaderLine, cause, fmt.Sprintf("call one %q, or name it with `%s_column`", role, role), fault.Option(role+"_column"))
}

// readPeople returns a cell that counts people.
func readPeople(r *table.Reader, column int) (float64, error) {
	count, err := r.Number(column)
	if err == nil && (count < 0 || count > maxPeople) {
		err = badCount(r, column, count)
	}
	return count, err
}

func badCount(r *table.Reader, column int, count float64) error {
	if count < 0 {
		return r.Fault(column, fmt.Sprintf("%g is negative", count), "give a number of people that is 0 or more")
	}
	return r.Fault(column, fmt.Sprintf("%g is more than the limit of %g people", count, maxPeople), "check its units")
}

// cell returns what a place has in a column of the nodes table.
func (p *Place) cell(column string) string {
	switch column {
	case "id":
		return p.ID
	case "name":
		return p.Name
	}
	return p.Columns[column]
}

// checkColumn returns a column of the nodes table as [Place.cell] knows it.
func checkColumn(places []Place, column string) (string, error) {
	known := append([]string{"id", "name"}, sortedKeys(places[0].Columns)...)
	if lower := strings.ToLower(column); slices.Contains(known, lower) {
		return lower, nil
	}
	return "", fault.New(fmt.Sprintf("the places have no column %q", column), fault.Suggest(column, known))
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// firstFew spells out the first few of a list.
func firstFew(items []string) string {
	const most = 5
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
