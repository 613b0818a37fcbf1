package compare

import (
	"path/filepath"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

// course is the daily curves of one group of places.
type course struct {
	name   string
	curves [len(curves)]struct {
		band            chart.Series
		solution, mixed []float64
		means           [len(selections)][]float64
	}
}

// readCourses returns the total and the first groups. Both tables list them in the same order.
func readCourses(dir string) ([]*course, error) {
	var courses []*course
	each := func(dir string, visit func(c *course, curve int, row *results.Reader)) error {
		group := -1
		return results.ReadTable(dir, "curves", func(row *results.Reader) bool {
			curve := 1
			if row.Text("measure") == curves[0] {
				curve = 0
			}
			if group < 0 || curve == 0 && row.Int("day") == 0 {
				group++
				if group > solve.MostPanels {
					return false
				}
			}
			if group == len(courses) {
				courses = append(courses, &course{name: row.Text("place")})
			}
			visit(courses[group], curve, row)
			return true
		})
	}
	err := each(dir, func(c *course, curve int, row *results.Reader) {
		l := &c.curves[curve]
		l.solution = append(l.solution, row.Float("solution"))
		l.mixed = append(l.mixed, row.Float("well_mixed"))
		l.means[all], l.means[outbreaks] = append(l.means[all], row.Float("mean")), append(l.means[outbreaks], row.Float("outbreak_mean"))
	})
	if err != nil {
		return nil, err
	}
	err = each(filepath.Join(dir, EnsembleDir), func(c *course, curve int, row *results.Reader) {
		b := &c.curves[curve].band
		b.Name = "Ensemble"
		b.Y = append(b.Y, row.Float("q500"))
		b.Low = append(b.Low, row.Float("q025"))
		b.High = append(b.High, row.Float("q975"))
		b.InnerLow = append(b.InnerLow, row.Float("q250"))
		b.InnerHigh = append(b.InnerHigh, row.Float("q750"))
	})
	return courses, err
}

// difference is the rows of one place or group in the table comparison.
type difference struct {
	name       string
	population float64
	solution   [len(measures)]float64
	means      [len(selections)][len(measures)]float64
}

func readDifferences(dir string) (groups, places []*difference, err error) {
	var d *difference
	n := 0
	err = results.ReadTable(dir, "comparison", func(row *results.Reader) bool {
		measure := n / len(selections) % len(measures)
		selection := n % len(selections)
		n++
		if measure == 0 && selection == 0 {
			d = (&difference{name: row.Text("name"), population: row.Float("population")})
			if row.Text("level") == solve.Node {
				places = append(places, d)
			} else {
				groups = append(groups, d)
			}
		}
		d.solution[measure] = row.Float("solution")
		d.means[selection][measure] = row.Float("mean")
		return true
	})
	return groups, places, err
}
