package odmatrix

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// This file keeps shares, rates and ids from being taken as people.

// wholeOf has, for each value of [Import.Counts], the count that stands for all of a home's residents. It is 0 for people.
var wholeOf = map[string]float64{"": 0, "people": 0, "shares": 1, "percent": 100}

// rateName matches the name of a column that says it holds no people.
var rateName = regexp.MustCompile(`(?i)%|(^|[^\pL])(share|percent|percentage|pct|rate|ratio|proportion|fraction|prob|probability|density|per|km|distance)($|[^\pL])`)

// checkCountColumn warns of a column of counts or populations whose name or first rows show it to be something else.
// The codes are the columns that name places.
func (im *importer) checkCountColumn(r *table.Reader, role string, column int, codes ...int) {
	const fewestRows = 5
	cells := r.Sample(column)
	sameAs := func(other int) bool {
		return slices.EqualFunc(cells, r.Sample(other), func(a, b string) bool { return text.Key(a) == text.Key(b) })
	}
	var looksLike string
	switch {
	case rateName.MatchString(r.Header[column]) && (role != "count" || im.Counts == ""):
		looksLike = "has the name of a share, a rate or a distance"
	case len(cells) >= fewestRows && countsUp(cells):
		looksLike = "numbers the rows"
	case len(cells) >= 3 && slices.ContainsFunc(codes, sameAs):
		looksLike = "repeats the codes of the places"
	case role == "count" && slices.ContainsFunc(codes, func(end int) bool { return describesPlaces(cells, r.Sample(end)) }):
		looksLike = "is the same for all the flows of a place, as its population would be"
	case len(cells) >= 3 && im.Columns[role] == "" && role == "count" && !r.Has(synonyms[role]...) && arePeriods(r.Header[column], cells):
		looksLike = "holds dates"
	default:
		return
	}
	cause := fmt.Sprintf("the column %q was read as people, but it %s", r.Header[column], looksLike)
	im.suspect(r.Path, r.HeaderLine, cause, "name the column of people with `"+role+"_column`", fault.Option(role+"_column"))
}

// checkOtherCounts warns where a table in an unknown layout has a column called "count" or the like, and another with
// larger numbers for each pair. The first may then count something else, such as the rows that were summed.
func (im *importer) checkOtherCounts(r *table.Reader, at roleColumns) {
	if im.Columns["origin"] == "" || im.Columns["count"] != "" {
		return
	}
	count := at.first("count")
	counts := r.Sample(count)
	isLess := func(a, b string) bool {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return errX == nil && errY == nil && x < y
	}
	for column, name := range r.Header {
		cells := r.Sample(column)
		ofOnePlace := determines(r.Sample(at.first("origin")), cells) || determines(r.Sample(at.first("destination")), cells)
		if slices.EqualFunc(counts, cells, isLess) && !ofOnePlace && !arePeriods(name, cells) {
			cause := fmt.Sprintf("took the column %q for the count, though %q has larger numbers", r.Header[count], name)
			im.warn(r.Path, r.HeaderLine, cause, "name the column of people with `count_column`", fault.Option("count_column"))
			return
		}
	}
}

// describesPlaces reports whether some numbers differ from place to place, but never among the many rows of one.
func describesPlaces(numbers, places []string) bool {
	distinct := func(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }
	const rowsToAPlace = 4
	return determines(places, numbers) && distinct(numbers) >= manyKeys && len(places) >= rowsToAPlace*distinct(places)
}

// determines reports whether equal keys always have equal values.
func determines(keys, values []string) bool {
	seen := map[string]string{}
	for i, key := range keys {
		if value, ok := seen[key]; ok && value != values[i] {
			return false
		}
		seen[key] = values[i]
	}
	return true
}

// checkPopulations refuses populations, or an initial state, that are shares of a whole.
func checkPopulations(path string, places []Place) error {
	largest := 0.0
	sum := 0.0
	fractional := false
	for _, place := range places {
		largest = max(largest, place.Population)
		sum += place.Population
		fractional = fractional || isFraction(place.Population)
		for _, count := range place.Initial {
			fractional = fractional || isFraction(count)
		}
	}
	const slack = 1.01 // Shares are rounded.
	if fractional && (largest <= slack || len(places) > 1 && sum > 100/slack && sum < 100*slack) {
		cause := fmt.Sprintf("the populations are fractions that add up to %s, so they are shares and not people", strconv.FormatFloat(sum, 'g', 6, 64))
		return fault.At(path, 0, cause, "give numbers of people, or name the column that has them with `population_column`", fault.Option("population_column"))
	}
	return nil
}

