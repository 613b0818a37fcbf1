package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

var initialKey = schema.Optional("initial", schema.OneOrMore(schema.MapOf(schema.Number, whoKeys...)),
	"The people in each compartment on day 0, as counts or percentages. The first compartment holds the rest.")

// whoKeys are the keys of an item under initial that name no compartment.
var whoKeys = slices.Concat(PlaceKeys, schema.Keys{AgesKey})

// roundingTolerance is the share of a population by which fractional counts may exceed it, through rounding.
const roundingTolerance = 1e-9

// readHeadcount reads a number of people.
func readHeadcount(node *yamlfile.Node) (float64, error) {
	if node.HasDottedThousands() {
		return 0, node.Fault(fmt.Sprintf("%s people is ambiguous", node.Value), "write it without thousands marks and trailing decimal zeros")
	}
	return node.Number()
}

// initialState is the state on day 0 while it is read: for each name, a count in each cell, or NaN. A cell is a place
// or, if some item selects ages, one age of a place. Its index is place × len(strata) + age.
type initialState struct {
	*Scenario
	counts map[string][]float64
	// strata has the ages of each of a place's cells.
	strata []metapop.AgeSet
	// doubted holds the compartments whose counts have drawn a warning.
	doubted map[string]bool
}

// readPeople reads who is where on day 0, from the nodes table and then the key initial, and who is
// introduced later.
func (s *Scenario) readPeople() error {
	state := initialState{Scenario: s, counts: map[string][]float64{}, strata: []metapop.AgeSet{{}}, doubted: map[string]bool{}}
	if s.Ages != nil && slices.ContainsFunc(s.given.Get("initial").List(), func(item *yamlfile.Node) bool { return item.Get("ages") != nil }) {
		state.strata = nil
		for age := range s.Ages.Count() {
			state.strata = append(state.strata, metapop.SelectAges(age))
		}
	}
	if err := state.readNodes(); err != nil {
		return s.given.Get("nodes").Locate(err)
	}
	for _, item := range s.given.Get("initial").List() {
		if err := state.readItem(item); err != nil {
			return item.Locate(err)
		}
	}
	state.warnIfSharesOfAll()
	names := slices.Sorted(maps.Keys(state.counts))
	for _, cell := range state.cells(s.orAll(nil), metapop.AgeSet{}) {
		for _, name := range names {
			if count := state.counts[name][cell]; !math.IsNaN(count) {
				one := metapop.Initial{Place: cell / len(state.strata), Compartment: name, Count: count}
				if slices.Contains(s.Model.Compartments, name) {
					one.Ages = state.strata[cell%len(state.strata)]
				}
				s.Initial = append(s.Initial, one)
			}
		}
	}
	return state.readIntroductions()
}

// cells returns those of some ages in some places.
func (state initialState) cells(places []int, selected metapop.AgeSet) (cells []int) {
	for _, place := range places {
		for age := range selected.Among(len(state.strata)) {
			cells = append(cells, place*len(state.strata)+age)
		}
	}
	return cells
}

func (state initialState) set(name string, cell int, count float64) {
	if state.counts[name] == nil {
		state.counts[name] = slices.Repeat([]float64{math.NaN()}, len(state.Network.Places())*len(state.strata))
	}
	state.counts[name][cell] = count
}

// room returns the residents of a place who are in no compartment but the first and the excepted one.
func (state initialState) room(place int, except string) (room float64) {
	for _, cell := range state.cells([]int{place}, metapop.AgeSet{}) {
		room += state.roomInCell(cell, except)
	}
	return room
}

func (state initialState) roomInCell(cell int, except string) float64 {
	room := state.ResidentsAged(cell/len(state.strata), state.strata[cell%len(state.strata)])
	for i, name := range state.Model.Compartments {
		if counts := state.counts[name]; i > 0 && name != except && counts != nil && counts[cell] > 0 {
			room -= counts[cell]
		}
	}
	return room
}

// readNodes takes the initial state that a nodes table in the layout of the R package spread carries.
func (state initialState) readNodes() error {
	for place, p := range state.Network.Places() {
		for _, name := range slices.Sorted(maps.Keys(p.Initial)) {
			i := slices.Index(state.Model.Compartments, name)
			count := p.Initial[name]
			switch {
			case count == 0 || i == 0: // the first compartment holds the rest anyway
			case i > 0:
				state.share(name, count, state.cells([]int{place}, metapop.AgeSet{}))
				state.warnIfShare(state.given.Get("nodes"), name, count, []int{place})
			default:
				return fault.New(fmt.Sprintf("the nodes table has %.10g people in %s in %s, a compartment that the model %s lacks",
					count, name, state.label(place), state.Model.Name), "use a model that has it, or move them in the table")
			}
		}
	}
	return nil
}

