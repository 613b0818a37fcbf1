package comparepage

import (
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/compare"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/solvepage"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// course is the daily curves of one group of places.
type course struct {
	name   string
	curves [len(compare.Curves)]struct {
		band            chart.Series
		solution, mixed []float64
		means           [len(compare.Selections)][]float64
	}
}

// readCourses returns the total and the first groups. Both tables list them in the same order, before any single age.
func readCourses(dir string) ([]*course, error) {
	var courses []*course
	each := func(dir string, visit func(c *course, curve int, row *results.Reader)) error {
		group := -1
		return results.ReadTable(dir, "curves", func(row *results.Reader) bool {
			curve := curveOf(row)
			if group < 0 || curve == compare.Prevalence && row.Int("day") == 0 {
				group++
				if group > solvepage.MostPanels || ofOneAge(row) {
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
	err := each(dir, (*course).add)
	if err != nil {
		return nil, err
	}
	err = each(filepath.Join(dir, compare.EnsembleDir), func(c *course, curve int, row *results.Reader) {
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

func curveOf(row *results.Reader) int {
	if row.Text("measure") == compare.Curves[compare.Prevalence] {
		return compare.Prevalence
	}
	return compare.Incidence
}

func ofOneAge(row *results.Reader) bool {
	return row.Has("age") && row.Text("age") != measure.AllAgesLabel
}

// add appends a row of the comparison's table curves.
func (c *course) add(curve int, row *results.Reader) {
	l := &c.curves[curve]
	l.solution = append(l.solution, row.Float("solution"))
	l.mixed = append(l.mixed, row.Float("well_mixed"))
	l.means[compare.All] = append(l.means[compare.All], row.Float("mean"))
	l.means[compare.Outbreaks] = append(l.means[compare.Outbreaks], row.Float("outbreak_mean"))
}

// readAges returns the curves of each age in the whole network, which have no bands.
func readAges(dir string) (ages []*course, err error) {
	err = results.ReadTable(dir, "curves", func(row *results.Reader) bool {
		if !ofOneAge(row) {
			return row.Has("age")
		}
		if row.Text("level") != text.Total {
			return false
		}
		if ages == nil || ages[len(ages)-1].name != row.Text("age") {
			ages = append(ages, &course{name: row.Text("age")})
		}
		ages[len(ages)-1].add(curveOf(row), row)
		return true
	})
	return ages, err
}

// difference is the rows of one place or group in the table comparison.
type difference struct {
	name       string
	population float64
	solution   [len(compare.Figures)]float64
	means      [len(compare.Selections)][len(compare.Figures)]float64
}

// readDifferences reads the table comparison, whose rows run by place, then figure, then selection. It leaves out
// single ages and the scenario's own outcomes, which the summary has.
func readDifferences(dir string) (groups, places []*difference, err error) {
	var d *difference
	err = results.ReadTable(dir, "comparison", func(row *results.Reader) bool {
		figure := slices.Index(compare.Figures[:], row.Text("measure"))
		selection := slices.Index(compare.Selections[:], row.Text("realizations"))
		if figure < 0 || selection < 0 || ofOneAge(row) {
			return true
		}
		if d == nil || figure == 0 && selection == 0 {
			d = &difference{name: row.Text("name"), population: row.Float("population")}
			if row.Text("level") == solve.Node {
				places = append(places, d)
			} else {
				groups = append(groups, d)
			}
		}
		d.solution[figure] = row.Float("solution")
		d.means[selection][figure] = row.Float("mean")
		return true
	})
	return groups, places, err
}
