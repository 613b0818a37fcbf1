package odmatrix

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// square is a matrix whose rows are homes and whose columns are workplaces.
type square struct {
	// labels are those of the columns of counts. Without any, the columns are the places of the nodes table, in its order.
	labels []string
	// rowLabels tells that the first column names the homes. Without it, the rows are in the order of the columns.
	rowLabels bool
	// labelsInFirstRow tells that the labels are codes, which the reader took for a row of data.
	labelsInFirstRow bool
}

// findSquare tells whether a table is a matrix, and what labels it has.
func (im *importer) findSquare(r *table.Reader) (s square, found bool) {
	if r.Headless {
		return im.findHeadlessSquare(r)
	}
	if allNumbers(r, 0) && hasRows(r, len(r.Header)) && (im.namesPlaces(r.Header) == len(r.Header) || countsUp(r.Header)) {
		return square{labels: r.Header}, true
	}
	s = square{labels: r.Header[1:], rowLabels: true}
	homes := r.Sample(0)
	if im.Nodes != "" {
		matched := im.namesPlaces(s.labels)
		return s, matched > 0 && (2*matched >= len(s.labels) || matched >= len(im.join.places)/2) || countsUp(s.labels) && countsUp(homes)
	}
	// With no places to go by, some home must be a workplace too.
	workplaces := map[string]bool{}
	for _, label := range s.labels {
		workplaces[text.Key(label)] = true
	}
	isWorkplace := func(home string) bool { return workplaces[text.Key(home)] && !table.IsTotal(home) }
	return s, slices.ContainsFunc(homes, isWorkplace) || r.Header[0] == "" && allNumbers(r, 1) && !countsUp(homes)
}

func (im *importer) findHeadlessSquare(r *table.Reader) (s square, found bool) {
	width := len(r.Header)
	if !allNumbers(r, 1) || width < 2 {
		return s, false
	}
	var first []string
	for column := range width {
		first = append(first, r.Sample(column)[0])
	}
	// Three columns are more often an origin, a destination and a count.
	if width == 3 && (im.Nodes == "" || im.namesPlaces(slices.Concat(r.Sample(0), r.Sample(1))) == 2*len(r.Sample(0))) {
		return s, false
	}
	homes := r.Sample(0)
	switch {
	case r.HoldsNumbers(0) && hasRows(r, width+1) && im.namesPlaces(first) == width:
		return square{labels: first, labelsInFirstRow: true}, true
	case r.HoldsNumbers(0) && r.SampleIsWhole() && len(homes) == width+1 && countsUp(first):
		return square{labelsInFirstRow: true}, true
	case hasRows(r, width) && width > 2 && len(homes) > 1 && slices.Equal(first[1:min(width, len(homes))], homes[1:min(width, len(homes))]) &&
		width != len(im.join.inFileOrder) && im.namesPlaces(first[1:]) == width-1:
		return square{labels: first[1:], rowLabels: true, labelsInFirstRow: true}, true
	case hasRows(r, width-1) && (!r.HoldsNumbers(0) || width-1 == len(im.join.inFileOrder)) && im.namesPlaces(homes) == len(homes):
		return square{rowLabels: true}, true
	}
	return s, r.HoldsNumbers(0) && hasRows(r, width)
}

// allNumbers reports whether the columns from first on hold numbers.
func allNumbers(r *table.Reader, first int) bool {
	for column := first; column < len(r.Header); column++ {
		if !r.HoldsNumbers(column) {
			return false
		}
	}
	return true
}

// hasRows reports whether the table has so many rows, as far as its sample shows.
func hasRows(r *table.Reader, rows int) bool {
	sampled := len(r.Sample(0))
	return sampled == rows || !r.SampleIsWhole() && sampled < rows
}

// namesPlaces counts the labels that match the nodes table.
func (im *importer) namesPlaces(labels []string) int {
	matched := 0
	for _, label := range labels {
		if z := im.join.match(label); z.places != nil || z.candidates != nil {
			matched++
		}
	}
	return matched
}