// readItem reads counts for some places or, if it names none, for the whole network.
func (state initialState) readItem(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil {
		return err
	}
	// The keys are of two kinds: place, places and ages say who, and all others name compartments.
	counts := node.Without(whoKeys.Names()...)
	places, err := state.Places(node.Part(PlaceKeys))
	if err != nil {
		return err
	}
	selected, err := state.SelectAges(node.Part(whoKeys))
	if err != nil {
		return err
	}
	if len(entries) > 0 && len(counts.Entries) == 0 {
		return fault.New("the places have no initial counts", "write them as {place: Milano, I: 10}")
	}
	for _, entry := range counts.Entries {
		if err := state.readCount(entry.Key, entry.Value, state.orAll(places), selected); err != nil {
			return entry.Value.Locate(err)
		}
	}
	return nil
}

// readCount shares a compartment's count among some ages of some places. A variable has its value in each place.
func (state initialState) readCount(name string, node *yamlfile.Node, places []int, selected metapop.AgeSet) error {
	count, err := state.readAmount(node, places, selected)
	// A wrong name matters more than a wrong count.
	invalid := state.check(node, metapop.Scenario{Initial: []metapop.Initial{{Compartment: name, Count: count, Ages: selected}}})
	if err := cmp.Or(invalid, err); err != nil {
		return err
	}
	if !slices.Contains(state.Model.Compartments, name) {
		for _, place := range places {
			state.set(name, place*len(state.strata), count)
		}
		return nil
	}
	state.warnIfShare(node, name, count, places)
	if room := state.share(name, count, state.cells(places, selected)); count > room*(1+roundingTolerance) {
		return state.tooMany(fmt.Sprintf("%.10g people cannot start in %s", count, name), places, room)
	}
	return nil
}

// share puts a count into a compartment, among some cells in proportion to their room, and returns all their room.
func (state initialState) share(name string, count float64, cells []int) (room float64) {
	shares := make([]float64, len(cells))
	for i, cell := range cells {
		shares[i] = max(state.roomInCell(cell, name), 0)
		room += shares[i]
	}
	apportion(count, shares, room)
	for i, cell := range cells {
		state.set(name, cell, shares[i])
	}
	return room
}

// readAmount reads a number of people, or a percentage of the selected residents, rounded to whole people.
func (state initialState) readAmount(node *yamlfile.Node, places []int, selected metapop.AgeSet) (float64, error) {
	number, isShare := strings.CutSuffix(node.Value, "%")
	if !isShare {
		return readHeadcount(node)
	}
	percent, err := yamlfile.Scalar(strings.TrimSpace(number)).Number()
	residents := 0.0
	for _, place := range places {
		residents += state.ResidentsAged(place, selected)
	}
	count := math.Round(residents * percent / 100)
	if count == 0 && percent > 0 && residents > 0 {
		state.Warn(node, fmt.Sprintf("%s of %s residents rounds to nobody", node.Value, text.Count(residents)), "give a number of people")
	}
	return count, err
}

// residents returns the population of some places.
func (s *Scenario) residents(places []int) float64 {
	sum := 0.0
	for _, place := range places {
		sum += s.Network.Places()[place].Population
	}
	return sum
}

func (state initialState) tooMany(cause string, places []int, room float64) error {
	holder := "the places have"
	if len(places) == 1 {
		holder = state.label(places[0]) + " has"
	}
	return fault.New(fmt.Sprintf("%s: %s only %.12g people to take them from", cause, holder, room), "lower the count")
}

// apportion replaces weights, which sum to total, by their shares of count. A whole count gives whole shares,
// by largest remainders.
func apportion(count float64, weights []float64, total float64) {
	if len(weights) == 1 {
		weights[0] = count
		return
	}
	order := make([]int, len(weights))
	left := count
	for i := range weights {
		if total > 0 {
			weights[i] = weights[i] * count / total
		}
		order[i] = i
		left -= math.Floor(weights[i])
	}
	if count != math.Floor(count) {
		return
	}
	remainder := func(i int) float64 { return weights[i] - math.Floor(weights[i]) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(remainder(b), remainder(a)) })
	for rank, i := range order {
		weights[i] = math.Floor(weights[i])
		if float64(rank) < left {
			weights[i]++
		}
	}
}
