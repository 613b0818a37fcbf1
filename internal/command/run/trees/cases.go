package trees

import (
	"math"

	"github.com/pendolo/pendolo/internal/store/results"
)

// caseWriter writes the table trees, with a row for each infection. It is both a line list and a list of contacts, as
// R's epicontacts wants them: it opens with the columns from and to, and its numbers run on through all realizations.
type caseWriter struct {
	*Setup
	written int64
}

func (w *caseWriter) header() []string {
	header := []string{"from", "to", "run", "day"}
	if w.Dates != nil {
		header = append(header, "date")
	}
	header = append(header, "time", "end", "daytime", "introduced", "place", "home", "work", "group", "person")
	if w.Ages != nil {
		header = append(header, "age")
	}
	return append(header, "compartment", "generation", "offspring")
}

func (w *caseWriter) write(t *results.Table, run int, tree []infection, offspring []int) {
	generations := make([]int, len(tree))
	for i := range tree {
		c := &tree[i]
		if c.infector < 0 {
			t.Float(math.NaN())
		} else {
			t.Rounded(0, float64(w.written)+float64(c.infector+1))
			generations[i] = generations[c.infector] + 1
		}
		// Both columns of numbers need one type in Parquet, and only a float can be missing.
		t.Rounded(0, float64(w.written)+float64(i+1))
		t.Int(int64(run + 1))
		t.Int(int64(c.day))
		if w.Dates != nil {
			t.Date(w.Dates[c.day])
		}
		t.Rounded(decimals, w.days(c.start), w.days(c.end))
		t.Bool(c.daytime)
		t.Bool(c.seeded)
		t.Text(w.Places[c.place], w.Places[c.home], w.Places[c.work], w.Groups.Names[w.Groups.Of[c.home]])
		t.Int(c.person)
		if w.Ages != nil {
			t.Text(w.Ages[c.age])
		}
		t.Text(w.Compartments[c.compartment])
		t.Int(int64(generations[i]))
		t.Int(int64(offspring[i]))
		t.EndRow()
	}
	w.written += int64(len(tree))
}

// days turns a stored time into days, or into NaN if it has not come.
func (s *Setup) days(steps int) float64 {
	if steps < 0 {
		return math.NaN()
	}
	return float64(steps) / float64(s.StepsPerDay)
}

// countOffspring returns the number that each case has infected by the last day.
func countOffspring(tree []infection) []int {
	offspring := make([]int, len(tree))
	for i := range tree {
		if infector := tree[i].infector; infector >= 0 {
			offspring[infector]++
		}
	}
	return offspring
}
