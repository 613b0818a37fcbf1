package boundary

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// mostListed is how many places or properties a message names.
const mostListed = 10

// Place is what a feature can be matched with.
type Place struct {
	ID, Name, Group string
	// Centre is nil for a place without coordinates.
	Centre *orb.Point
}

// Joined is the outcome of [Join].
type Joined struct {
	// Areas has an entry for each place. One without a match has no Shape.
	Areas    []Area
	Warnings []fault.Warning
}

// match is one way to join: by one property of one layer, with the places' ids or with their names.
type match struct {
	property string
	// prefix is what was taken off the front of the places' ids, if anything.
	prefix string
	layer  []Feature
	// featuresOf lists the features of each place.
	featuresOf [][]int
	// matched counts the places that have any, and astray those whose own centre lies far outside them.
	matched, astray int
}

func (m match) score() int { return m.matched - m.astray }

// Join reads a file, and finds each place's outline. It goes by the named property or, for "", by that which matches
// the most places. Codes match with or without their leading zeros, and names whatever their case and accents.
func Join(path, property string, places []Place) (Joined, error) {
	layers, err := Read(path)
	if err != nil {
		return Joined{}, err
	}
	best, err := bestMatch(layers, property, places)
	if err != nil {
		return Joined{}, fault.Locate(err, fault.Position{File: path})
	}
	var joined Joined
	if best.prefix != "" {
		joined.Warnings = append(joined.Warnings, fault.Warn(path, 0,
			fmt.Sprintf("no property holds the places' ids as they are, so %s is joined to them without their %q", best.property, best.prefix),
			"check on the map that the places lie where they should"))
	}
	var unmatched []string
	for i, place := range places {
		area := Area{ID: place.ID, Name: place.Name, Group: place.Group, Shape: best.shape(i)}
		if area.Shape == nil {
			unmatched = append(unmatched, text.Label(place.ID, place.Name))
		}
		joined.Areas = append(joined.Areas, area)
	}
	if len(unmatched) > 0 {
		joined.Warnings = append(joined.Warnings, fault.Warn(path, 0,
			fmt.Sprintf("no shape has the %s of %s, so maps show a dot for each: %s", best.property, text.Plural(len(unmatched), "place"), some(unmatched, 3*mostListed)),
			"use boundaries of the same year as the places"))
	}
	if 10*best.astray > best.matched {
		joined.Warnings = append(joined.Warnings, fault.Warn(path, 0,
			fmt.Sprintf("joined by %s, %s lie far outside their shapes", best.property, text.Plural(best.astray, "place")),
			"check that this property holds the places' ids, and that longitude comes before latitude"))
	}
	return joined, nil
}

func bestMatch(layers [][]Feature, wanted string, places []Place) (match, error) {
	byID := newIndex(places, func(p Place) string { return p.ID })
	byName := newIndex(places, func(p Place) string { return p.Name })
	prefix := commonPrefix(places)
	byNumber := newIndex(places, func(p Place) string { return p.ID[len(prefix):] })
	var matches, shortened []match
	var examples []string
	for _, layer := range layers {
		for _, property := range propertiesOf(layer) {
			examples = append(examples, fmt.Sprintf("%s (%.30q)", property, layer[0].Properties[property]))
			if wanted != "" && !strings.EqualFold(property, wanted) {
				continue
			}
			matches = append(matches, newMatch(layer, property, byID, places))
			// A few equal names prove nothing: provinces bear those of their capitals.
			if named := newMatch(layer, property, byName, places).withoutNamesakes(); wanted != "" || 2*named.matched >= len(places) {
				matches = append(matches, named)
			}
			if numbered := newMatch(layer, property, byNumber, places); prefix != "" && 2*numbered.matched >= len(places) {
				numbered.prefix = prefix
				shortened = append(shortened, numbered)
			}
		}
	}
	if shortened != nil && !slices.ContainsFunc(matches, func(m match) bool { return m.matched > 0 }) {
		matches = shortened
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Or(b.score()-a.score(), b.matched-a.matched) })
	const choose = "name the property that holds the ids, as in shapes: {file: ..., id: PROPERTY}"
	switch {
	case matches == nil && wanted != "":
		return match{}, fault.New(fmt.Sprintf("the shapes have no property %q", wanted), "use one of "+some(examples, mostListed))
	case matches == nil || matches[0].matched == 0:
		return match{}, fault.New(fmt.Sprintf("no property of the shapes holds the places' ids, such as %q; they have %s", places[0].ID, cmp.Or(some(examples, mostListed), "none")),
			"give the boundaries of these very places")
	}
	best := matches[0]
	for _, rival := range matches[1:] {
		if rival.score() == best.score() && rival.property != best.property && best.contradicts(rival) {
			return match{}, fault.New(fmt.Sprintf("both %s and %s match %s, and give them different shapes", best.property, rival.property, text.Plural(best.matched, "place")), choose)
		}
	}
	return best, nil
}

