package solvepage

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
)

// course is the daily values of one group of places, or of one age.
type course struct {
	name                  string
	states                [][]float64
	prevalence, incidence []float64
	// asked has the measure of each of the scenario's outcomes.
	asked [][]float64
}

// readCourses returns the total and the first groups, unless they are single places, and each age of the total.
func readCourses(dir string, s *summary) (groups, ages []*course, err error) {
	var c *course
	err = results.ReadTable(dir, "trajectories", func(row *results.Reader) bool {
		if row.Int("day") == 0 || groups == nil {
			c = &course{name: row.Text("place"), states: make([][]float64, len(s.States)), asked: make([][]float64, len(s.Outcomes))}
			switch {
			case groups != nil && s.ByAge != nil && row.Text("age") != measure.AllAgesLabel && len(ages) < len(s.ByAge):
				ages = append(ages, c)
			case groups == nil || ages == nil && len(groups) <= MostPanels && s.Level != solve.Node:
				groups = append(groups, c)
			case len(ages) == len(s.ByAge):
				return false
			default:
				c = nil
			}
		}
		if c != nil {
			c.add(row, s)
		}
		return true
	})
	if err == nil && (groups == nil || len(ages) < len(s.ByAge)) {
		err = fmt.Errorf("the table trajectories in %s lacks rows", dir)
	}
	return groups, ages, err
}

// add appends a day.
func (c *course) add(row *results.Reader, s *summary) {
	sum := func(measures []string) (total float64) {
		for _, name := range measures {
			total += row.Float(name)
		}
		return total
	}
	for i, state := range s.States {
		c.states[i] = append(c.states[i], row.Float(state.Name))
	}
	c.prevalence = append(c.prevalence, sum(s.Infected))
	c.incidence = append(c.incidence, sum(s.Entries))
	for i, asked := range s.Outcomes {
		c.asked[i] = append(c.asked[i], sum(s.columnsOf(asked.Measure)))
	}
}

// columnsOf returns the columns that add up to the measure of an outcome.
func (s *summary) columnsOf(measures string) (columns []string) {
	for _, name := range measure.Terms(measures) {
		switch measure.Parse(name).Kind {
		case measure.Prevalence:
			columns = append(columns, s.Infected...)
		case measure.Incidence:
			columns = append(columns, s.Entries...)
		default:
			columns = append(columns, name)
		}
	}
	return columns
}
