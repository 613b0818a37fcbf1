package ages

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// Source is a table, with what the user has said about it. Messages advise its fields as the options columns, where and bands.
type Source struct {
	Path    string
	Options table.Options
	// Columns gives the header of the column that has some meaning. Several columns of numbers are added up.
	Columns map[string][]string
	// Where keeps the rows that meet every condition.
	Where []Condition
	// Bands, unless it has none, stands in for the table's own labels.
	Bands Groups
	// Warn receives the doubts about the table.
	Warn func(fault.Warning)
}

// Condition holds for a row whose cell in a column is one of some values.
type Condition struct {
	Column string
	Values []string
}

var (
	columnsOption = fault.Option("columns")
	whereOption   = fault.Option("where")
	bandsOption   = fault.Option("bands")
)

func (s Source) warn(cause, remedy string, subjects ...fault.Subject) {
	s.Warn(fault.Warn(s.Path, 0, cause, remedy, subjects...))
}

func (s Source) locate(err error) error { return fault.Locate(err, fault.Position{File: s.Path}) }

// maxStrata is the most values of a column that divides rows into strata. A column with more is taken for a remark.
const maxStrata = 12

// maxCount keeps every sum of people or doses a whole number that fits.
const maxCount = 1e11

// labelSet numbers labels in the order in which they appear.
type labelSet struct {
	labels []string
	index  map[string]int
}

func (s *labelSet) add(label string) int {
	i, known := s.index[label]
	if !known {
		if s.index == nil {
			s.index = map[string]int{}
		}
		i = len(s.labels)
		s.index[label] = i
		s.labels = append(s.labels, label)
	}
	return i
}

// groups reads a table's labels, or takes the user's bands in their place.
func (s Source) groups(labels []string) (Groups, []int, error) {
	if s.Bands.Labels == nil {
		groups, groupOf, err := ParseGroups(labels)
		return groups, groupOf, s.locate(err)
	}
	if len(labels) != len(s.Bands.Labels) {
		return Groups{}, nil, fault.At(s.Path, 0, fmt.Sprintf("the table has %d ages, and %d bands are given for them", len(labels), len(s.Bands.Labels)),
			"give `bands` one for each", bandsOption)
	}
	return s.Bands, upTo(len(labels)), nil
}

// upTo returns 0, 1 ... n - 1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