// commonPrefix returns the text before the first digit of all ids, such as the "municip" of "municip0301", or "" if
// they differ in it.
func commonPrefix(places []Place) (prefix string) {
	for i, place := range places {
		digit := strings.IndexFunc(place.ID, unicode.IsDigit)
		if digit < 0 || i > 0 && place.ID[:digit] != prefix {
			return ""
		}
		prefix = place.ID[:digit]
	}
	return prefix
}

func propertiesOf(layer []Feature) []string {
	names := map[string]bool{}
	for _, feature := range layer {
		for name := range feature.Properties {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// index finds places by a label: as it is written or, failing that, by its [text.Key].
type index struct {
	exact, loose map[string][]int
}

func newIndex(places []Place, label func(Place) string) index {
	x := index{map[string][]int{}, map[string][]int{}}
	for i, place := range places {
		x.exact[label(place)] = append(x.exact[label(place)], i)
		key := text.Key(label(place))
		x.loose[key] = append(x.loose[key], i)
	}
	return x
}

// find returns the one place with a label, if there is just one.
func (x index) find(label string) (place int, found bool) {
	label = strings.TrimSpace(label)
	places := x.exact[label]
	if places == nil {
		places = x.loose[text.Key(label)]
	}
	if label == "" || len(places) != 1 {
		return 0, false
	}
	return places[0], true
}

// findInAnyLanguage is [index.find], but also tries each half of a name such as "Valle d'Aosta/Vallée d'Aoste".
func (x index) findInAnyLanguage(label string) (place int, found bool) {
	place, found = x.find(label)
	if found || !strings.Contains(label, "/") || strings.ContainsFunc(label, unicode.IsDigit) {
		return place, found
	}
	for name := range strings.SplitSeq(label, "/") {
		place, found = x.find(name)
		if found {
			break
		}
	}
	return place, found
}

func newMatch(layer []Feature, property string, x index, places []Place) match {
	m := match{property: property, layer: layer, featuresOf: make([][]int, len(places))}
	for f, feature := range layer {
		if place, found := x.findInAnyLanguage(feature.Properties[property]); found {
			m.featuresOf[place] = append(m.featuresOf[place], f)
		}
	}
	for i, place := range places {
		if m.featuresOf[i] == nil {
			continue
		}
		m.matched++
		if place.Centre == nil {
			continue
		}
		box := m.shape(i).Bound()
		if size := max(box.Right()-box.Left(), box.Top()-box.Bottom()); !box.Pad(size / 2).Contains(*place.Centre) {
			m.astray++
		}
	}
	return m
}

// withoutNamesakes drops the places that match several features. Under one code those are parts of one place, but
// under one name they may be different places.
func (m match) withoutNamesakes() match {
	for place, features := range m.featuresOf {
		if len(features) > 1 {
			m.featuresOf[place] = nil
			m.matched--
		}
	}
	return m
}

func (m match) shape(place int) orb.MultiPolygon {
	var shape orb.MultiPolygon
	for _, f := range m.featuresOf[place] {
		shape = append(shape, m.layer[f].Shape...)
	}
	return shape
}

// contradicts reports whether two matches give some place different outlines.
func (m match) contradicts(other match) bool {
	for place := range m.featuresOf {
		if a, b := m.shape(place), other.shape(place); a != nil && b != nil && !a.Equal(b) {
			return true
		}
	}
	return false
}

func some(items []string, most int) string {
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(items[:most], ", "), text.Count(float64(len(items)-most)))
}

// Centre returns the centroid of an area that has a shape.
func (a Area) Centre() orb.Point {
	centre, area := planar.CentroidArea(a.Shape)
	if area == 0 {
		return a.Shape.Bound().Center()
	}
	return centre
}
