package solve

import (
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Stratum is the residents of one of the solution's groups, at one age or [measure.AllAges].
type Stratum struct {
	Group, Age int
	Population float64
}

// strata lists the groups with all their ages, from the total, and then each age of each group. The tables keep this order.
func strata(s *scenario.Scenario, solution *deterministic.Solution) []Stratum {
	groups := len(solution.Groups)
	ages := solution.Ages()
	var list []Stratum
	for group := range groups {
		list = append(list, Stratum{Group: group, Age: measure.AllAges})
	}
	for i := range groups * ages {
		list = append(list, Stratum{Group: i / ages, Age: i % ages})
	}
	add := func(group, place int) {
		list[group].Population += s.Network.Places()[place].Population
		for age := range ages {
			list[groups+group*ages+age].Population += float64(s.Ages.Residents[place][age])
		}
	}
	for place := range s.Network.Places() {
		add(0, place)
		if s.Groups != nil {
			add(1+s.Groups[place], place)
		}
	}
	return list
}

// Outcome returns the stratum's outcome in a solution.
func (s Stratum) Outcome(solution *deterministic.Solution) deterministic.Outcome {
	if s.Age == measure.AllAges {
		return solution.Groups[s.Group]
	}
	return solution.AgeOutcome(s.Group, s.Age)
}

// Whole returns the stratum of the same age in the whole network.
func (r *Result) Whole(s Stratum) Stratum {
	if s.Age == measure.AllAges {
		return r.Strata[0]
	}
	return r.Strata[len(r.Solution.Groups)+s.Age]
}

// Reported returns the strata that are summed up in tables. By node, those are the total's alone, since the table of
// places has the rest.
func (r *Result) Reported() []Stratum {
	return slices.DeleteFunc(slices.Clone(r.Strata), func(s Stratum) bool { return s.Group > 0 && r.Scenario.By == Node })
}

// Group returns the level and the name of one of the solution's groups.
func (r *Result) Group(group int) (level, name string) {
	if group == 0 {
		return text.Total, text.Total
	}
	return r.Scenario.By, r.Scenario.GroupNames[group-1]
}

// AgeHeader names the cell that [Result.AgeCell] gives.
func (r *Result) AgeHeader() []string {
	if r.Scenario.Ages == nil {
		return nil
	}
	return []string{"age"}
}

// AgeCell returns the label of an age or of [measure.AllAges]. A scenario without ages has no such cell.
func (r *Result) AgeCell(age int) []string {
	switch {
	case r.Scenario.Ages == nil:
		return nil
	case age == measure.AllAges:
		return []string{measure.AllAgesLabel}
	}
	return []string{r.Scenario.Ages.Labels[age]}
}

// KeyHeader names the cells that [Result.Key] adds.
func (r *Result) KeyHeader() []string {
	return append([]string{"level", "place"}, r.ageAndDayHeader()...)
}

// Key adds the cells that identify a daily row.
func (r *Result) Key(table *results.Table, s Stratum, day int) {
	table.Text(r.Group(s.Group))
	r.ageAndDay(table, s.Age, day)
}

func (r *Result) ageAndDayHeader() []string {
	if r.Scenario.Start.IsZero() {
		return append(r.AgeHeader(), "day")
	}
	return append(r.AgeHeader(), "day", "date")
}

func (r *Result) ageAndDay(table *results.Table, age, day int) {
	table.Text(r.AgeCell(age)...)
	table.Int(int64(day))
	if !r.Scenario.Start.IsZero() {
		table.Date(r.Scenario.Start.AddDate(0, 0, day))
	}
}
