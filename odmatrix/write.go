package odmatrix

import (
	"io"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/format/table"
)

// Flows that come from a model say so on every row, so that the label survives filtering and copying.
const (
	basisColumn   = "basis"
	modelledBasis = "modelled"
)

// WriteNodes writes the places as CSV that [Read] reads back: id, name, other columns, population, any
// coordinates and any initial state.
func (m *Matrix) WriteNodes(output io.Writer) error {
	columnSet := map[string]bool{}
	compartmentSet := map[string]bool{}
	for _, place := range m.Places {
		for column := range place.Columns {
			// A column that was passed over for a role must not take it when the table is read again.
			columnSet[column] = !slices.Contains([]string{"id", "name", "population", "lat", "lon"}, column)
		}
		for compartment := range place.Initial {
			compartmentSet[compartment] = true
		}
	}
	columns := slices.DeleteFunc(sortedKeys(columnSet), func(column string) bool { return !columnSet[column] })
	compartments := sortedKeys(compartmentSet)
	located := slices.ContainsFunc(m.Places, func(p Place) bool { return p.Located })
	w := table.NewWriter(output)
	w.Text(slices.Concat([]string{"id", "name"}, columns, []string{"population"})...)
	if located {
		w.Text("lat", "lon")
	}
	w.Text(compartments...)
	w.EndRow()
	for _, place := range m.Places {
		w.Text(place.ID, place.Name)
		for _, column := range columns {
			w.Text(place.Columns[column])
		}
		w.Float(place.Population)
		if place.Located {
			w.Float(math.Round(place.Lat*1e6) / 1e6)
			w.Float(math.Round(place.Lon*1e6) / 1e6)
		} else if located {
			w.Text("", "")
		}
		for _, compartment := range compartments {
			w.Float(place.Initial[compartment])
		}
		w.EndRow()
	}
	return w.Flush()
}

// WriteFlows writes the flows as CSV that [Read] reads back: origin, destination and count, and for
// modelled flows a column basis that says so.
func (m *Matrix) WriteFlows(output io.Writer) error {
	w := table.NewWriter(output)
	w.Text("origin", "destination", "count")
	if m.Modelled {
		w.Text(basisColumn)
	}
	w.EndRow()
	for _, flow := range m.Flows {
		w.Text(flow.Origin, flow.Destination)
		w.Float(flow.Count)
		if m.Modelled {
			w.Text(modelledBasis)
		}
		w.EndRow()
	}
	return w.Flush()
}
