package odmatrix

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// A publisher often lists a nation or its regions among the places that they hold. A large city can look the same, so
// this file only warns.

// noteTotalPlaces warns of places whose populations are the sums of others, as a country's is among its districts.
func (im *importer) noteTotalPlaces() {
	const peopleOnEarth = 1e10 // and to spare
	var places []Place
	sum := 0.0
	for _, i := range im.join.inFileOrder {
		if im.join.inside[i] {
			places = append(places, im.join.places[i])
			sum += im.join.places[i].Population
		}
	}
	if totals := subtotalsAmong(places); len(totals) > 1 {
		var labels []string
		for _, place := range totals {
			labels = append(labels, text.Label(place.ID, place.Name))
		}
		cause := fmt.Sprintf("%s each have as many residents as the rows next to them together: %s", text.Plural(len(totals), "place"), firstFew(labels))
		im.suspect(im.Nodes, im.lines[totals[0].ID], cause, "if they are totals, remove their rows, or keep the others with `nodes_where`", fault.Option("nodes_where"))
	} else if whole, nearly := wholeAmong(places); whole != nil {
		about := ""
		if nearly {
			about = "about "
		}
		cause := fmt.Sprintf("%s has %sas many residents as all the other places together", text.Label(whole.ID, whole.Name), about)
		im.suspect(im.Nodes, im.lines[whole.ID], cause, fmt.Sprintf("if it is their total, remove its row or give `exclude` %q", whole.ID), fault.Option("exclude"))
	} else if sum > peopleOnEarth {
		largest := slices.MaxFunc(places, func(a, b Place) int { return cmp.Compare(a.Population, b.Population) })
		cause := fmt.Sprintf("the places hold %s people, more than live on Earth, so some may be totals of others, such as %s", text.Count(sum), text.Label(largest.ID, largest.Name))
		im.suspect(im.Nodes, im.lines[largest.ID], cause, "remove their rows, or name each with `exclude`", fault.Option("exclude"))
	}
}

// isRound reports whether a population looks made up. Such numbers often add up by chance.
func isRound(population float64) bool { return math.Mod(population, 50) == 0 }

// wholeAmong returns the place that is the sum of all the others, exactly or nearly.
func wholeAmong(places []Place) (whole *Place, nearly bool) {
	if len(places) < 3 {
		return nil, false
	}
	bySize := slices.SortedStableFunc(slices.Values(places), func(a, b Place) int { return cmp.Compare(b.Population, a.Population) })
	largest := bySize[0].Population
	rest := 0.0
	for _, place := range bySize[1:] {
		rest += place.Population
	}
	const fewPeople = 1000
	many := len(places) >= manyKeys
	switch {
	case largest > 0 && rest == largest && (len(places) > 3 || largest >= fewPeople && !isRound(largest)):
		return &bySize[0], false
	case many && math.Abs(rest-largest) < nearMismatch*largest && bySize[1].Population <= largestPart*largest:
		return &bySize[0], true
	}
	return nil, false
}

// subtotalsAmong returns the places that have exactly the people of some rows just below or just above them, as each
// state has in a list of states and counties. A few do so by chance, so it returns none unless they hold much of the table.
func subtotalsAmong(places []Place) []Place {
	// before[i] is the people above row i, and rowAt gives an i by that.
	before := make([]float64, len(places)+1)
	rowAt := map[float64]int{0: 0}
	for i, place := range places {
		before[i+1] = before[i] + place.Population
		rowAt[before[i+1]] = i + 1
	}
	var totals []Place
	people := 0.0
	for i, place := range places {
		end, below := rowAt[before[i+1]+place.Population]
		start, above := rowAt[before[i]-place.Population]
		if !isRound(place.Population) && (below && end > i+2 || above && start < i-1) {
			totals = append(totals, place)
			people += place.Population
		}
	}
	const leastShare, fewPeople = 0.35, 1000
	if !(people >= leastShare*before[len(places)]) || people < fewPeople*float64(len(totals)) {
		return nil
	}
	return totals
}

// noteTotalFlows warns of a place whose flows are the sums of all the others', as a matrix's margins are.
func (im *importer) noteTotalFlows(places []Place, rows [][]entry) {
	inbound := make([]amount, len(places))
	outbound := make([]amount, len(places))
	for home, row := range rows {
		for _, e := range row {
			inbound[e.to] += e.people
			outbound[home] += e.people
		}
	}
	// Each home's flow to the busiest workplace is compared with all its others, and then the other way round.
	work := slices.Index(inbound, slices.Max(inbound))
	toWork := make([]amount, len(places))
	for home, row := range rows {
		if i := slices.IndexFunc(row, func(e entry) bool { return int(e.to) == work }); i >= 0 {
			toWork[home] = row[i].people
		}
	}
	home := slices.Index(outbound, slices.Max(outbound))
	fromHome := make([]amount, len(places))
	for _, e := range rows[home] {
		fromHome[e.to] = e.people
	}
	var totals []string
	if isMargin(toWork, outbound, work) && standsOut(inbound, work) {
		totals = append(totals, places[work].ID)
	}
	if isMargin(fromHome, inbound, home) && standsOut(outbound, home) {
		totals = append(totals, places[home].ID)
	}
	for _, id := range slices.Compact(totals) {
		cause := fmt.Sprintf("the flows of %q are the sums of those of all the other places", id)
		im.suspect(im.Flows[0], 0, cause, fmt.Sprintf("if it is their total, give `exclude` %q", id), fault.Option("exclude"))
	}
}

// isMargin reports whether the flows of one place are half of each other place's sum, as a total and its parts are.
func isMargin(flows, sums []amount, place int) bool {
	var mismatch, size amount
	keys := 0
	// A few round numbers may agree by chance, but hardly with a grand total too.
	telling := flows[place] > 0 && 2*flows[place] == sums[place]
	for i, flow := range flows {
		if i != place && sums[i] > 0 {
			mismatch += max(2*flow-sums[i], sums[i]-2*flow)
			size += flow
			keys++
			telling = telling || flow%(5*person) != 0
		}
	}
	if keys >= manyKeys {
		return mismatch.people() <= nearMismatch*size.people()
	}
	return keys >= 2 && telling && mismatch.people() <= exactMismatch*size.people()
}

// standsOut reports whether at least two other places have people, and none nearly as many as the largest.
func standsOut(people []amount, largest int) bool {
	others := slices.DeleteFunc(slices.Delete(slices.Clone(people), largest, largest+1), func(n amount) bool { return n == 0 })
	return len(others) >= 2 && slices.Max(others).people() <= largestPart*people[largest].people()
}
