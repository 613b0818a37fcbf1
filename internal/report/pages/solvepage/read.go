package solvepage

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/store/results"
)

// course is the daily values of one group of places.
type course struct {
	name                  string
	states                [][]float64
	prevalence, incidence []float64
}

// readCourses returns the total, and the first groups unless they are single places.
func readCourses(dir string, s *summary) ([]*course, error) {
	var courses []*course
	err := results.ReadTable(dir, "trajectories", func(row *results.Reader) bool {
		if row.Int("day") == 0 || courses == nil {
			if len(courses) > MostPanels || courses != nil && s.Level == solve.Node {
				return false
			}
			courses = append(courses, &course{name: row.Text("place"), states: make([][]float64, len(s.States))})
		}
		sum := func(measures []string) (total float64) {
			for _, measure := range measures {
				total += row.Float(measure)
			}
			return total
		}
		c := courses[len(courses)-1]
		for i, state := range s.States {
			c.states[i] = append(c.states[i], row.Float(state.Name))
		}
		c.prevalence = append(c.prevalence, sum(s.Infected))
		c.incidence = append(c.incidence, sum(s.Entries))
		return true
	})
	if err == nil && courses == nil {
		err = fmt.Errorf("the table trajectories in %s has no rows", dir)
	}
	return courses, err
}
