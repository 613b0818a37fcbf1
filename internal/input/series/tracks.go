package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// track is the rows of one place and one stratum, in the order of their days. A series is a sum of tracks.
type track struct {
	place *place
	// labels has the track's value in each of the layout's strata.
	labels []string
	rows   []row
}

// search finds the first row on or after a day.
func (t *track) search(day int) (at int, found bool) {
	return slices.BinarySearchFunc(t.rows, day, func(r row, day int) int { return cmp.Compare(r.day, day) })
}

// of names the track in a message.
func (t *track) of() string {
	name := strings.Join(slices.DeleteFunc(append([]string{t.place.name()}, t.labels...), func(label string) bool { return label == "" }), ", ")
	if name == "" {
		return ""
	}
	return " of " + name
}

// conditions gives, for some fields, the values that a row may have there.
type conditions map[*field][]int32

// readConditions reads a query's Where.
func (f *File) readConditions(where []string) (conditions, error) {
	all := conditions{}
	for _, condition := range where {
		name, wanted, ok := strings.Cut(condition, "=")
		if !ok {
			return nil, fault.New(fmt.Sprintf("`where` cannot be %q", condition), "give a column and a value, as in sex=F", optionWhere)
		}
		column := f.grid.named(strings.TrimSpace(name))
		if column == nil {
			return nil, fault.At(f.Paths[0], f.grid.headerLine, fmt.Sprintf("there is no column %q", name), fault.Suggest(name, namesOf(f.grid.fields)), optionWhere)
		}
		labels := []string{wanted}
		if column.find(wanted) == nil {
			labels = strings.Split(wanted, ",")
		}
		for _, label := range labels {
			found := column.find(label)
			if found == nil {
				return nil, fault.At(f.Paths[0], 0, fmt.Sprintf("no row has %q in the column %q", label, column.name), fault.Suggest(label, column.texts()), optionWhere)
			}
			all[column] = append(all[column], found...)
		}
	}
	return all, nil
}

// find returns the values that equal a label but for letter case, blanks and leading zeros. Punctuation counts,
// since "<5" is not "5+".
func (f *field) find(label string) (found []int32) {
	label, _ = text.Code(strings.TrimSpace(label))
	for i, v := range f.values {
		if cell, _ := text.Code(v.text); strings.EqualFold(cell, label) {
			found = append(found, int32(i))
		}
	}
	return found
}

func (f *field) texts() (texts []string) {
	for _, v := range f.values {
		texts = append(texts, v.text)
	}
	return texts
}

// admits reports whether a row meets the conditions, and was known on the query's AsOf.
func (s *Series) admits(r row) bool {
	for column, allowed := range s.where {
		if !slices.Contains(allowed, column.cells[r.record]) {
			return false
		}
	}
	if s.query.AsOf.IsZero() {
		return true
	}
	if s.file.vintages != nil {
		return r.vintage <= dayOf(s.query.AsOf)
	}
	return r.day <= dayOf(s.query.AsOf)
}

// tracksOf returns the tracks to add up for some places.
func (s *Series) tracksOf(places []*place) ([]*track, error) {
	var tracks []*track
	for _, p := range places {
		tracks = append(tracks, s.split(p)...)
	}
	for i, stratum := range s.file.layout.strata {
		labels := labelsIn(tracks, i)
		if len(labels) > 1 && s.where[stratum] == nil && stratum.holdsMeasures() {
			return nil, fault.At(s.file.Paths[0], 0, fmt.Sprintf("the column %q tells different things apart, which cannot be added up: %s", stratum.name, listed(labels)),
				fmt.Sprintf("choose one, as with `where` %q", stratum.name+"="+labels[0]), optionWhere)
		}
	}
	return s.withoutDoubleCounts(tracks), nil
}

// split sorts the admitted rows of a place by stratum.
func (s *Series) split(p *place) (tracks []*track) {
	strata := s.file.layout.strata
	byLabels := map[string]*track{}
	labels := make([]string, len(strata))
	for _, r := range p.rows {
		if !s.admits(r) {
			continue
		}
		for i, stratum := range strata {
			labels[i] = stratum.at(r.record).text
		}
		key := pathKey(labels)
		if byLabels[key] == nil {
			byLabels[key] = &track{place: p, labels: slices.Clone(labels)}
			tracks = append(tracks, byLabels[key])
		}
		byLabels[key].add(r, s.file.lineList || s.file.options.SumRows)
	}
	return tracks
}

// add appends a row. One of the same day replaces an earlier vintage, or is added to it if rows are summed.
// Any other repeat is kept, and refused once its day is read.
func (t *track) add(r row, sumRows bool) {
	if len(t.rows) == 0 || t.rows[len(t.rows)-1].day != r.day {
		t.rows = append(t.rows, r)
		return
	}
	switch last := &t.rows[len(t.rows)-1]; {
	case r.vintage > last.vintage:
		first, _ := t.search(r.day)
		t.rows = append(t.rows[:first], r)
	case sumRows:
		// The file's own rows must not change.
		last.values = floats.AddTo(make([]float64, len(r.values)), last.values, r.values)
		if r.flaws != nil {
			last.flaws = r.flaws
			last.line = r.line
		}
	default:
		t.rows = append(t.rows, r)
	}
}

// labelsIn returns the distinct labels that some tracks have in one of the strata.
func labelsIn(tracks []*track, stratum int) []string {
	var labels []string
	for _, t := range tracks {
		labels = append(labels, t.labels[stratum])
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// noteSums says which strata were added up, and which vintage was taken.
func (s *Series) noteSums() {
	f := s.file
	for i, stratum := range f.layout.strata {
		labels := labelsIn(s.tracks, i)
		s.doubtOverlap(stratum, labels)
		if len(labels) > 1 && s.where[stratum] == nil {
			// Sorting puts an empty label first, where it would be a poor example.
			if labels[0] == "" {
				labels = append(labels[1:], "(empty)")
			}
			s.note(0, fmt.Sprintf("summed over %q: %s", stratum.name, listed(labels)), fmt.Sprintf("to take one, give `where` %q", stratum.name+"="+labels[0]), optionWhere)
		}
	}
	if len(f.vintages) > 1 && s.query.AsOf.IsZero() {
		s.note(0, fmt.Sprintf("%q dates %d vintages of the counts, and each count is that of its latest", f.layout.vintage.name, len(f.vintages)),
			"`as_of` takes those of an earlier date, and `sum_rows` adds the rows up instead", optionAsOf, optionSumRows)
	}
}

// Measures returns a condition for [Query.Where], such as "target=death", for each of the things that the file
// counts on rows of their own. It is nil for a file that has a column for each.
func (f *File) Measures() (where []string) {
	if at := slices.IndexFunc(f.layout.strata, (*field).holdsMeasures); at >= 0 {
		for _, label := range f.layout.strata[at].texts() {
			where = append(where, f.layout.strata[at].name+"="+label)
		}
	}
	return where
}
