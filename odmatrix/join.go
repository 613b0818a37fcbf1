package odmatrix

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// The ways in which a label may match other than by its id, as notes word them.
const (
	byAlias   = "through the alias table"
	byCode    = "by code, ignoring leading zeros"
	byName    = "by name"
	byPrefix  = "by the code before the name"
	bySubzone = "as sub-zones"
	byRow     = "as numbers of the nodes table's rows"
	byParts   = "to several places each, which are merged"
)

var (
	codeThenName = regexp.MustCompile(`^(\w*\d\w*)[ :-]+(\pL.*)$`)
	subzone      = regexp.MustCompile(`^(.*\D) +\d{1,3}$`)
	partMarks    = regexp.MustCompile(` - |,`)
)

// maxParts bounds the places that one label may list.
const maxParts = 32

// zone is a distinct label in the flows tables.
type zone struct {
	label string
	first fault.Position
	// places are those that the label stands for: none if it is unmatched, and several for a zone that
	// joins them.
	places []int
	how    string
	// candidates are the places that an ambiguous label might mean.
	candidates []int
	// outside marks a zone that is not in the area, and total the label of a row or column of totals.
	outside, total bool
}

// joiner matches the labels of flows to places.
type joiner struct {
	places []Place
	// inside marks the places that are in the area and not excluded.
	inside   []bool
	excluded *valueFilter
	// inFileOrder has the places of the nodes table, which are sorted by ID, in the order of its rows. If labels number
	// those rows, firstRow is the number of the first, and otherwise it is -1.
	inFileOrder []int
	firstRow    int
	byID        map[string]int
	// byKey has places by the [text.Key] of their id and name. It is made when first needed.
	byKey    map[string][]int
	aliases  map[string][]int
	subzones bool
	// invent makes a place of population for each label that matches none; invented counts them.
	invent     bool
	population float64
	invented   int

	zones []zone
	index map[string]int32
	// recent holds the last two zones that were looked up. Tables repeat an origin on row after row, and
	// often a destination, and a comparison is cheaper than a hash.
	recent [2]rawZone
	turn   int
}

// rawZone is a zone under its label as the file spells it.
type rawZone struct {
	label []byte
	zone  int32
}

func newJoiner(rows []Place, job Import) (*joiner, error) {
	places := slices.SortedFunc(slices.Values(rows), func(a, b Place) int { return strings.Compare(a.ID, b.ID) })
	j := &joiner{
		places: places, byID: make(map[string]int, len(places)), index: map[string]int32{}, aliases: map[string][]int{},
		subzones: job.MergeSubzones, invent: job.Nodes == "" || job.DefaultPopulation > 0, population: job.DefaultPopulation,
		excluded: newValueFilter("place", job.Exclude), firstRow: slices.Index([]string{"0", "1"}, job.RowNumbers),
	}
	if j.population == 0 {
		j.population = math.NaN()
	}
	for i, place := range places {
		j.byID[place.ID] = i
	}
	for _, row := range rows {
		j.inFileOrder = append(j.inFileOrder, j.byID[row.ID])
	}
	var err error
	if j.inside, err = area(places, job.Area); err != nil {
		return nil, fault.Locate(err, fault.Position{File: job.Nodes})
	}
	for i, place := range places {
		j.inside[i] = !j.isExcluded(place) && j.inside[i]
	}
	return j, nil
}

func (j *joiner) isExcluded(place Place) bool {
	return j.excluded.active() && j.excluded.keeps(place.ID, place.Name)
}

// anyMatched reports whether some label stands for a place.
func (j *joiner) anyMatched() bool {
	return slices.ContainsFunc(j.zones, func(z zone) bool { return z.places != nil || z.candidates != nil })
}

func (j *joiner) readAliases(r *table.Reader) error {
	from := r.Column("from", "alias", "label", "zone")
	to := r.Column("to", "id", "place", "name")
	if from < 0 || to < 0 {
		return fault.At(r.Path, r.HeaderLine, "an alias table has the columns from and to, but "+r.Describe(), "add that header")
	}
	for r.Next() {
		key := text.Key(r.Text(from))
		target := r.Text(to)
		if target == "" {
			continue
		}
		found, _ := j.direct(target)
		if len(found) != 1 {
			return r.Fault(to, fmt.Sprintf("%q matches %s", target, text.Plural(len(found), "place")), j.hint(&zone{label: target, candidates: found}))
		}
		j.aliases[key] = append(j.aliases[key], found[0])
	}
	return nil
}

