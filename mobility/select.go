package mobility

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/odmatrix"
)

// Find returns the index of the place with the given ID or, failing that, name. Where nothing is spelt
// exactly so, it ignores letter case, accents, punctuation and a code's leading zeros. It refuses a name
// that several places bear.
func (n *Network) Find(idOrName string) (int, error) {
	if i, ok := n.index[idOrName]; ok {
		return i, nil
	}
	ids, _ := n.column("id")
	names, _ := n.column("name")
	found := matching(names, idOrName)
	if len(found) == 0 {
		found = matching(ids, idOrName)
	}
	switch len(found) {
	case 0:
		cause := fmt.Sprintf("no place has the id or name %q", idOrName)
		return 0, fault.New(cause, suggest(idOrName, distinct(append(names, ids...))))
	case 1:
		return found[0], nil
	}
	labels := make([]string, len(found))
	for k, i := range found {
		labels[k] = n.places[i].ID
		if province := n.places[i].Columns["province"]; province != "" {
			labels[k] += " (" + province + ")"
		}
	}
	return 0, fault.New(fmt.Sprintf("%d places are called %q", len(found), idOrName), "use an id: "+text.Printable(strings.Join(labels, ", ")))
}

// Select returns, in rising order, the indices of the places that have one of the values in a column:
// one of [Network.Columns], "id", "name", or "node" for either of those two. Values are matched as by
// [Network.Find], and one that matches no place is refused.
func (n *Network) Select(column string, values ...string) ([]int, error) {
	cells, err := n.column(column)
	if err != nil {
		return nil, err
	}
	selected := []int{}
	for _, value := range values {
		if strings.EqualFold(column, "node") || strings.EqualFold(column, "name") {
			i, err := n.Find(value)
			if err != nil {
				return nil, err
			}
			selected = append(selected, i)
			continue
		}
		found := matching(cells, value)
		if len(found) == 0 {
			return nil, fault.New(fmt.Sprintf("no place has the %s %q", column, value), suggest(value, distinct(cells)))
		}
		selected = append(selected, found...)
	}
	slices.Sort(selected)
	return slices.Compact(selected), nil
}

// Groups returns the values of a column, sorted, and for each place the index of its value among them.
// The columns "node" and "id" put each place in a group of its own, named by its ID. Places with an empty
// cell form the group "(blank)".
func (n *Network) Groups(column string) (names []string, of []int, err error) {
	cells, err := n.column(column)
	if err != nil {
		return nil, nil, err
	}
	for i, cell := range cells {
		if cell == "" {
			cells[i] = "(blank)"
		}
	}
	names = distinct(cells)
	of = make([]int, len(cells))
	for i, cell := range cells {
		of[i], _ = slices.BinarySearch(names, cell)
	}
	return names, of, nil
}

// Columns returns the sorted names of the columns that places have in [odmatrix.Place.Columns].
func (n *Network) Columns() []string {
	seen := map[string]bool{}
	for _, place := range n.places {
		for name := range place.Columns {
			seen[name] = true
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// column returns each place's cell in a column, in a new slice.
func (n *Network) column(name string) ([]string, error) {
	var cell func(*odmatrix.Place) string
	switch strings.ToLower(name) {
	case "id", "node":
		cell = func(place *odmatrix.Place) string { return place.ID }
	case "name":
		cell = func(place *odmatrix.Place) string { return place.Name }
	default:
		columns := n.Columns()
		found := matching(columns, name)
		if len(found) == 0 {
			return nil, fault.New(fmt.Sprintf("the places have no column %q", name), suggest(name, append(columns, "node")))
		}
		cell = func(place *odmatrix.Place) string { return place.Columns[columns[found[0]]] }
	}
	cells := make([]string, len(n.places))
	for i := range n.places {
		cells[i] = cell(&n.places[i])
	}
	return cells, nil
}

// matching returns the indices of the cells that equal value or, if none does, that differ only in
// spelling.
func matching(cells []string, value string) []int {
	var found []int
	for _, spell := range []func(string) string{func(s string) string { return s }, text.Key} {
		wanted := spell(value)
		for i, cell := range cells {
			if spell(cell) == wanted {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// suggest keeps the names of places from steering the terminal.
func suggest(word string, choices []string) string {
	return text.Printable(fault.Suggest(word, choices))
}

func distinct(cells []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(cells)))
}
