package odmatrix

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// synonyms are the names under which each role is recognised, the most telling first.
var synonyms = map[string][]string{
	"id": slices.Concat(
		[]string{"id", "location_code", "subpop", "geoid", "node_id", "place_id", "zone_id"}, istatColumns,
		[]string{"code", "codice", "geography code", "fips", "node", "tile_id", "codgeo", "country code", "geo"},
	),
	"name":       {"name", "nome", "comune", "denominazione", "municipality", "place", "zone", "zona", "location", "geography", "label", "country name"},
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

// The roles that columns have in each kind of table.
var (
	nodesRoles = []string{"id", "name", "population", "lat", "lon"}
	flowsRoles = []string{"origin", "destination", "count", "purpose", "mode", "hour"}
)

// roleColumns has the columns of each role. A role has several only where the user joins them.
type roleColumns map[string][]int

// first returns the first column of a role, or -1.
func (c roleColumns) first(role string) int {
	if len(c[role]) == 0 {
		return -1
	}
	return c[role][0]
}

// columns returns the columns of each role: those that the user names, or else one that has a usual name.
func (im *importer) columns(r *table.Reader, roles []string) (roleColumns, error) {
	found := roleColumns{}
	var named []int
	for _, role := range roles {
		if given := im.Columns[role]; given != "" {
			var err error
			if found[role], err = pickColumns(r, role, given); err != nil {
				return nil, err
			}
			named = append(named, found[role]...)
		}
	}
	for _, role := range roles {
		i := slices.IndexFunc(synonyms[role], func(name string) bool { return r.Has(name) })
		if found[role] != nil || i < 0 {
			continue
		}
		column, err := r.Pick(synonyms[role][i])
		if err != nil {
			return nil, withJoiningAdvice(r, role, synonyms[role][i], err)
		}
		// A column that the user names has no second role by its name.
		if !slices.Contains(named, column) {
			found[role] = []int{column}
		}
	}
	return found, nil
}

// condition words an option that keeps the rows with some values in a column, as a shell would need it.
func condition(option string, r *table.Reader, column int, values ...string) string {
	name := r.Header[column]
	if r.Unique(column) != nil || name == "" || strings.Contains(name, "=") {
		name = strconv.Itoa(column + 1)
	}
	escaped := make([]string, len(values))
	for i, value := range values {
		escaped[i] = strings.ReplaceAll(value, ",", `\,`)
	}
	given := name + "=" + strings.Join(escaped, ",")
	return "`" + option + "` '" + strings.ReplaceAll(given, "'", `'\''`) + "'"
}

func missingColumn(r *table.Reader, role string) error {
	cause := fmt.Sprintf("no %s column: %s", role, r.Describe())
	remedy := fmt.Sprintf("call one %q, or name it with `%s_column`", role, role)
	if role == "population" {
		remedy += ", which adds up several as in men+women"
	}
	return fault.At(r.Path, r.HeaderLine, cause, remedy, fault.Option(role+"_column"))
}

// readPeople returns a cell that counts people.
func readPeople(r *table.Reader, column int) (float64, error) {
	count, err := r.Number(column)
	if err == nil && (count < 0 || count > maxPeople) {
		err = badCount(r, column, count)
	}
	if err != nil && strings.HasSuffix(r.Text(column), "%") {
		err = r.Fault(column, fmt.Sprintf("%q is a percentage, and no number of people", r.Text(column)),
			"give people or, for flows, remove the signs and give `counts` percent", fault.Option("counts"))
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
func firstFew(items []string) string { return text.FirstFew(items, 5) }