// zoneAt returns the zone that a cell of the current row names.
func (j *joiner) zoneAt(r *table.Reader, column int) (int32, error) {
	raw := r.Bytes(column)
	if len(raw) == 0 {
		return 0, r.Fault(column, "the cell names no place", "fill it in, or use `fill_down` to repeat the cell above", fault.Option("fill_down"))
	}
	j.turn ^= 1
	recent := &j.recent[j.turn]
	if bytes.Equal(recent.label, raw) {
		return recent.zone, nil
	}
	if z, ok := j.index[string(raw)]; ok {
		recent.label = append(recent.label[:0], raw...)
		recent.zone = z
		return z, nil
	}
	return j.addZone(string(raw), r.Text(column), fault.Position{File: r.Path, Line: r.Line()})
}

// zoneOf returns the zone with a label that is no single cell.
func (j *joiner) zoneOf(r *table.Reader, label []byte) (int32, error) {
	if z, ok := j.index[string(label)]; ok {
		return z, nil
	}
	return j.addZone(string(label), string(label), fault.Position{File: r.Path, Line: r.Line()})
}

// zoneNamed returns the zone with a label that stands at some position.
func (j *joiner) zoneNamed(label string, at fault.Position) (int32, error) {
	if z, ok := j.index[label]; ok {
		return z, nil
	}
	return j.addZone(label, label, at)
}

// zoneIn returns the zone that some columns of the current row name.
func (j *joiner) zoneIn(r *table.Reader, l labelColumns) (int32, error) {
	if len(l.columns) == 1 {
		return j.zoneAt(r, l.columns[0])
	}
	label, err := l.read(r)
	switch {
	case err != nil:
		return 0, err
	case label == "":
		return j.zoneAt(r, l.columns[0]) // which refuses the empty cell
	}
	return j.zoneNamed(label, fault.Position{File: r.Path, Line: r.Line()})
}

func (j *joiner) addZone(raw, label string, at fault.Position) (int32, error) {
	if len(j.zones) == 2*maxPlaces {
		return 0, fault.At(at.File, at.Line, fmt.Sprintf("the flows name more than the limit of %d places", len(j.zones)), "check the columns of origins and destinations")
	}
	z := j.match(label)
	z.first = at
	z.total = z.places == nil && table.IsTotal(label)
	if z.places == nil && z.candidates == nil && j.invent && !z.total {
		z.places = []int{j.inventPlace(label)}
	}
	z.outside = z.places != nil && !slices.ContainsFunc(z.places, func(i int) bool { return j.inside[i] }) ||
		z.places == nil && j.isExcluded(Place{ID: label})
	j.index[raw] = int32(len(j.zones))
	j.zones = append(j.zones, z)
	return j.index[raw], nil
}

// match tries each way of joining a label, the strictest first.
func (j *joiner) match(label string) zone {
	if j.firstRow >= 0 {
		return j.matchRow(label)
	}
	if len(j.aliases) > 0 {
		places := j.aliases[text.Key(label)]
		if parts := codeThenName.FindStringSubmatch(label); places == nil && parts != nil {
			places = j.aliases[text.Key(parts[1])]
		}
		if places != nil {
			return zone{label: label, places: places, how: byAlias}
		}
	}
	found, how := j.direct(label)
	if len(found) == 1 {
		return zone{label: label, places: found, how: how}
	}
	if len(found) == 0 {
		if parts := codeThenName.FindStringSubmatch(label); parts != nil {
			found, _ = j.direct(parts[1])
			how = byPrefix
		} else if parts := subzone.FindStringSubmatch(label); parts != nil && j.subzones {
			found, _ = j.direct(parts[1])
			how = bySubzone
		}
	}
	if len(found) > 1 {
		return zone{label: label, candidates: found}
	}
	if parts := partMarks.Split(label, maxParts); len(found) == 0 && len(parts) > 1 {
		found = j.cover(parts)
		how = byParts
	}
	if found == nil {
		return zone{label: label}
	}
	return zone{label: label, places: found, how: how}
}

