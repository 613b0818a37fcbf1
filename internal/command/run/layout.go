package run

import (
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Results are kept for strata. The first strata are the groups of places, from the total, with people of all ages.
// A scenario with ages goes on with each age of the total, each age of the next group, and so on. So a reader who
// wants no ages stops early.

// strata is the number of strata.
func (p *plan) strata() int { return len(p.Groups) * (1 + len(p.Ages)) }

// stratum returns the group of a stratum, and its age or [measure.AllAges].
func (p *plan) stratum(i int) (group, age int) {
	if i < len(p.Groups) {
		return i, measure.AllAges
	}
	i -= len(p.Groups)
	return i / len(p.Ages), i % len(p.Ages)
}

// stratumOf is the inverse of [plan.stratum].
func (p *plan) stratumOf(group, age int) int {
	if age == measure.AllAges {
		return group
	}
	return len(p.Groups) + group*len(p.Ages) + age
}

// ageLabel names an age or [measure.AllAges].
func (p *plan) ageLabel(age int) string {
	if age == measure.AllAges {
		return measure.AllAgesLabel
	}
	return p.Ages[age]
}

// measures names the values in a daily row.
func (p *plan) measures() []string {
	return measure.Columns(p.Compartments)
}

// width is the number of values in a daily row.
func (p *plan) width() int { return 2 * len(p.Compartments) }

// dailyRows is the number of daily rows in one realization. They go by stratum, and then by day.
func (p *plan) dailyRows() int { return p.strata() * (p.Days + 1) }

// groupRows is the number of the first daily rows, which are those of all ages.
func (p *plan) groupRows() int { return len(p.Groups) * (p.Days + 1) }

// curveRows is the number of daily rows that the table curves covers. By node, those are the total's alone.
func (p *plan) curveRows() int {
	if p.Level == NodeLevel {
		return p.Days + 1
	}
	return p.groupRows()
}

// dailyRow returns a realization's daily row by its number.
func (p *plan) dailyRow(r measure.Counts[int64], row int) []int64 {
	group, age := p.stratum(row / (p.Days + 1))
	return measure.RowOf(r, group, age, row%(p.Days+1))
}

// keyHeader names the cells that [plan.key] adds.
func (p *plan) keyHeader(byAge bool) []string {
	return append([]string{"level", "place"}, p.ageAndDayHeader(byAge)...)
}

// key adds the cells that identify a daily row.
func (p *plan) key(rows *results.Rows, row int, byAge bool) {
	group, age := p.stratum(row / (p.Days + 1))
	rows.Text(p.level(group), p.Groups[group].Name)
	p.ageAndDay(rows, age, row%(p.Days+1), byAge)
}

// ageAndDayHeader names the cells that [plan.ageAndDay] adds.
func (p *plan) ageAndDayHeader(byAge bool) (header []string) {
	if byAge {
		header = append(header, "age")
	}
	header = append(header, "day")
	if p.Start != "" {
		header = append(header, "date")
	}
	return header
}

func (p *plan) ageAndDay(rows *results.Rows, age, day int, byAge bool) {
	if byAge {
		rows.Text(p.ageLabel(age))
	}
	rows.Int(int64(day))
	if p.Start != "" {
		rows.Date(p.dates[day])
	}
}

func (p *plan) hasAges() bool { return len(p.Ages) > 0 }

func (p *plan) level(group int) string {
	if group == 0 {
		return text.Total
	}
	return p.Level
}
