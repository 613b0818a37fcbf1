package fitspec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// Label names a quantity among some ages in results, as "new_D (70+)".
func (f *Fit) Label(expression string, ages metapop.AgeSet) string {
	if ages.All() {
		return expression
	}
	return fmt.Sprintf("%s (%s)", expression, f.Scenario.AgesLabel(ages))
}

// keepRowsOfAges limits a source that selects ages to the rows of those ages, if the case file has a column of ages and no
// condition names it.
func (f *Fit) keepRowsOfAges(s *Source) error {
	column, labels := f.Data.File.Ages()
	namesColumn := func(condition string) bool {
		name, _, _ := strings.Cut(condition, "=")
		return text.Fold(name) == text.Fold(column)
	}
	if s.Ages.All() || column == "" || slices.ContainsFunc(slices.Concat(s.where, f.Data.Query.Where), namesColumn) {
		return nil
	}
	inside, err := f.Scenario.BandsWithin(s.Ages, labels)
	if err != nil {
		return s.node.Locate(err)
	}
	if inside == nil {
		return s.node.Locate(fault.New(fmt.Sprintf("no value of the data's column %q is among the ages %s", column, f.Scenario.AgesLabel(s.Ages)),
			fmt.Sprintf("choose the rows with where: %s=VALUE", column)))
	}
	for _, label := range inside {
		s.where = append(s.where, column+"="+label)
	}
	return nil
}
