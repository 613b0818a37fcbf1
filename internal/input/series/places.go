package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

func (p *place) name() string {
	if len(p.names) == 0 {
		return ""
	}
	return p.names[0]
}

// fullName tells apart places of one name, as in "Washington/Ohio".
func (p *place) fullName() string { return strings.Join(p.names[:min(2, len(p.names))], "/") }

func isPlaceholder(name string) bool {
	name = text.Fold(name)
	return strings.HasPrefix(name, "infasedidefinizione") || strings.HasPrefix(name, "fuoriregione")
}

// area is what a name may stand for: a place with rows, a larger place that holds such places, or both.
type area struct {
	// names are as those of a place.
	names []string
	own   *place
	parts []*place
}

// spelling is a name that stands for this area, and not for its namesakes.
func (f *File) spelling(a *area) string {
	var names []string
	for n := range a.names {
		names = append(names, strings.Join(a.names[:n+1], "/"))
	}
	if a.own != nil {
		names = append(names, a.own.codes...)
	}
	for _, name := range names {
		if best, _ := f.match(name); len(best) == 1 && best[0] == a {
			return name
		}
	}
	return strings.Join(a.names, "/")
}

// consistsOf reports whether an area has no rows but those of one smaller place.
func (a *area) consistsOf(smaller *area) bool {
	return a.own == nil && len(a.parts) == 1 && a.parts[0] == smaller.own
}

// conditionFor returns a condition for [Query.Where] that keeps the areas of this one's name and level, or "".
func (f *File) conditionFor(a *area) string {
	member := a.own
	if member == nil {
		member = a.parts[0]
	}
	for _, column := range slices.Backward(f.layout.names) {
		if column.at(member.rows[0].record).text == a.names[0] {
			return column.name + "=" + a.names[0]
		}
	}
	return ""
}

// wayTo advises how to take an area whose name stands for another.
func (f *File) wayTo(a *area) string {
	spelling := f.spelling(a)
	if best, _ := f.match(spelling); best[0] != a && f.conditionFor(a) != "" {
		return fmt.Sprintf("for the other, give `where` %q and no place", f.conditionFor(a))
	}
	return fmt.Sprintf("for another, name it in full, such as %q", spelling)
}

// indexAreas lists every area under its name, its names in full, and its codes.
func (f *File) indexAreas() {
	f.areas = map[string][]*area{}
	list := func(name string, a *area) {
		key := text.Key(name)
		if known := f.areas[key]; name != "" && (known == nil || known[len(known)-1] != a) {
			f.areas[key] = append(known, a)
		}
	}
	byPath := map[string]*area{}
	add := func(names []string) *area {
		a := &area{names: names}
		byPath[pathKey(names)] = a
		for n := range names {
			list(strings.Join(names[:n+1], "/"), a)
		}
		return a
	}
	for _, p := range f.places {
		a := add(p.names)
		a.own = p
		for _, code := range p.codes {
			list(code, a)
		}
	}
	for _, p := range f.places {
		for n := 1; n < len(p.names); n++ {
			a := byPath[pathKey(p.names[n:])]
			if a == nil {
				a = add(p.names[n:])
			}
			a.parts = append(a.parts, p)
		}
	}
}

// Has reports whether a name stands for any place in the file.
func (f *File) Has(name string) bool {
	best, _ := f.match(name)
	return best != nil
}

// HasPlaces reports whether the file holds several places.
func (f *File) HasPlaces() bool { return len(f.places) > 1 }

// Places returns a name for each place that has rows, in the file's order, without those of unassigned cases.
// Each selects that place alone.
func (f *File) Places() (names []string) {
	for _, p := range f.places {
		for _, a := range f.areas[text.Key(p.name())] {
			if a.own == p && !p.placeholder {
				names = append(names, f.spelling(a))
			}
		}
	}
	return names
}

// match returns the areas that a name most likely stands for, and its other namesakes. A state goes before
// a county, unless the user has named the column of the places. An exact spelling settles a tie.
func (f *File) match(name string) (best, others []*area) {
	key := text.Key(name)
	if f.publisher == protezioneCivile && (key == "italia" || key == "ita") {
		key = "italy"
	}
	order := func(a, b *area) int {
		if f.options.PlaceColumn != "" && (a.own == nil) != (b.own == nil) {
			return firstIf(a.own != nil, b.own != nil)
		}
		return cmp.Or(cmp.Compare(len(a.names), len(b.names)), firstIf(a.names[0] == name, b.names[0] == name))
	}
	found := slices.DeleteFunc(slices.Clone(f.areas[key]), func(a *area) bool { return len(a.names) == 0 })
	slices.SortStableFunc(found, order)
	for _, a := range found {
		if order(found[0], a) == 0 {
			best = append(best, a)
		} else {
			others = append(others, a)
		}
	}
	return best, others
}

