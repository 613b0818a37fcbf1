package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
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

// search finds the first row on or after a day.
func (p *place) search(day int) (at int, found bool) {
	return slices.BinarySearchFunc(p.rows, day, func(r row, day int) int { return cmp.Compare(r.day, day) })
}

// Has reports whether a name stands for any place in the file.
func (f *File) Has(name string) bool {
	own, parts := f.match(name)
	return own != nil || parts != nil
}

// HasPlaces reports whether the file holds several places.
func (f *File) HasPlaces() bool { return len(f.places) > 1 }

// match returns the places that bear a name, and those that lie in a larger place of that name.
func (f *File) match(name string) (own, parts []*place) {
	key := text.Key(name)
	if f.publisher == protezioneCivile && (key == "italia" || key == "ita") {
		key = "italy"
	}
	same := func(words string) bool { return words != "" && text.Key(words) == key }
	for _, p := range f.places {
		if same(p.name()) || same(p.fullName()) || slices.ContainsFunc(p.codes, same) {
			own = append(own, p)
		} else if slices.ContainsFunc(p.names, same) {
			parts = append(parts, p)
		}
	}
	if exact := slices.DeleteFunc(slices.Clone(own), func(p *place) bool { return p.name() != name }); len(exact) == 1 {
		own = exact
	}
	return own, parts
}

// choose sets the places of a series from the names that the user gave.
func (s *Series) choose(names []string) error {
	f := s.file
	if len(names) == 0 {
		s.chooseAll()
		return nil
	}
	var labels []string
	for _, name := range f.splitSums(names) {
		own, parts := f.match(name)
		switch {
		case len(own) > 1:
			return fault.At(f.Paths[0], 0, fmt.Sprintf("%d places are called %q", len(own), name),
				fmt.Sprintf("name one in full, such as %q or %q", own[0].fullName(), own[1].fullName()))
		case own == nil && parts == nil:
			return f.unknownPlace(name)
		case own == nil:
			own = parts
			labels = append(labels, name)
		default:
			labels = append(labels, own[0].name())
			if parts != nil {
				s.note(own[0].rows[0].line, fmt.Sprintf("took the row of %s itself, without its other places such as %s", own[0].name(), parts[0].name()))
			}
		}
		if twice := slices.IndexFunc(own, func(p *place) bool { return slices.Contains(s.places, p) }); twice >= 0 {
			return fault.At(f.Paths[0], 0, fmt.Sprintf("%s would be counted twice", own[twice].name()), "name places that do not overlap")
		}
		s.places = append(s.places, own...)
	}
	s.Place = strings.Join(labels, " + ")
	return nil
}

func (s *Series) chooseAll() {
	f := s.file
	if !f.HasPlaces() {
		s.places = f.places
		s.Place = f.places[0].name()
		return
	}
	if total := slices.IndexFunc(f.places, func(p *place) bool { return table.IsTotal(p.name()) }); total >= 0 {
		s.places = f.places[total : total+1]
		s.Place = f.places[total].name()
		s.note(0, fmt.Sprintf("took the rows of %q; name a place to take another", s.Place))
		return
	}
	s.places = f.places
	s.Place = "all places"
	s.note(0, fmt.Sprintf("summed all %d places; name a place to take one", len(f.places)))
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
	var known []string
	for _, p := range f.places {
		known = append(known, p.names...)
	}
	if known == nil {
		return fault.At(f.Paths[0], 0, fmt.Sprintf("there is no place %q: the file names no places", name), `leave out the place, or add a column "place"`)
	}
	slices.Sort(known)
	return fault.At(f.Paths[0], 0, fmt.Sprintf("there is no place %q", name), fault.Suggest(name, slices.Compact(known)))
}

// Placeholders returns the full names of the rows that hold the cases not yet assigned to a province, in the
// regions of some places.
func (f *File) Placeholders(names []string) (placeholders []string) {
	if f.publisher != protezioneCivile {
		return nil
	}
	regions := map[string]bool{}
	for _, name := range names {
		if own, _ := f.match(name); len(own) == 1 && len(own[0].names) > 1 {
			regions[own[0].names[1]] = true
		}
	}
	for _, p := range f.places {
		if p.placeholder && regions[p.names[1]] {
			placeholders = append(placeholders, p.fullName())
		}
	}
	return placeholders
}