// direct returns the places of the nodes table whose id or name is the label. Of several it keeps those
// inside the area.
func (j *joiner) direct(label string) (found []int, how string) {
	if i, ok := j.byID[label]; ok && i < len(j.places)-j.invented {
		return []int{i}, ""
	}
	if j.byKey == nil {
		j.byKey = map[string][]int{}
		for i, place := range j.places[:len(j.places)-j.invented] {
			for _, key := range slices.Compact([]string{text.Key(place.ID), text.Key(place.Name)}) {
				j.byKey[key] = append(j.byKey[key], i)
			}
		}
	}
	// Programs that read codes as numbers write them back as 1001.0.
	key := text.Key(label)
	how = byName
	if code, ok := text.Code(strings.TrimSuffix(label, ".0")); ok {
		key = code
		how = byCode
	}
	found = j.byKey[key]
	found = prefer(found, func(i int) bool { return j.inside[i] })
	found = prefer(found, func(i int) bool { return j.places[i].Name == label })
	return found, how
}

// prefer returns the places that are better, or all of them if none is.
func prefer(places []int, better func(place int) bool) []int {
	if fewer := slices.DeleteFunc(slices.Clone(places), func(i int) bool { return !better(i) }); len(fewer) > 0 {
		return fewer
	}
	return places
}

// cover returns the places that a list of parts names, or nil unless all parts are used. The mark that
// parts names may also stand inside one, so it tries the longest run of parts first.
func (j *joiner) cover(parts []string) []int {
	// covers[k] has the places that parts[k:] name.
	covers := make([][]int, len(parts)+1)
	covers[len(parts)] = []int{}
	for start := len(parts) - 1; start >= 0; start-- {
		for end := len(parts); end > start && covers[start] == nil; end-- {
			name := strings.TrimSpace(strings.Join(parts[start:end], " "))
			found := j.aliases[text.Key(name)]
			if direct, how := j.direct(name); found == nil && len(direct) == 1 && how != byCode {
				found = direct
			}
			if found != nil && covers[end] != nil {
				covers[start] = slices.Concat(found, covers[end])
			}
		}
	}
	return covers[0]
}

func (j *joiner) inventPlace(label string) int {
	place := Place{ID: label, Name: label, Population: j.population, Columns: map[string]string{}}
	if parts := subzone.FindStringSubmatch(label); parts != nil && j.subzones {
		place.ID = parts[1]
		place.Name = parts[1]
	} else if parts := codeThenName.FindStringSubmatch(label); parts != nil {
		place.ID = parts[1]
		place.Name = parts[2]
	}
	if _, ok := j.byID[place.ID]; !ok {
		j.byID[place.ID] = len(j.places)
		j.places = append(j.places, place)
		j.inside = append(j.inside, !j.isExcluded(place))
		j.invented++
	}
	return j.byID[place.ID]
}

// hint tells what an unmatched label may have meant.
func (j *joiner) hint(z *zone) string {
	if len(z.candidates) > 0 {
		ids := make([]string, len(z.candidates))
		for k, i := range z.candidates {
			ids[k] = j.places[i].ID
		}
		return "use one of the ids " + firstFew(ids)
	}
	// Leading zeros would make unlike codes look near.
	label, isCode := text.Code(z.label)
	choices := make([]string, 0, 2*len(j.places))
	spelled := make([]string, 0, 2*len(j.places))
	for _, place := range j.places {
		if !isCode {
			choices = append(choices, place.Name)
			spelled = append(spelled, place.Name)
		}
		code, _ := text.Code(place.ID)
		choices = append(choices, code)
		spelled = append(spelled, place.ID)
	}
	if nearest, ok := fault.Nearest(label, choices); ok {
		return fmt.Sprintf("the nearest is %q", spelled[slices.Index(choices, nearest)])
	}
	return "no id or name is near"
}