// firstIf orders two things so that one of which something is true comes first.
func firstIf(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// choose finds the tracks of the places that the user named. No name means all places.
func (s *Series) choose(names []string) error {
	if len(names) == 0 {
		return s.chooseAll()
	}
	var labels []string
	chosen := map[*place]bool{}
	for _, name := range s.file.splitSums(names) {
		places, label, err := s.lookUp(name)
		if err != nil {
			return err
		}
		for _, p := range places {
			if chosen[p] {
				return fault.At(s.file.Paths[0], 0, p.name()+" would be counted twice", "name places that do not overlap")
			}
			chosen[p] = true
		}
		tracks, err := s.tracksOf(places)
		if err != nil {
			return err
		}
		s.tracks = append(s.tracks, tracks...)
		labels = append(labels, label)
	}
	s.Place = strings.Join(labels, " + ")
	return nil
}

// lookUp returns the places that a name stands for, and what to call them.
func (s *Series) lookUp(name string) (places []*place, label string, err error) {
	f := s.file
	best, others := f.match(name)
	switch {
	case best == nil:
		return nil, "", f.unknownPlace(name)
	case len(best) > 1:
		remedy := fmt.Sprintf("name one in full, such as %q or %q", f.spelling(best[0]), f.spelling(best[1]))
		if condition := f.conditionFor(best[0]); condition != "" {
			remedy += fmt.Sprintf(", or add them up with `where` %q and no place", condition)
		}
		return nil, "", fault.At(f.Paths[0], 0, fmt.Sprintf("%d places are called %q", len(best), name), remedy, optionWhere)
	}
	a := best[0]
	// A region of one province is that province.
	others = slices.DeleteFunc(others, func(other *area) bool { return a.consistsOf(other) || other.consistsOf(a) })
	if len(others) > 0 {
		meaning := strings.Join(a.names, "/")
		if a.own == nil {
			meaning = "the sum of the " + text.Plural(len(a.parts), "place") + " in " + meaning
		}
		s.note(0, fmt.Sprintf("%d places are called %q, and this is %s", 1+len(others), name, meaning), f.wayTo(others[0]), optionWhere)
	}
	if a.own == nil {
		return a.parts, text.Printable(name), nil
	}
	if a.parts != nil {
		s.note(a.own.rows[0].line, fmt.Sprintf("took the row of %s itself, without its other places such as %s", a.own.name(), a.parts[0].name()), "")
	}
	return []*place{a.own}, a.own.name(), nil
}

func (s *Series) chooseAll() (err error) {
	if s.tracks, err = s.tracksOf(s.file.places); err != nil {
		return err
	}
	places := byPlace(s.tracks)
	if len(places) == 1 {
		s.Place = places[0].label
		return nil
	}
	s.Place = "all places"
	s.note(0, fmt.Sprintf("summed all %d places", len(places)), "name a place to take one")
	return nil
}

// splitSums reads "Lodi+Cremona" and "Lodi,Cremona" as two names, but leaves "Korea, South" whole.
func (f *File) splitSums(names []string) []string {
	for _, separator := range []string{"+", ","} {
		var split []string
		for _, name := range names {
			if f.Has(name) {
				split = append(split, name)
				continue
			}
			for part := range strings.SplitSeq(name, separator) {
				split = append(split, strings.TrimSpace(part))
			}
		}
		names = split
	}
	return names
}

func (f *File) unknownPlace(name string) error {
	cause := fmt.Sprintf("there is no place %q", name)
	for _, column := range f.grid.fields {
		if (column.isText() || column.isCode() || slices.Contains(f.layout.strata, column)) && column.find(name) != nil {
			return fault.At(f.Paths[0], 0, fmt.Sprintf("%s, but the column %q has that value", cause, column.name),
				fmt.Sprintf("if it holds the places, give `place_column` %q", column.name), optionPlaceColumn)
		}
	}
	if at := f.find(name); at >= 0 {
		return fault.At(f.Paths[0], 0, cause+", but a column has that name", fmt.Sprintf("give `column` %q and no place", f.columns[at].name), optionColumn)
	}
	var known []string
	for _, p := range f.places {
		known = append(known, p.names...)
	}
	if known == nil {
		return fault.At(f.Paths[0], 0, cause+": the file names no places", "leave out the place, or name their column with `place_column`", optionPlaceColumn)
	}
	slices.Sort(known)
	known = slices.Compact(known)
	if _, misspelt := fault.Nearest(name, known); misspelt {
		return fault.At(f.Paths[0], 0, cause, fault.Suggest(name, known))
	}
	return fault.At(f.Paths[0], 0, cause, "use one of "+listed(known))
}

// Placeholders returns the full names of the rows that hold the cases not yet assigned to a province, in the
// regions of some places.
func (f *File) Placeholders(names []string) (placeholders []string) {
	if f.publisher != protezioneCivile {
		return nil
	}
	regions := map[string]bool{}
	for _, name := range names {
		if best, _ := f.match(name); len(best) == 1 && best[0].own != nil && len(best[0].names) > 1 {
			regions[best[0].names[1]] = true
		}
	}
	for _, p := range f.places {
		if p.placeholder && regions[p.names[1]] {
			placeholders = append(placeholders, p.fullName())
		}
	}
	return placeholders
}