func isFraction(x float64) bool { return x > math.Trunc(x) }

// toPeople turns flows that are shares of their homes' residents into people.
func (im *importer) toPeople(people float64, origin int32) float64 {
	if im.whole == 0 {
		return people
	}
	residents := 0.0
	for _, i := range im.join.zones[origin].places {
		residents += im.join.places[i].Population
	}
	if residents == 0 && im.join.zones[origin].places == nil {
		return people // The label is unmatched, and must not pass for a flow of nobody.
	}
	return min(people/im.whole*residents, maxPeople)
}

// checkFlowsArePeople refuses flows that are shares, by what each home's add up to.
func (im *importer) checkFlowsArePeople(rows [][]entry) error {
	if im.Counts != "" || len(im.Flows) == 0 || im.tally.by[kept] == 0 {
		return nil
	}
	var largest, largestSum amount
	var homes, hundreds, stayers int
	fractional := false
	for home, row := range rows {
		var sum amount
		for _, e := range row {
			sum += e.people
			largest = max(largest, e.people)
			fractional = fractional || e.people%person != 0
			if int(e.to) == home {
				stayers++
			}
		}
		largestSum = max(largestSum, sum)
		if sum > 0 {
			homes++
		}
		if len(row) > 1 && math.Abs(sum.people()-100) <= 1 {
			hundreds++
		}
	}
	const advice = "if they are %s of each home's residents, give `counts` %s; if they are people, give `counts` people"
	path := im.Flows[0]
	shares := fractional && largest <= person
	percent := homes > 1 && hundreds == homes
	unfiltered := im.tally.by[kept] == im.tally.read
	switch {
	case shares && unfiltered && im.tally.by[kept].people() <= 1.05*float64(homes):
		return fault.At(path, 0, "no count is above 1, so these are shares and not people", fmt.Sprintf(advice, "shares", "shares"), fault.Option("counts"))
	case shares:
		im.warn(path, 0, "no count is above 1, so these may be shares or rates and not people", fmt.Sprintf(advice, "shares", "shares"), fault.Option("counts"))
	case percent && fractional:
		return fault.At(path, 0, "each home's counts add up to 100, so these are percentages and not people", fmt.Sprintf(advice, "percentages", "percent"), fault.Option("counts"))
	case percent && stayers > 0:
		im.warn(path, 0, "each home's counts add up to 100, so these may be percentages and not people", fmt.Sprintf(advice, "percentages", "percent"), fault.Option("counts"))
	case fractional && unfiltered && homes >= manyKeys && largestSum <= 101*person && im.isFewOfTheResidents(im.tally.by[kept]):
		cause := "the counts have decimals, and no home's add up to more than 100, so these may be percentages and not people"
		im.warn(path, 0, cause, fmt.Sprintf(advice, "percentages", "percent"), fault.Option("counts"))
	case !fractional && largest == person && im.tally.by[kept] >= 10*person:
		im.warn(path, 0, "every count is 1, so the table may tell only which places are linked", "give the number of people on each link")
	}
	return nil
}

// isFewOfTheResidents reports whether some people are under 1% of those in the nodes table.
func (im *importer) isFewOfTheResidents(people amount) bool {
	residents := 0.0
	for _, place := range im.join.places {
		residents += place.Population
	}
	return 100*people.people() < residents
}

// noteRounding warns where whole people add up to noticeably more or fewer commuters than the flows hold.
func (im *importer) noteRounding(rows [][]entry) {
	var exact amount
	whole := 0.0
	for home, row := range rows {
		away := leaving(home, row)
		exact += away
		whole += math.Round(away.people())
	}
	if math.Abs(whole-exact.people()) > max(0.5, 0.01*exact.people()) {
		im.note(im.Flows[0], 0, "the flows hold %v commuters, and a run has %.0f, since each home's are rounded to whole people", exact, whole)
	}
}

// leaving sums the entries of a home that lead elsewhere.
func leaving(home int, row []entry) amount {
	var away amount
	for _, e := range row {
		if int(e.to) != home {
			away += e.people
		}
	}
	return away
}
