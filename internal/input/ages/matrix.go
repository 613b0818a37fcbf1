package ages

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
)

// Matrix is the contacts of one setting, as a file has them.
type Matrix struct {
	// Setting is the name that the file gives it, if it has several.
	Setting string
	// Groups has no labels if the file has none.
	Groups
	// Contacts[a][b] is the daily contacts that one person of age a reports with people of age b.
	Contacts [][]float64
}

// fewestSingleYears tells single years of age from the numbers of rows.
const fewestSingleYears = 60

// The bands of matrices that are published without labels.
var (
	premBands   = FromLimits(0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75)
	mistryBands = FromLimits(0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 84)
	mistryYears = FromLimits(upTo(85)...)

	// Published has those bands by the names that a user may give them.
	Published = map[string]Groups{"prem": premBands, "mistry18": mistryBands, "mistry85": mistryYears}
)

var (
	mistryFile = regexp.MustCompile(`_F_(household|school|work|community)_setting`)
	// mistryWeights are the daily contacts in each setting (Mistry et al. 2021).
	mistryWeights = map[string]float64{"household": 4.11, "school": 11.41, "work": 8.07, "community": 2.79}
)

// PublishedWeight returns the factor that turns a file of Mistry et al., which holds frequencies, into contacts a day.
// It knows such a file by its name.
func PublishedWeight(path string) (weight float64, found bool) {
	if m := mistryFile.FindStringSubmatch(filepath.Base(path)); m != nil {
		return mistryWeights[m[1]], true
	}
	return 1, false
}

// ReadMatrices reads a square matrix, with or without labels, or a long table that may hold several settings.
func ReadMatrices(source Source) ([]Matrix, error) {
	r, err := source.open(slices.Concat(reporterHeaders, contactHeaders)...)
	if err != nil {
		return nil, err
	}
	for _, warning := range r.Warnings() {
		// The first sheet is some other country's.
		if slices.Contains(warning.Subjects, fault.Option("sheet")) {
			_ = r.Close() // it was only read
			return nil, fault.At(source.Path, 0, "the file holds several tables", warning.Remedy, warning.Subjects...)
		}
	}
	defer r.close()
	if r.isLong() {
		return r.readLongMatrices()
	}
	matrix, err := r.readSquare()
	return []Matrix{matrix}, err
}

// readSquare reads a matrix whose ages may label its rows, its columns, both or neither.
func (r *rows) readSquare() (Matrix, error) {
	width := len(r.Header)
	height := len(r.Sample(0))
	var columnLabels, rowLabels []string
	// A first row of numbers holds labels if the table has a row too many, or if its corner is empty.
	labelsInFirstRow := r.Headless && height > 1 && (height == width+1 || r.Sample(0)[0] == "")
	if labelsInFirstRow && r.next() {
		for column := range width {
			columnLabels = append(columnLabels, r.Text(column))
		}
		height--
	} else if !r.Headless {
		columnLabels = r.Header
	}
	first := 0
	if width == height+1 && (columnLabels != nil || !r.HoldsNumbers(0) || areRowNumbers(r.Sample(0))) || !r.HoldsNumbers(0) {
		first = 1
		columnLabels = columnLabels[min(1, len(columnLabels)):]
	}
	var m Matrix
	for r.next() && len(m.Contacts) <= Open {
		row := make([]float64, width-first)
		for i := range row {
			var err error
			if row[i], err = r.sum(first + i); err != nil {
				return m, err
			}
		}
		m.Contacts = append(m.Contacts, row)
		if first == 1 {
			rowLabels = append(rowLabels, r.Text(0))
		}
	}
	if err := r.finish(); err != nil {
		return m, err
	}
	if len(m.Contacts) != width-first {
		return m, fault.At(r.Path, 0, fmt.Sprintf("the matrix has %d rows and %d columns of numbers", len(m.Contacts), width-first),
			"give a row and a column for each age or, for a long table, `columns` {age: HEADER, contact: HEADER, contacts: HEADER}", columnsOption)
	}
	return m, m.label(r.source, rowLabels, columnLabels)
}

// label gives a matrix its groups, and sorts its rows and columns by age. Either list of labels may be empty.
func (m *Matrix) label(source Source, rowLabels, columnLabels []string) error {
	if source.Bands.Labels != nil {
		var err error
		m.Groups, _, err = source.groups(make([]string, len(m.Contacts)))
		return err
	}
	if areRowNumbers(rowLabels) {
		rowLabels = columnLabels
	}
	if areRowNumbers(columnLabels) {
		columnLabels = rowLabels
	}
	if areRowNumbers(rowLabels) {
		return nil
	}
	groups, rowOf, err := source.groups(rowLabels)
	if err != nil {
		return err
	}
	columnGroups, columnOf, err := source.groups(columnLabels)
	if err != nil {
		return err
	}
	asRow, _ := columnGroups.Into(groups)
	if asRow == nil || !groups.Named && !slices.Equal(groups.Bands, columnGroups.Bands) {
		return fault.At(source.Path, 0, fmt.Sprintf("the rows have the ages %v, and the columns %v", groups, columnGroups), "give both the same bands")
	}
	sorted := square(len(m.Contacts))
	for a, row := range m.Contacts {
		for b, contacts := range row {
			sorted[rowOf[a]][asRow[columnOf[b]]] = contacts
		}
	}
	m.Groups = groups
	m.Contacts = sorted
	return nil
}

var rowNumber = regexp.MustCompile(`^[A-Za-z]?(\d+)(?:\.0*)?$`)

// areRowNumbers reports whether labels only count from 0 or 1, as X1, X2 ... do. That holds for no labels too.
func areRowNumbers(labels []string) bool {
	first := 0
	for i, label := range labels {
		m := rowNumber.FindStringSubmatch(label)
		if m == nil {
			return false
		}
		if i == 0 && m[1] == "1" {
			first = 1
		}
		if m[1] != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

func square(size int) [][]float64 {
	matrix := make([][]float64, size)
	for a := range matrix {
		matrix[a] = make([]float64, size)
	}
	return matrix
}
