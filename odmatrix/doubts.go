package odmatrix

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// notePlaces tells what is doubtful in a nodes table that was accepted.
func (im *importer) notePlaces(path string, places []Place, withAges map[string]string) {
	var cutShort, fractional, unlocated []string
	for _, id := range sortedKeys(withAges) {
		if im.lines[id] == 0 {
			cutShort = append(cutShort, text.Label(id, withAges[id]))
		}
	}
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
	if whole := wholeAmong(places); whole != nil {
		im.note(path, im.lines[whole.ID], "%s has as many residents as all the other places together; if it is their total, remove its row", text.Label(whole.ID, whole.Name))
	}
	if cutShort != nil {
		im.note(path, 0, "left out %s with no row of totals (age 999), so the file may be cut short: %s", text.Plural(len(cutShort), "commune"), firstFew(cutShort))
	}
	if fractional != nil {
		im.warn(path, 0, "populations are rounded to whole people ("+firstFew(fractional)+")", "if the mark parts thousands, give `decimal`", fault.Option("decimal"))
	}
	if unlocated != nil && len(unlocated) < len(places) {
		im.note(path, 0, "no coordinates for %s", firstFew(unlocated))
	}
}

// wholeAmong returns the place that looks like the sum of the others, as a country does among its districts.
func wholeAmong(places []Place) *Place {
	const fewest = 5 // Among fewer, round numbers often add up by chance.
	sum := 0.0
	for _, place := range places {
		sum += place.Population
	}
	if i := slices.IndexFunc(places, func(p Place) bool { return 2*p.Population == sum }); i >= 0 && sum > 0 && len(places) >= fewest {
		return &places[i]
	}
	return nil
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