// checkNotSquare refuses to read columns of a matrix without labels as origins and destinations.
func (im *importer) checkNotSquare(r *table.Reader, origin, destination int) error {
	if !r.Headless || len(r.Header) <= 3 || !allNumbers(r, 0) || !hasRows(r, len(r.Header)) {
		return nil
	}
	labels := slices.Concat(r.Sample(origin), r.Sample(destination))
	zeroDiagonal := true
	for i := range r.Sample(0) {
		zeroDiagonal = zeroDiagonal && strings.Trim(r.Sample(i)[i], "0.e+") == ""
	}
	isNoCode := func(label string) bool { return strings.ContainsAny(label, ".,e") }
	if im.Nodes != "" && im.namesPlaces(labels) == len(labels) || im.Nodes == "" && !zeroDiagonal && !slices.ContainsFunc(labels, isNoCode) {
		return nil
	}
	return fault.At(r.Path, 0, "this is a square matrix without labels, so no column holds origins or destinations",
		"name no columns, and give `nodes` with its places in the order of the rows", fault.Option("nodes"))
}

func (im *importer) readSquare(r *table.Reader, s square) error {
	if err := im.filters.checkApplicable(r.Path); err != nil {
		return err
	}
	firstCount := 0
	if s.rowLabels {
		firstCount = 1
	}
	works, err := im.workplaces(r, s, len(r.Header)-firstCount)
	if err != nil {
		return err
	}
	if s.labelsInFirstRow {
		r.Next()
	}
	rows := 0
	for ; im.next(r); rows++ {
		var home int32
		switch {
		case s.rowLabels:
			home, err = im.join.zoneAt(r, 0)
		case rows < len(works):
			home = works[rows]
		default:
			err = r.Fault(-1, fmt.Sprintf("the matrix has more rows than its %d columns, and no labels", len(works)), "give each row its place in a first column")
		}
		if err != nil {
			return err
		}
		if s.labels == nil && (rows >= len(works) || !slices.Equal(im.join.zones[home].places, im.join.zones[works[rows]].places)) {
			return r.Fault(0, "the columns have no labels, and the rows are not in the order of the nodes table", "add a header that names the columns' places")
		}
		if err := im.readSquareRow(r, home, works, firstCount); err != nil {
			return err
		}
	}
	if !s.rowLabels && rows < len(works) && r.Err() == nil && im.ctx.Err() == nil {
		return fault.At(r.Path, 0, fmt.Sprintf("the matrix has %d rows and %d columns, and no labels", rows, len(works)), "give each row its place in a first column")
	}
	return nil
}

// workplaces returns the zone of each of so many columns of counts.
func (im *importer) workplaces(r *table.Reader, s square, columns int) ([]int32, error) {
	labels := s.labels
	order := ""
	if labels == nil {
		if columns != len(im.join.inFileOrder) {
			cause := fmt.Sprintf("this is a matrix of %d places without labels", columns)
			if im.Nodes != "" {
				cause += fmt.Sprintf(", and %s has %d", im.Nodes, len(im.join.inFileOrder))
			}
			return nil, fault.At(r.Path, 0, cause, "label its rows and columns, or give `nodes` with those places in the order of the rows", fault.Option("nodes"))
		}
		for _, i := range im.join.inFileOrder {
			labels = append(labels, im.join.places[i].ID)
		}
		order = ", both in the order of the nodes table"
	}
	im.note(r.Path, r.HeaderLine, "read as a matrix whose rows are homes and whose columns are workplaces%s", order)
	works := make([]int32, len(labels))
	for i, label := range labels {
		if label == "" {
			return nil, fault.At(r.Path, r.HeaderLine, "a column of the matrix has no label", "name its place")
		}
		var err error
		if works[i], err = im.join.zoneNamed(label, fault.Position{File: r.Path, Line: r.HeaderLine}); err != nil {
			return nil, err
		}
	}
	return works, nil
}

func (im *importer) readSquareRow(r *table.Reader, home int32, works []int32, firstCount int) error {
	for i, work := range works {
		column := firstCount + i
		cell := r.Bytes(column)
		if im.join.isTotal(home) || im.join.isTotal(work) {
			im.noteTotals(r)
			continue
		}
		// Publishers leave zeros and the diagonal blank.
		if len(cell) == 0 || string(cell) == "-" || work == home && r.Missing(column) {
			continue
		}
		count, err := readPeople(r, column)
		if err != nil {
			return err
		}
		im.tally.add(home, work, amountOf(im.toPeople(count, home)))
		if err := im.tally.checkLimits(r); err != nil {
			return err
		}
	}
	return nil
}
