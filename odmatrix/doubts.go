package odmatrix

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// noteCutShort tells of the communes of ISTAT's table that have rows by age, but no row of totals.
func (im *importer) noteCutShort(path string, withAges map[string]string, totals []nodeRow) {
	for _, row := range totals {
		delete(withAges, row.ID)
	}
	var cutShort []string
	for _, id := range sortedKeys(withAges) {
		cutShort = append(cutShort, text.Label(id, withAges[id]))
	}
	if cutShort != nil {
		im.note(path, 0, "left out %s with no row of totals (age 999), so the file may be cut short: %s", text.Plural(len(cutShort), "commune"), firstFew(cutShort))
	}
}

// noteTotalRow notes a nodes table's first row of totals.
func (im *importer) noteTotalRow(r *table.Reader) {
	if !im.skippedTotalRow {
		im.skippedTotalRow = true
		im.note(r.Path, r.Line(), "skipped a row of totals, and any like it")
	}
}

// notePlaces tells what is doubtful in a nodes table that was accepted. The places are in the table's order.
func (im *importer) notePlaces(path string, places []Place) {
	var fractional, unlocated []string
	for _, place := range places {
		if place.Population > math.Trunc(place.Population) {
			fractional = append(fractional, fmt.Sprintf("%s has %v", text.Label(place.ID, place.Name), place.Population))
		}
		if !place.Located {
			unlocated = append(unlocated, text.Label(place.ID, place.Name))
		}
	}
	if math.IsNaN(places[0].Population) {
		im.note(path, 0, "the populations are blank; fill them in before a run")
	}
	if fractional != nil {
		im.warn(path, 0, "populations are rounded to whole people ("+firstFew(fractional)+")", "if the mark parts thousands, give `decimal`", fault.Option("decimal"))
	}
	if unlocated != nil && len(unlocated) < len(places) {
		im.note(path, 0, "no coordinates for %s", firstFew(unlocated))
	}
}

// noteSpellings tells of groups that two spellings have split, as Lodi and LODI.
func (im *importer) noteSpellings(path string, places []Place) {
	const mostGroups = 1000 // A column with more values hardly serves to group places.
	for _, column := range sortedKeys(places[0].Columns) {
		lines := map[string]int{}
		for i := 0; i < len(places) && len(lines) <= mostGroups; i++ {
			lines[places[i].Columns[column]] = im.lines[places[i].ID]
		}
		if len(lines) > mostGroups {
			continue
		}
		spellings := map[string]string{}
		for _, value := range sortedKeys(lines) {
			if other, seen := spellings[text.Fold(value)]; seen {
				im.note(path, lines[value], "the column %q has %q here and %q on line %d, which count as two groups", column, value, other, lines[other])
				break
			}
			spellings[text.Fold(value)] = value
		}
	}
}
