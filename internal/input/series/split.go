package series

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// Split returns the parts of a series by a column of places or of strata, in the file's order. "node" and "place" stand
// for the smallest places. Each part has the dates of the whole, and its value of the column as its Place.
func (s *Series) Split(by string) ([]*Series, error) {
	column, err := s.file.splitColumn(by)
	if err != nil {
		return nil, err
	}
	var parts []*Series
	byLabel := map[string]*Series{}
	for _, t := range s.tracks {
		label := t.place.name()
		if column != nil {
			label = column.at(t.rows[0].record).text
		}
		part := byLabel[label]
		if part == nil {
			part = new(*s)
			part.Place = label
			part.tracks = nil
			byLabel[label] = part
			parts = append(parts, part)
		}
		part.tracks = append(part.tracks, t)
	}
	return parts, nil
}

// splitColumn finds a column by its name, or by the stem of it, as "province" finds "denominazione_provincia". It
// returns nil for the smallest places.
func (f *File) splitColumn(by string) (*field, error) {
	key := text.Fold(by)
	columns := slices.Concat(f.layout.names, f.layout.strata, f.layout.codes)
	if i := slices.IndexFunc(columns, func(c *field) bool { return c.is(key) }); i >= 0 {
		return columns[i], nil
	}
	if (key == "node" || key == "place") && f.HasPlaces() {
		return nil, nil
	}
	const shortestStem = 5
	if i := slices.IndexFunc(columns, func(c *field) bool { return len(key) > shortestStem && c.mentions(key[:len(key)-1]) }); i >= 0 {
		return columns[i], nil
	}
	cause := fmt.Sprintf("the file has no column %q of places or strata", by)
	if len(columns) == 0 {
		return nil, fault.At(f.Paths[0], 0, cause, "leave out `by`", fault.Option("by"))
	}
	return nil, fault.At(f.Paths[0], 0, cause, "give `by` one of "+listed(namesOf(columns)), fault.Option("by"))
}
